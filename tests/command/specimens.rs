//! The same small curve and patch in every format, and a view file of each form.

use std::io::Write;

use casteljau::formats::{Drawing, ReadError, ReadOptions};
use flate2::Compression;
use flate2::write::GzEncoder;

/// The control points of the curve.
pub const ARCH: [[f64; 2]; 3] = [[0.0, 0.0], [1.5, 2.0], [3.0, -0.25]];

pub const CURVE_TEXTS: [(&str, &str); 10] = [
    ("bare.json", "[[0, 0],\n[1.5, 2],\n[3, -0.25]]\n"),
    ("a.json", r#"{"curves": [{"name": "é", "points": [[0, 0], [1.5, 2], [3, -0.25]]}]}"#),
    ("lifted.json", r#"{"curves": [{"homogeneous": [[0, 0, 2], [3, 4, 2], [6, -0.5, 2]]}]}"#),
    (
        "geomdl.json",
        r#"{"shape": {"type": "curve", "count": 1, "data": [{"degree": 2, "delta": 0.01,
        "knotvector": [0, 0, 0, 1, 1, 1],
        "control_points": {"points": [[0, 0], [1.5, 2], [3, -0.25]], "weights": [1, 1, 1]}}]}}"#,
    ),
    ("a.bcv", "2\n0 0\n1.5 2\n3 -0.25\n"),
    ("a.bspline", "3\n0 0\n1.5 2\n3 -0.25\n6\n0\n0\n0\n1\n1\n1\n"),
    ("a.nurbs", "3\n0 0 2\n1.5 2 2\n3 -0.25 2\n6\n0 0 0 1 1 1\n"),
    ("a.csv", "curve,x,y,w\né,0,0,1\né,1.5,2,1\né,3,-0.25,1\n"),
    ("bare.csv", "0,0\n1.5,2\n3,-0.25\n"),
    ("a.tsv", "x\ty\n0\t0\n1.5\t2\n3\t-0.25\n"),
];

pub const VIEW_TEXTS: [&str; 2] = [
    r#"{"eye": [1, 2, 3], "target": [-4, 2, 3], "up": [0, 1, 0],
    "fov": 90, "near": 0.5, "size": [800, 400]}"#,
    r#"{"matrix": [0.5, 0, 0, 0, 0, 0.25, 0, 0, 0, 0, 1, 0, -1, -0.75, 0.5, 1], "size": [4, 8]}"#,
];

pub fn curves() -> Vec<(&'static str, Vec<u8>)> {
    let values = ARCH.as_flattened().iter().flat_map(|value| value.to_le_bytes());
    let array = npy("<f8", false, "(3, 2)", values);
    CURVE_TEXTS
        .map(|(name, text)| (name, text.into()))
        .into_iter()
        .chain([("a.npy", array)])
        .collect()
}

/// The patch (3u, 3v, 9uv + 3u), as a bicubic one.
pub fn surfaces() -> Vec<(&'static str, Vec<u8>)> {
    let points: Vec<_> = (0..16).map(|i| [i / 4, i % 4, (i / 4) * (i % 4 + 1)]).collect();
    let rows: Vec<_> = points.chunks(4).collect();
    let lines = |spell: fn(&[i32; 3]) -> String| points.iter().map(spell).collect::<String>();
    let plain = lines(|[x, y, z]| format!("{x} {y} {z}\n"));
    let knots = [0, 0, 0, 0, 1, 1, 1, 1];
    let knot_lines = knots.map(|knot| format!("{knot}\n")).concat().repeat(2);
    let indices = (1..=16).map(|index| index.to_string()).collect::<Vec<_>>().join(",");
    let geomdl = serde_json::json!({"shape": {"type": "surface", "data": [{
        "degree_u": 3, "degree_v": 3, "size_u": 4, "size_v": 4,
        "knotvector_u": knots, "knotvector_v": knots, "control_points": {"points": points},
    }]}});
    let weights = [[2; 4]; 4];
    let spline = serde_json::json!({"points": rows, "weights": weights, "knots": [knots, knots]});
    let texts = [
        ("a.json", format!(r#"{{"surfaces": [{{"name": "saddle", "points": {rows:?}}}]}}"#)),
        ("spline.json", format!(r#"{{"surfaces": [{spline}]}}"#)),
        ("geomdl.json", geomdl.to_string()),
        ("a.bpt", format!("1\n3 3\n{plain}")),
        ("a.bspline", format!("4 4 8 8\n{plain}{knot_lines}")),
        ("a.nurbs", format!("4 4 8 8\n{}{knot_lines}", plain.replace('\n', " 0.5\n"))),
        ("newell", format!("1\n{indices}\n16\n{}", lines(|[x, y, z]| format!("{x},{y},{z}\n")))),
    ];
    texts.map(|(name, text)| (name, text.into())).into()
}

pub fn npy(kind: &str, fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': {shape}, }}");
    let mut bytes = b"\x93NUMPY\x01\0\x76\0".to_vec();
    bytes.extend(format!("{header:117}\n").bytes().chain(data));
    bytes
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn read(name: &str, content: impl AsRef<[u8]>) -> Result<Drawing, ReadError> {
    casteljau::formats::read(content.as_ref(), &ReadOptions::default().with_name(name))
}

/// The control points of each Bézier curve.
pub fn control_points(drawing: &Drawing) -> Vec<Vec<Vec<f64>>> {
    let curves = (0..drawing.batch.curve_count()).map(|index| drawing.batch.curve(index).unwrap());
    curves.map(|curve| curve.control_points().map(Vec::from).collect()).collect()
}

/// Asserts that each content is refused with the words beside it.
#[track_caller]
pub fn assert_refused(name: &str, cases: &[(&str, &str)]) {
    for (content, words) in cases {
        let message = read(name, content).expect_err(words).to_string();
        assert!(message.contains(words), "no {words:?} in {message:?}");
    }
}
