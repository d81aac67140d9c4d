//! The viewer in a real window, driven by real input events.

use std::process::Command;

use glam::{DVec2, dvec2};

use crate::command::Specimen;
use crate::desktop::{Desktop, viewer};
use crate::screen::{Screen, mean};

const PARABOLA: &str = "[[0, 0], [2, 4], [4, 0]]";

/// The zoom for one click of a wheel button: winit takes its press and its release for a notch each.
pub const CLICK: f64 = 1.25 * 1.25;

/// Whether the handles are at these points, and the line on their curve and nowhere else.
fn shows_rational(screen: &Screen, points: &[DVec2], weights: &[f64]) -> bool {
    let handles = screen.handles();
    if handles.len() != points.len()
        || handles.iter().zip(points).any(|(a, b)| a.distance(*b) > 2.0)
    {
        return false;
    }
    let points = handles.iter().map(|point| vec![point.x, point.y]).collect();
    let curve = Specimen { points, weights: weights.to_vec() };
    let samples: Vec<_> =
        (0..=1000).map(|i| DVec2::from_slice(&curve.at(f64::from(i) / 1000.0))).collect();
    let near = |point: &DVec2, others: &[DVec2], reach: f64| {
        others.iter().any(|other| other.distance(*point) < reach)
    };
    let line = screen.blue();
    // Handles cover the ends of the line.
    line.iter().all(|pixel| near(pixel, &samples, 3.0))
        && samples.iter().all(|sample| near(sample, &line, 2.0) || near(sample, &handles, 25.0))
}

fn shows(screen: &Screen, points: &[DVec2]) -> bool {
    shows_rational(screen, points, &vec![1.0; points.len()])
}

/// The parabola without its construction, and its control points.
fn parabola() -> (Desktop, Vec<DVec2>) {
    let mut desktop = Desktop::showing(PARABOLA, "");
    desktop.wait_until("the construction is drawn", Screen::has_apex);
    desktop.send("key c");
    let is_plain = |screen: &Screen| {
        !screen.has_apex() && screen.handles().len() == 3 && shows(screen, &screen.handles())
    };
    let points = desktop.wait_until("the curve alone is drawn", is_plain).handles();
    (desktop, points)
}

#[test]
fn curve_follows_dragging_zooming_and_editing() {
    let (mut desktop, mut points) = parabola();
    let target = dvec2(620.0, 200.0);
    desktop.drag(points[1], target);
    points[1] = target;
    points = desktop.wait_until("the point is dragged", |screen| shows(screen, &points)).handles();

    let centre = desktop.point_at(dvec2(900.0, 300.0));
    desktop.send("click 5");
    points.iter_mut().for_each(|point| *point = centre.lerp(*point, CLICK.recip()));
    points = desktop.wait_until("the view zooms out", |screen| shows(screen, &points)).handles();

    desktop.drag(dvec2(1100.0, 100.0), dvec2(1040.0, 140.0));
    points.iter_mut().for_each(|point| *point += dvec2(-60.0, 40.0));
    points = desktop.wait_until("the view pans", |screen| shows(screen, &points)).handles();

    desktop.send("key minus minus minus");
    let weights = [1.0, 0.8f64.powi(3), 1.0];
    desktop.wait_until("the weight falls", |screen| shows_rational(screen, &points, &weights));

    points.insert(2, desktop.point_at(dvec2(900.0, 250.0)));
    desktop.send("key a");
    let more = [1.0, weights[1], 1.0, 1.0];
    desktop.wait_until("a point is added", |screen| shows_rational(screen, &points, &more));

    desktop.point_at(points.remove(1));
    desktop.send("click 1 key Delete");
    desktop.wait_until("a point is removed", |screen| shows(screen, &points));
}

#[test]
fn curve_stays_smooth_as_it_grows() {
    let (mut desktop, points) = parabola();
    let top = desktop.point_at(points[1].midpoint(points[0].midpoint(points[2])));
    desktop.send("click --repeat 10 --delay 1 4");
    // The parabola is y = bend · x². Segments made for the first view would span the whole window.
    let bend = (points[0].y - top.y) / (points[0].x - top.x).powi(2) / CLICK.powi(10);
    desktop.wait_until("the enlarged curve is a parabola", |screen| {
        let line = screen.blue();
        let height = |x: f64| {
            mean(
                &line
                    .iter()
                    .filter(|pixel| (pixel.x - top.x - x).abs() < 8.0)
                    .copied()
                    .collect::<Vec<_>>(),
            )
            .y
        };
        [200.0, 300.0, 400.0]
            .into_iter()
            .all(|x| (height(x).midpoint(height(-x)) - height(0.0) - bend * x * x).abs() < 1.0)
    });
}

#[test]
fn curve_is_drawn_in_place_at_a_zoom_past_f32() {
    let (mut desktop, points) = parabola();
    // The last control point is the curve's end, where it has the direction of the last edge.
    let back = (points[1] - points[2]).normalize();
    let mut end = points[2];
    // 35 clicks enlarge 6 million times, and one step of f32 at the end is then 100 pixels. A few at
    // a time, so that the end stays in the window.
    desktop.drag(dvec2(740.0, 500.0), dvec2(740.0, 500.0) + dvec2(800.0, 400.0) - end);
    let is_near = |screen: &Screen, place: DVec2, reach: f64| {
        screen.handles().into_iter().find(|handle| handle.distance(place) < reach)
    };
    end = dvec2(800.0, 400.0);
    let mut screen = desktop.wait_until("the view pans", |s| is_near(s, end, 2.0).is_some());
    for _ in 0..7 {
        end = is_near(&screen, end, 20.0).unwrap();
        let pointer = desktop.point_at(end + dvec2(if end.x < 800.0 { -5.0 } else { 5.0 }, 0.0));
        desktop.send("click --repeat 5 --delay 1 4");
        end = pointer.lerp(end, CLICK.powi(5));
        screen = desktop.wait_until("the view zooms in", |s| is_near(s, end, 5.0).is_some());
    }
    let end = is_near(&screen, end, 5.0).unwrap();
    let line = screen.blue();
    assert!(line.iter().all(|pixel| (*pixel - end).perp_dot(back).abs() < 2.5));
    for way in [20.0, 300.0] {
        assert!(line.iter().any(|pixel| pixel.distance(end + way * back) < 2.5));
    }
}

#[test]
fn playing_moves_the_construction_along_the_curve() {
    let (mut desktop, points) = parabola();
    desktop.send("key c space");
    // The parabola's x is linear in t, which starts at 0.4.
    desktop.wait_until("the point is elsewhere on the curve", |screen| {
        screen.apex().is_some_and(|apex| {
            let t = (apex.x - points[0].x) / (points[2].x - points[0].x);
            let height = points[0].y + 2.0 * t * (1.0 - t) * (points[1].y - points[0].y);
            (t - 0.4).abs() > 0.1 && (apex.y - height).abs() < 3.0
        })
    });
}

#[test]
fn scene_survives_a_bad_file_hiding_and_resizing() {
    let (mut desktop, points) = parabola();
    std::fs::write(desktop.folder.path().join("bad"), "[[0, 0], [1").unwrap();
    desktop.send("key o");
    desktop.wait_until("the field for a path is marked", Screen::has_focus_mark);
    desktop.send("key b a d Return");
    desktop.wait_until("the error is shown", |screen| screen.has_error() && shows(screen, &points));

    desktop.to_window("windowunmap");
    desktop.wait_until("the window is gone", |screen| screen.blue().is_empty());
    desktop.to_window("windowsize 1 1 windowmap --sync windowsize 900 400");
    desktop.wait_until("the curve fits the smaller window", |screen| {
        let handles = screen.handles();
        let are_inside = handles.iter().all(|handle| handle.x < 900.0 && handle.y < 400.0);
        handles.len() == 3 && are_inside && shows(screen, &handles)
    });
}

#[test]
fn surface_turns_and_shows_its_wireframe() {
    let square = r#"{"surfaces": [{"points": [[[0,0,0],[0,1,0]], [[1,0,0],[1,1,0]]]}]}"#;
    let mut desktop = Desktop::showing(square, "");
    let area = |screen: &Screen| screen.blue().len() as f64;
    let before = area(&desktop.wait_until("the square is drawn", |screen| area(screen) > 50_000.0));
    // From 67.5° off its normal to straight above, where the tilt stops.
    desktop.drag(dvec2(400.0, 100.0), dvec2(400.0, 400.0));
    let is_from_above = |screen: &Screen| area(screen) > 1.8 * before;
    let after = area(&desktop.wait_until("the square is seen from above", is_from_above));
    desktop.send("key w");
    desktop
        .wait_until("edges are drawn", |screen| (300.0..5000.0).contains(&(after - area(screen))));
}

#[test]
fn screenshot_holds_the_curve_and_its_construction() {
    let screen = Desktop::screenshot(PARABOLA, "");
    let [start, middle, end] = screen.handles()[..] else { panic!("{:?}", screen.handles()) };
    assert!(middle.distance(start.midpoint(end) - dvec2(0.0, end.x - start.x)) < 1.0);
    let quarter = 0.5625 * start + 0.375 * middle + 0.0625 * end;
    assert!(screen.has_apex() && screen.blue().iter().any(|pixel| pixel.distance(quarter) < 2.0));
}

#[track_caller]
fn assert_refuses(command: &mut Command, words: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && message.contains(words), "{message}");
}

#[test]
fn viewer_says_what_it_lacks_and_exits() {
    assert_refuses(&mut viewer(), "no display");
    assert_refuses(viewer().arg("missing.svg"), "missing.svg: ");
    assert_refuses(Desktop::new().viewer(PARABOLA).env("WGPU_BACKEND", "metal"), "no GPU adapter");
}

#[test]
fn flags_out_of_range_are_wrong_calls() {
    for (flags, words) in [
        ("--tolerance 0", "from 0.05 to 20"),
        ("--tolerance nan", "from 0.05 to 20"),
        ("--budget 0", "--budget"),
        ("--scene sea", "knot, field"),
        ("--scene knot file.svg", "cannot be used with"),
    ] {
        let output = viewer().args(flags.split(' ')).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(words), "{flags}: {message}");
    }
}
