//! STEP files that are damaged or past a limit get a quick error that names the place.

use casteljau::formats::{ReadOptions, read};
use casteljau::{Backend, BrepOptions, Error};
use fastrand::Rng;

use crate::assemblies::{SAMPLE, peg_product};
use crate::writer::Step;
use crate::{drawing, meshed_on, tessellator};

#[track_caller]
fn assert_refused(text: &str, words: &str) {
    let error = read(text.as_bytes(), &ReadOptions::default().with_name("a.step")).unwrap_err();
    assert!(error.place().is_some() && error.to_string().contains(words), "{error}");
}

/// A peg within so many assemblies, each of which has `copies` of the next.
fn nested(depth: usize, copies: usize) -> (Step, [crate::writer::Product; 2]) {
    let mut step = Step::new();
    let (peg, axes) = (peg_product(&mut step, "Peg"), step.axes([0.0, 0.0, 3.0], None));
    let mut inner = peg.clone();
    for _ in 0..depth {
        let outer = step.product("Assembly", &[&axes]);
        (0..copies).for_each(|_| step.place(&inner, &outer, &axes));
        inner = outer;
    }
    (step, [peg, inner])
}

#[test]
fn damage_is_named_by_its_line_or_its_entity() {
    let cut = &SAMPLE[..SAMPLE.find("#40=").unwrap() + 9];
    assert_refused(cut, &format!("line {}: the file ends early", cut.lines().count()));
    assert_refused(&SAMPLE[..SAMPLE.find("#40=").unwrap()], "ends early");
    assert_refused(&SAMPLE.replacen("PLANE('',#", "PLANE('',#99999", 1), "refers to #99999");
    assert_refused(&SAMPLE.replacen("#40=", "#41=", 1), "#41: two entities");
    assert_refused(&SAMPLE.replacen("(10.,0.,0.)", "(1E999,0.,0.)", 1), "a finite number");
    assert_refused("solid cube", "line 1: a STEP file begins");
}

#[test]
fn cycles_nesting_and_copies_are_refused_before_anything_is_placed() {
    let (mut step, [peg, top]) = nested(3, 1);
    let axes = step.axes([0.0; 3], None);
    step.place(&top, &peg, &axes);
    assert_refused(&step.text(), "cycle");
    assert_eq!(drawing(&nested(256, 1).0.text()).brep.instances().len(), 1);
    assert_refused(&nested(257, 1).0.text(), "nested past the limit of 256");
    assert_refused(&nested(60, 2).0.text(), "copies are past the limit");
    let mut step = Step::new();
    let surface = step.add("OFFSET_SURFACE('',#8,1.,.F.)");
    let face = step.add(format!("ADVANCED_FACE('',(),{surface},.T.)"));
    let solid = step.solid(&[face]);
    step.product("Part", &[&solid]);
    assert_refused(&step.text(), "#8: it is defined by itself");
}

#[test]
fn face_that_cannot_be_meshed_is_named_and_may_be_left_out() {
    let text = SAMPLE.replacen("TOROIDAL_SURFACE", "DUPIN_CYCLIDE_SURFACE", 1);
    let id_at = |offset: usize| {
        text[..offset].rsplit('#').next().unwrap().trim_end_matches('=').parse::<u64>().unwrap()
    };
    let (surface, brep) = (id_at(text.find("DUPIN").unwrap()), drawing(&text).brep);
    let Err(Error::Face(error)) =
        tessellator(Backend::Cpu).mesh_brep(&brep, &BrepOptions::default())
    else {
        panic!()
    };
    assert_eq!(
        error.to_string(),
        format!(
            "face #{}: #{surface}: DUPIN_CYCLIDE_SURFACE is not supported as a surface",
            surface + 1
        )
    );
    let mesh = meshed_on(Backend::Cpu, &brep, &BrepOptions::default().with_keep_going(true));
    assert!(
        mesh.failures() == [error]
            && mesh.open_edge_count() > 0
            && mesh.bodies().parts().count() == 27
    );
}

#[test]
fn face_whose_edges_are_nowhere_near_its_surface_is_refused() {
    let mut step = Step::new();
    let [lower, upper] = [0.0, 5.0].map(|z| step.circle([0.0, 0.0, z], 2.0));
    let cylinder = format!("CYLINDRICAL_SURFACE('',{},1.E9)", step.axes([0.0; 3], None));
    let face = step.face(&cylinder, true, &[(&lower, true), (&upper, false)]);
    step.product("Part", &[&face]);
    let error = tessellator(Backend::Cpu)
        .mesh_brep(&drawing(&step.text()).brep, &BrepOptions::tolerance(0.05));
    assert_eq!(
        error.unwrap_err().to_string(),
        format!("face {face}: one of its edges cannot be followed on its surface")
    );
}

#[test]
fn too_many_vertices_and_too_small_a_tolerance_are_refused() {
    let (brep, copies) = (drawing(SAMPLE).brep, drawing(&nested(20, 2).0.text()).brep);
    let mesh = |brep, options| tessellator(Backend::Cpu).mesh_brep(brep, &options).unwrap_err();
    assert!(matches!(
        mesh(&brep, BrepOptions::tolerance(1e-7).with_max_vertices(1_000_000)),
        Error::TooManyVertices { .. }
    ));
    assert!(matches!(
        mesh(&copies, BrepOptions::tolerance(1.0).with_max_vertices(1_000_000)),
        Error::TooManyVertices { .. }
    ));
    assert!(matches!(mesh(&brep, BrepOptions::tolerance(1e-13)), Error::ToleranceTooSmall { .. }));
    assert!(matches!(
        mesh(&brep, BrepOptions::tolerance(1.0).with_angle(0.0)),
        Error::Argument { .. }
    ));
}

/// Each copy is sound as text, and has other numbers, flags or references, so that most reach the mesher.
#[test]
fn files_with_wrong_values_cause_no_panic_and_no_hang() {
    let starts: Vec<usize> =
        SAMPLE.match_indices([',', '(']).map(|(at, _)| at + 1).filter(|&at| at > 500).collect();
    let (mut rng, mut tessellator, mut outcomes) =
        (Rng::with_seed(1), tessellator(Backend::Cpu), [0; 3]);
    for _ in 0..400 {
        let start = starts[rng.usize(..starts.len())];
        let end = start + SAMPLE[start..].find([',', ')', '(']).unwrap_or(0);
        let value = match SAMPLE.as_bytes()[start] {
            b'#' => {
                format!("#{}", SAMPLE[start + 1..end].parse::<i32>().unwrap() + rng.i32(-30..30))
            }
            b'.' => rng.choice([".T.", ".F."]).unwrap().into(),
            _ => rng
                .choice(["0.", "-1.", "1.E-9", "3.", "40.", "1.E9", "1.E59", "$"])
                .unwrap()
                .into(),
        };
        let read = read(
            [&SAMPLE[..start], &value, &SAMPLE[end..]].concat().as_bytes(),
            &ReadOptions::default(),
        );
        let options = BrepOptions::tolerance(0.5).with_max_vertices(20_000);
        let meshed = read.map(|drawing| tessellator.mesh_brep(&drawing.brep, &options));
        outcomes[meshed.map_or(0, |mesh| 1 + usize::from(mesh.is_ok()))] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 10), "{outcomes:?}");
}
