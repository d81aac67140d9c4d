//! The STEP entities that turned parts do not have, and the forms that a file may take.

use std::f64::consts::PI;
use std::io::Write;

use casteljau::Tessellator;
use casteljau::formats::{ReadOptions, read};
use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};

use crate::assemblies::{SAMPLE, peg};
use crate::measure::{assert_closed, volume};
use crate::writer::Step;
use crate::{area, assert_solid, brep_of, drawing, placed};

fn points(step: &mut Step, points: &[[f64; 3]]) -> String {
    points.iter().map(|&point| step.point(point)).collect::<Vec<_>>().join(",")
}

const TETRAHEDRON: [[f64; 3]; 4] =
    [[0.0, 0.0, 0.0], [6.0, 0.0, 0.0], [0.0, 6.0, 0.0], [0.0, 0.0, 6.0]];

#[test]
fn faceted_solid_is_made_of_polygons_without_surfaces() {
    for shares_points in [true, false] {
        let mut step = Step::new();
        let shared = TETRAHEDRON.map(|point| step.point(point));
        let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]].map(|face| {
            let corners = face.map(|at| {
                if shares_points { shared[at].clone() } else { step.point(TETRAHEDRON[at]) }
            });
            let polygon = step.add(format!("POLY_LOOP('',({}))", corners.join(",")));
            let bound = step.add(format!("FACE_OUTER_BOUND('',{polygon},.T.)"));
            step.add(format!("FACE('',({bound}))"))
        });
        let shell = step.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        let solid = step.add(format!("FACETED_BREP('',{shell})"));
        let brep = brep_of(step, &solid);
        assert_solid(&brep, 0, 36.0);
        assert_eq!(brep.edges().unwrap().0.path_count(), 6);
    }
}

#[test]
fn void_belongs_to_its_solid() {
    let mut step = Step::new();
    let [outer, inner] = [3, 1].map(|radius| {
        let sphere = format!("SPHERICAL_SURFACE('',{},{radius}.)", step.axes([0.0; 3], None));
        let face = step.face(&sphere, true, &[]);
        step.add(format!("CLOSED_SHELL('',({face}))"))
    });
    let void = step.add(format!("ORIENTED_CLOSED_SHELL('',*,{inner},.F.)"));
    let solid = step.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"));
    let brep = brep_of(step, &solid);
    assert_eq!(brep.instances().len(), 1);
    assert_solid(&brep, -1, 26.0 * 4.0 * PI / 3.0);
}

#[test]
fn tessellated_part_passes_through_unless_it_has_an_exact_shape_too() {
    for has_exact in [false, true] {
        let mut step = Step::new();
        let list = step
            .add("COORDINATES_LIST('',5,((9.,9.,9.),(0.,0.,0.),(6.,0.,0.),(0.,6.,0.),(0.,0.,6.)))");
        let plain =
            step.add(format!("TRIANGULATED_FACE('',{list},3,((0.,0.,-1.)),$,(2,3,4),((1,3,2)))"));
        let complex = step
            .add(format!("COMPLEX_TRIANGULATED_FACE('',{list},5,(),$,(),((2,3,5,4)),((5,4,2)))"));
        let items =
            [step.add(format!("TESSELLATED_SOLID('',({plain},{complex}),$)")), peg(&mut step)];
        step.product("Part", &items.each_ref().map(String::as_str)[..1 + usize::from(has_exact)]);
        let mesh = placed(&drawing(&step.text()).brep, 1e-4);
        assert_closed(&mesh, 0);
        assert!((volume(&mesh) - if has_exact { 2.0 * PI } else { 36.0 }).abs() < 0.01);
    }
}

#[test]
fn splines_are_read_in_every_form() {
    // One flat 3 × 3 net, in each form that its knots can be given in. Uniform knots use a quarter of it.
    let forms = [
        ("B_SPLINE_SURFACE_WITH_KNOTS('',@,(3,3),(3,3),(2.,5.),(0.,1.),.UNSPECIFIED.)", 16.0),
        ("BEZIER_SURFACE('',@)", 16.0),
        ("QUASI_UNIFORM_SURFACE('',@)", 16.0),
        ("UNIFORM_SURFACE('',@)", 4.0),
        (
            "(BEZIER_SURFACE()BOUNDED_SURFACE()B_SPLINE_SURFACE(@)RATIONAL_B_SPLINE_SURFACE(((1.,2.,1.),(1.,2.,1.),(1.,2.,1.)))SURFACE())",
            16.0,
        ),
    ];
    for (form, exact) in forms {
        let mut step = Step::new();
        let rows = [0.0, 2.0, 4.0]
            .map(|x| format!("({})", points(&mut step, &[0.0, 2.0, 4.0].map(|y| [x, y, 0.0]))));
        let surface = step
            .add(form.replace('@', &format!("2,2,({}),.UNSPECIFIED.,.F.,.F.,.F.", rows.join(","))));
        let set = step.add(format!("GEOMETRIC_SET('',({surface}))"));
        assert!((area(&placed(&brep_of(step, &set), 0.01)) - exact).abs() < 1e-9, "{form}");
    }
}

#[test]
fn wires_and_edges_become_curves_each_once() {
    let mut step = Step::new();
    let axes = step.axes([0.0; 3], None);
    let circle = step.add(format!("CIRCLE('',{axes},2.)"));
    let arc = step.add(format!(
        "TRIMMED_CURVE('',{circle},(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(1.)),.F.,.PARAMETER.)"
    ));
    let corners = points(&mut step, &TETRAHEDRON[..3]);
    let polyline = step.add(format!("POLYLINE('',({corners}))"));
    let (set, peg) =
        (step.add(format!("GEOMETRIC_CURVE_SET('',({arc},{polyline}))")), peg(&mut step));
    step.product("Part", &[&set, &peg]);
    let mut drawing = drawing(&step.text());
    drawing.take_edges_as_curves().unwrap();
    let lengths = Tessellator::new().unwrap().lengths(&drawing.batch).unwrap();
    let exact = [4.0 * PI - 2.0, 6.0 + 72.0_f64.sqrt(), 2.0 * PI, 2.0 * PI];
    assert!(
        lengths.len() == 4 && lengths.iter().zip(exact).all(|(a, b)| (a - b).abs() < 1e-7),
        "{lengths:?}"
    );
}

/// A zip archive of one deflated file, which its directory lists so many `times`.
fn zip(name: &str, content: &[u8], times: usize) -> Vec<u8> {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(content).unwrap();
    let data = encoder.finish().unwrap();
    let sizes =
        [crc32fast::hash(content), data.len() as u32, content.len() as u32, name.len() as u32]
            .map(u32::to_le_bytes);
    let fields = [&[20, 0, 0, 0, 8, 0, 0, 0, 0, 0], sizes.as_flattened()].concat();
    let file = [b"PK\x03\x04", &fields[..], name.as_bytes(), &data].concat();
    let directory =
        [&b"PK\x01\x02\x14\0"[..], &fields, &[0; 14], name.as_bytes()].concat().repeat(times);
    let end = [0, 0x0001_0001 * times as u32, directory.len() as u32, file.len() as u32]
        .map(u32::to_le_bytes);
    [&file, &directory, &b"PK\x05\x06"[..], end.as_flattened(), &[0; 2]].concat()
}

#[test]
fn file_reads_the_same_however_it_is_wrapped_spaced_or_packed() {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(SAMPLE.as_bytes()).unwrap();
    let one_line = SAMPLE.replace('\n', "");
    let forms = [
        one_line.as_bytes().chunks(72).collect::<Vec<_>>().join(&b"\r\n"[..]),
        SAMPLE.replace('=', " = /* it's; */ ").replace("(#", " ( #").replace(",#", " ,\t#").into(),
        [0xfeff].into_iter().chain(SAMPLE.encode_utf16()).flat_map(u16::to_le_bytes).collect(),
        format!("\u{feff}{}", SAMPLE.replace('#', "#77000000000")).into(),
        gzip.finish().unwrap(),
        zip("parts/hub.stp", SAMPLE.as_bytes(), 1),
    ];
    let expected = placed(&drawing(SAMPLE).brep, 0.5);
    for (index, bytes) in forms.iter().enumerate() {
        let drawing = read(
            bytes,
            &ReadOptions::default().with_name(if index % 2 == 0 { "a.STPZ" } else { "" }),
        )
        .unwrap();
        assert!(placed(&drawing.brep, 0.5).positions() == expected.positions(), "form {index}");
    }
}

#[test]
fn further_step_files_of_an_archive_are_counted_in_a_warning() {
    let warnings = |times| {
        read(&zip("hub.stp", SAMPLE.as_bytes(), times), &ReadOptions::default()).unwrap().warnings
    };
    assert!(warnings(1).is_empty());
    assert_eq!(warnings(3), ["other STEP files of the zip archive were not read: 2"]);
}
