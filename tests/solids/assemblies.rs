//! STEP files of turned parts: assemblies, units, names and colours.

use std::f64::consts::PI;

use casteljau::formats::Unit;
use casteljau::glam::dvec3;
use casteljau::{Backend, BrepOptions, Tessellator, TessellatorOptions};

use crate::writer::{Holes, Product, Step};
use crate::{assert_solid, drawing, extents, meshed_on, placed};

pub const SAMPLE: &str = include_str!("../../samples/hub.step");

/// A cylinder of radius 1 from z = 0 to 2.
pub fn peg(step: &mut Step) -> String {
    let faces = step.turned_faces(
        &[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]].map(|corner| (corner, None)),
        Holes::default(),
    );
    step.solid(&faces)
}

pub fn peg_product(step: &mut Step, name: &str) -> Product {
    let solid = peg(step);
    step.product(name, &[&solid])
}

/// The hub with its six bolts.
fn sample() -> String {
    let mut step = Step::new();
    let (faces, holes) = step.hub(10.0);
    let hub = step.solid(&faces);
    let bolt = [
        ([0.0, -8.0], None),
        ([2.4, -8.0], None),
        ([3.0, -7.4], None),
        ([3.0, 0.0], None),
        ([6.0, 0.0], None),
        ([6.0, 1.0], None),
        ([4.8, 1.0], None),
        ([4.8, 2.0], Some([0.0, 0.6])),
        ([0.0, 5.6], None),
    ];
    let bolt = step.turned_faces(&bolt, Holes::default());
    let bolt = step.solid(&bolt);
    let styled =
        [(&hub, [0.36, 0.6, 0.9]), (&bolt, [1.0, 0.78, 0.3]), (&faces[13], [0.9, 0.92, 0.95])]
            .map(|(item, rgb)| step.paint(item, rgb));
    step.add(format!(
        "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',({}),{})",
        styled.join(","),
        step.context
    ));
    let places = [[0.0; 3]].into_iter().chain(holes.centres().map(|[x, y]| [x, y, 8.0]));
    let places: Vec<String> = places.map(|origin| step.axes(origin, None)).collect();
    let parts = [step.product("Hub", &[&hub]), step.product("Bolt", &[&bolt])];
    let assembly =
        step.product("Flanged hub", &places.iter().map(String::as_str).collect::<Vec<_>>());
    places
        .iter()
        .enumerate()
        .for_each(|(index, axes)| step.place(&parts[index.min(1)], &assembly, axes));
    step.text()
}

/// With `CASTELJAU_WRITE_SAMPLE` set, it writes the file instead.
#[test]
fn bundled_sample_is_what_the_writer_makes() {
    match std::env::var_os("CASTELJAU_WRITE_SAMPLE") {
        Some(_) => {
            std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/samples/hub.step"), sample())
                .unwrap()
        }
        None => assert!(sample() == SAMPLE.replace('\r', "")),
    }
}

#[test]
fn each_part_is_meshed_once_and_keeps_its_name_and_colours() {
    let drawing = drawing(SAMPLE);
    let mesh = meshed_on(Backend::Cpu, &drawing.brep, &BrepOptions::tolerance(0.05));
    assert_eq!(
        (mesh.bodies().parts().count(), drawing.brep.placed_face_count(), mesh.open_edge_count()),
        (28, 68, 0)
    );
    let labels = drawing
        .instance_labels
        .iter()
        .map(|it| format!("{} {}", it.name.as_deref().unwrap(), it.colour.unwrap()));
    assert_eq!(labels.collect::<Vec<_>>(), [&["Hub #5c99e6"][..], &["Bolt #ffc74d"; 6]].concat());
    assert_eq!(drawing.face_labels.iter().filter(|label| label.colour.is_some()).count(), 1);
    assert_eq!(drawing.warnings, [""; 0]);
}

#[test]
fn any_number_of_threads_gives_the_same_mesh_and_progress_counts_every_face() {
    let (brep, calls) = (drawing(SAMPLE).brep, std::sync::Mutex::new(Vec::new()));
    let [one, three] = [1, 3].map(|threads| {
        let mut tessellator =
            Tessellator::with_options(&TessellatorOptions::default().with_threads(threads))
                .unwrap();
        let progress = |done, of| calls.lock().unwrap().push([done, of]);
        tessellator
            .mesh_brep_with_progress(&brep, &BrepOptions::default(), progress)
            .unwrap()
            .to_placed()
    });
    assert!(one.positions() == three.positions() && one.triangles() == three.triangles());
    assert_eq!(calls.lock().unwrap()[..28], Vec::from_iter((1..=28).map(|done| [done, 28])));
}

#[test]
fn pierced_washer_has_a_handle_for_each_hole() {
    let mut step = Step::new();
    let holes = Holes { count: 5, pitch_radius: 6.0, radius: 1.0, ends: [0.0, 1.0] };
    let faces = step.turned_faces(
        &[[2.0, 0.0], [9.0, 0.0], [9.0, 1.0], [2.0, 1.0]].map(|corner| (corner, None)),
        holes,
    );
    let solid = step.solid(&faces);
    step.product("Washer", &[&solid]);
    assert_solid(&drawing(&step.text()).brep, 6, 72.0 * PI);
}

#[test]
fn part_in_inches_and_degrees_is_placed_in_an_assembly_in_millimetres() {
    let mut step = Step::new();
    let (millimetres, axes) =
        (step.context.clone(), step.axes([100.0, 0.0, 0.0], Some([1.0, 0.0, 0.0])));
    let units = [("LENGTH", "25.4", "#5"), ("PLANE_ANGLE", "0.0174532925199433", "#6")].map(
        |(kind, factor, base)| {
            let measure =
                step.add(format!("{kind}_MEASURE_WITH_UNIT({kind}_MEASURE({factor}),{base})"));
            step.add(format!("(CONVERSION_BASED_UNIT('',{measure}){kind}_UNIT()NAMED_UNIT(*))"))
        },
    );
    step.use_units(&units[0], &units[1]);
    let faces = step.turned_faces(
        &[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|corner| (corner, None)),
        Holes::default(),
    );
    let solid = step.solid(&faces);
    let cone = step.product("Cone", &[&solid]);
    step.context = millimetres;
    let assembly = step.product("Assembly", &[&axes]);
    step.place(&cone, &assembly, &axes);
    let mut drawing = drawing(&step.text().replace("0.785398163397", "45."));
    assert_solid(&drawing.brep, 0, PI * 25.4_f64.powi(3) / 3.0);
    drawing.convert(Unit::Cm).unwrap();
    let [min, max] = extents(&placed(&drawing.brep, 1e-3));
    assert!(
        min.abs_diff_eq(dvec3(10.0, -2.54, -2.54), 1e-3)
            && max.abs_diff_eq(dvec3(12.54, 2.54, 2.54), 1e-3),
        "{min} {max}"
    );
}

#[test]
fn placements_nest_whichever_way_a_relationship_is_written() {
    let mut step = Step::new();
    let (peg, [up, aside]) = (
        peg_product(&mut step, "Peg"),
        [[0.0, 0.0, 5.0], [7.0, 0.0, 0.0]].map(|origin| step.axes(origin, None)),
    );
    let (inner, outer) = (step.product("Inner", &[&up]), step.product("Outer", &[&aside]));
    step.place(&peg, &inner, &up);
    step.place(&inner, &outer, &aside);
    let swapped = step.text().replace(
        &format!("'',{},{})", peg.shape, inner.shape),
        &format!("'',{},{})", inner.shape, peg.shape),
    );
    assert_ne!(swapped, step.text());
    for text in [step.text(), swapped] {
        let [min, max] = extents(&placed(&drawing(&text).brep, 1e-3));
        assert!(
            min.abs_diff_eq(dvec3(6.0, -1.0, 5.0), 1e-3)
                && max.abs_diff_eq(dvec3(8.0, 1.0, 7.0), 1e-3),
            "{min} {max}"
        );
    }
}

#[test]
fn mapped_items_place_copies_and_invisible_items_are_left_out() {
    let mut step = Step::new();
    let (peg, origin) =
        (peg_product(&mut step, r"Zapfen \X2\00F8\X0\2 ''a''"), step.axes([0.0, 0.0, 1.0], None));
    let map = step.add(format!("REPRESENTATION_MAP({origin},{})", peg.shape));
    let items = [10.0, 20.0, 30.0].map(|z| {
        let target = step.axes([0.0, 0.0, z], None);
        step.add(format!("MAPPED_ITEM('',{map},{target})"))
    });
    let hidden = step.paint(&items[2], [0.0; 3]);
    step.paint(&items[1], [1.0, 0.0, 0.0]);
    step.add(format!("INVISIBILITY(({hidden}))"));
    step.add("DOCUMENT_FILE('other part.stp','',$,#1,'',$)");
    step.product("Row", &items.each_ref().map(String::as_str));
    let drawing = drawing(&step.text());
    assert_eq!(extents(&placed(&drawing.brep, 0.1)).map(|corner| corner.z), [9.0, 21.0]);
    assert_eq!(drawing.instance_labels[0].name.as_deref(), Some("Zapfen ø2 'a'"));
    assert_eq!(
        drawing.instance_labels.iter().map(|it| it.colour.map(|it| it.rgb())).collect::<Vec<_>>(),
        [None, Some([255, 0, 0])]
    );
    assert!(drawing.warnings[0].contains("other part.stp"), "{:?}", drawing.warnings);
    assert_eq!(drawing.warnings[1], "items were left out (invisible items: 1)");
}

#[test]
fn invisible_face_is_left_out_of_a_shell_and_kept_in_a_solid() {
    for (is_solid, count) in [(false, 2), (true, 3)] {
        let mut step = Step::new();
        let profile = [[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]].map(|corner| (corner, None));
        let faces = step.turned_faces(&profile, Default::default());
        step.add(format!("INVISIBILITY(({}))", faces[0]));
        let body = if is_solid {
            step.solid(&faces)
        } else {
            step.add(format!("OPEN_SHELL('',({}))", faces.join(",")))
        };
        step.product("Part", &[&body]);
        let drawing = drawing(&step.text());
        assert_eq!((drawing.brep.placed_face_count(), drawing.warnings.len()), (count, 3 - count));
    }
}
