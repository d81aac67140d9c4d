//! The viewer's mesh under its perspective camera: refined, culled, frozen, animated and kept within
//! a budget. Triangles are counted in the wireframe on the screen.

use glam::{DVec2, dvec2};
use serde_json::json;

use crate::desktop::Desktop;
use crate::screen::Screen;

/// The middle of the canvas.
const CENTRE: DVec2 = dvec2(740.0, 360.0);

/// A row along y of equal biquadratic domes, each on a unit square.
fn domes(count: u32) -> String {
    let dome = |index: u32| {
        let height = |step: f64| if step == 0.5 { 0.15 } else { 0.0 };
        let point = |x: f64, y: f64| [x, y + f64::from(index), height(x) + height(y)];
        json!({"points": ([0.0, 0.5, 1.0].map(|x| [0.0, 0.5, 1.0].map(|y| point(x, y))))})
    };
    json!({"surfaces": (0..count).map(dome).collect::<Vec<_>>()}).to_string()
}

/// Tilts the camera until it stops, looking straight down.
fn look_down(desktop: &Desktop) {
    desktop.drag(dvec2(400.0, 100.0), dvec2(400.0, 400.0));
}

fn area(screen: &Screen) -> f64 {
    screen.front().len() as f64
}

/// One dome from above, so that all its triangles show.
fn dome_from_above(flags: &str) -> (Desktop, Screen) {
    let mut desktop = Desktop::showing(&domes(1), flags);
    let oblique = area(&desktop.wait_until("the dome is drawn", |screen| area(screen) > 50_000.0));
    look_down(&desktop);
    let screen = desktop.wait_until("it is seen from above", |screen| area(screen) > 1.5 * oblique);
    desktop.point_at(CENTRE);
    (desktop, screen)
}

#[test]
fn mesh_refines_as_the_camera_nears_unless_it_is_frozen() {
    let (mut desktop, near) = dome_from_above("--wireframe --tolerance 0.5");
    desktop.send("click --repeat 3 --delay 1 5");
    let far = desktop.wait_until("the camera is far", |screen| area(screen) < 0.1 * area(&near));
    let (coarse, fine) = (far.triangles().len(), near.triangles().len());
    assert!(coarse >= 8 && fine >= 2 * coarse, "{coarse} and {fine} triangles");

    desktop.send("key t click --repeat 3 --delay 1 4");
    let is_near = |screen: &Screen| area(screen) > 0.8 * area(&near);
    assert_eq!(desktop.wait_until("the camera is near", is_near).triangles().len(), coarse);
    desktop.send("key t");
    desktop.wait_until("the mesh is fine again", |screen| screen.triangles().len() >= 2 * coarse);
}

#[test]
fn equal_patches_get_more_triangles_near_the_eye() {
    let mut desktop = Desktop::showing(&domes(6), "--wireframe");
    desktop.send("key t");
    desktop.wait_until("the view is frozen", Screen::has_frozen_view);
    // Also undoes the first turn of 0.5, so that the row is upright with its near end at the bottom.
    desktop.drag(dvec2(400.0, 100.0), dvec2(462.0, 400.0));
    desktop.point_at(CENTRE);
    desktop.send("click 5");
    let rows = |screen: &Screen| {
        let front = screen.front();
        front.first().zip(front.last()).map_or((0.0, 0.0), |(top, bottom)| (top.y, bottom.y))
    };
    let screen = desktop.wait_until("the whole row is seen from above", |screen| {
        let (top, bottom) = rows(screen);
        top > 5.0 && screen.front().iter().all(|p| (p.x - CENTRE.x).abs() < (bottom - top) / 10.0)
    });
    let ((top, bottom), triangles) = (rows(&screen), screen.triangles());
    let in_dome = |dome: f64| {
        let dome_of = |centre: &DVec2| (6.0 * (centre.y - top) / (bottom - top)).floor();
        triangles.iter().filter(|centre| dome_of(centre) == dome).count()
    };
    let (far, near) = (in_dome(0.0), in_dome(5.0));
    assert!(far > 0 && 2 * near >= 3 * far, "{far} triangles far away, and {near} near");
}

#[test]
fn frozen_mesh_lacks_what_was_out_of_view() {
    let mut desktop = Desktop::showing(&domes(12), "");
    let whole = area(&desktop.wait_until("the row is drawn", |screen| area(screen) > 20_000.0));
    look_down(&desktop);
    desktop.point_at(CENTRE);
    desktop.send("click --repeat 6 --delay 1 4");
    desktop.wait_until("the camera is close", |screen| area(screen) > 4.0 * whole);
    desktop.send("key t f");
    desktop.wait_until("a part of the row is left", |screen| {
        screen.has_frozen_view() && (0.02..0.5).contains(&(area(screen) / whole))
    });
    desktop.send("key t");
    desktop.wait_until("the row is whole again", |screen| area(screen) == whole);
}

#[test]
fn camera_flies_up_to_a_surface_and_not_through_it() {
    let (mut desktop, _) = dome_from_above("");
    let fills_canvas = |screen: &Screen| area(screen) == 910.0 * 720.0;
    desktop.send("key --repeat 60 --delay 1 shift+Up");
    desktop.wait_until("the dome fills the canvas", fills_canvas);
    // The outline shows once all the input before it is taken.
    desktop.send("click --repeat 10 --delay 1 4 key t click 5");
    let screen = desktop.wait_until("the view is frozen", Screen::has_frozen_view);
    assert!(area(&screen) > 0.9 * 910.0 * 720.0);
}

#[test]
fn frame_past_its_budget_is_whole_but_coarser_and_says_so() {
    let full = Desktop::screenshot(&domes(2), "--wireframe --tolerance 0.2");
    let tight = Desktop::screenshot(&domes(2), "--wireframe --tolerance 0.2 --budget 200");
    assert!(!full.has_warning() && tight.has_warning());
    assert!((area(&tight) / area(&full) - 1.0).abs() < 0.03);
    // There are fewer than two triangles to a vertex.
    assert!(tight.triangles().len() < 400 && full.triangles().len() > 800);
}

#[test]
fn knot_moves_until_it_is_paused() {
    let mut desktop = Desktop::showing_bundled("knot", "--tolerance 2");
    let first = desktop.wait_until("the knot is drawn", |screen| area(screen) > 100_000.0).front();
    desktop.wait_until("its outline changes", |screen| screen.front() != first);
    // The outline of the frozen view marks the frames that come after a key.
    desktop.send("key space t");
    let paused = desktop.wait_until("the view is frozen", Screen::has_frozen_view).front();
    desktop.send("key t");
    desktop.wait_until("the view is live", |screen| !screen.has_frozen_view());
    desktop.send("key t");
    assert!(desktop.wait_until("the view is frozen", Screen::has_frozen_view).front() == paused);
}

#[test]
fn field_covers_the_ground_around_the_camera_without_a_crack() {
    let mut desktop = Desktop::showing_bundled("field", "--tolerance 2");
    desktop.wait_until("the ground fills the lower two thirds of the canvas", |screen| {
        screen.front().iter().filter(|pixel| pixel.y > 240.0).count() == 910 * 480
    });
}
