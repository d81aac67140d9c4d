//! The stored forms, which may not change, and how they fit the JSON of the command.

use casteljau::formats::{PolylineFormat, PolylineWriter, ReadOptions, read};
use casteljau::{
    Batch, Bounds, BrepMesh, Curve, FlattenOptions, Mesh, MeshOptions, NearestPoint, Nurbs,
    NurbsSurface, Patch, Polylines, Samples, SplineOptions, SurfaceBatch, View,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::json;

use crate::engines::cpu;

/// Asserts that `text` reads, and is written again as it is but for its spaces.
#[track_caller]
fn assert_frozen<V: Serialize + DeserializeOwned>(text: &str) {
    let again = serde_json::to_string(&serde_json::from_str::<V>(text).unwrap()).unwrap();
    assert_eq!(again, text.split_whitespace().collect::<String>());
}

#[test]
fn every_form_is_as_it_was_released() {
    assert_frozen::<Curve>(
        r#"{"points": [[1.0], [2.0], [3.0]], "weights": [1.0, 0.0, 1.0], "directions": true}"#,
    );
    assert_frozen::<Nurbs>(r#"{"points": [[1.0]], "knots": [0.0, 1.0], "weights": [2.0]}"#);
    assert_frozen::<Batch>(
        r#"{"dimension": 1, "paths": [{"curves": [{"points": [[1.0]]}], "closed": true, "knots": [2.0, 3.0]}]}"#,
    );
    assert_frozen::<Patch>(
        r#"{"points": [[[0.0, 0.0, 0.0], [1.0, 0.0, 0.0]]], "weights": [[1.0, 0.5]]}"#,
    );
    assert_frozen::<NurbsSurface>(
        r#"{"points": [[[0.0, 0.0, 0.0]]], "knots": [[0.0, 1.0], [2.0, 3.0]]}"#,
    );
    assert_frozen::<SurfaceBatch>(
        r#"{"surfaces": [{"patches": [{"points": [[[0.0, 0.0, 0.0]]]}, {"points": [[[1.0, 0.0, 0.0]]]}],
            "knots": [[0.0, 1.0], [0.0, 0.25, 1.0]], "extents": [2.0, 3.0]}]}"#,
    );
    assert_frozen::<Polylines>(
        r#"{"polylines": [{"points": [[1.0]], "closed": false, "parameters": [0.0], "tangents": [[1.0]],
            "curvature": [0.0]}], "dimension": 1, "tolerance": 0.5, "first_path": 7}"#,
    );
    assert_frozen::<Polylines>(
        r#"{"polylines": [{"points": [[1.0, 0.0], [0.0, 1.0]], "closed": false, "bulges": [0.25]}], "dimension": 2}"#,
    );
    assert_frozen::<Samples>(
        r#"{"dimension": 1, "points": [[1.0]], "derivatives": [[2.0]], "second_derivatives": [[3.0]]}"#,
    );
    assert_frozen::<Mesh>(
        r#"{"positions": [[0.0, 0.0, 0.0]], "normals": [[0.0, 0.0, 1.0]], "uvs": [[0.0, 0.0]],
            "triangles": [[0, 0, 0]], "parts": [{"surface": 2, "vertices": 1, "triangles": 1}],
            "skipped_patches": 0, "tolerance": 0.5}"#,
    );
    assert_frozen::<BrepMesh>(
        r#"{"mesh": {"positions": [[0.0, 0.0, 0.0]], "normals": [[0.0, 0.0, 1.0]], "uvs": [[0.0, 0.0]],
            "triangles": [[0, 0, 0]], "parts": [{"surface": 0, "vertices": 1, "triangles": 1}],
            "skipped_patches": 0}, "bodies": [{"faces": [4], "open_edges": 3}], "instances": [{"body": 0,
            "placement": [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [5.0, 6.0, 7.0]]}],
            "failures": [{"face": 2, "id": 90, "cause": "why"}], "gap": 0.25}"#,
    );
    assert_frozen::<Bounds>(r#"{"min": [0.0], "max": [1.0]}"#);
    assert_frozen::<NearestPoint>(
        r#"{"path": 1, "parameter": 0.5, "distance": 2.0, "point": [3.0]}"#,
    );
    assert_frozen::<View>(&format!(r#"{{"matrix": {:?}, "size": [4, 3]}}"#, [0.5; 16]));
    assert_frozen::<FlattenOptions>(
        r#"{"mode": {"tolerance": 0.5}, "strategy": "fastest", "parameters": true, "tangents": false,
            "curvature": false, "max_vertices": 9, "view": null, "budget": null}"#,
    );
    assert_frozen::<MeshOptions>(
        r#"{"mode": {"segments": 4}, "max_vertices": 9, "view": null, "budget": 8}"#,
    );
    assert_frozen::<SplineOptions>(r#"{"closed": true, "spacing": "centripetal"}"#);
}

#[test]
fn stored_curves_and_surfaces_are_items_of_the_json_format() {
    let curve = Curve::rational(&[(1, 0), (1, 1), (0, 1)], &[0.5, 0.5, 1.0]).unwrap();
    let spline = Nurbs::new(&[(0, 0), (1, 2)], &[3.0, 3.0, 5.0, 5.0]).unwrap();
    let file = json!({"curves": [curve, spline]}).to_string();
    let batch = read(file.as_bytes(), &ReadOptions::default()).unwrap().batch;
    assert_eq!((batch.curve(0), batch.path_domain(1)), (Some(curve), Some(3.0..=5.0)));

    let points: Vec<_> = (0..6).map(|i| (i / 2, i % 2, i * i)).collect();
    let patch = Patch::rational([3, 2], &points, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]).unwrap();
    let file = json!({"surfaces": [patch]}).to_string();
    assert!(
        read(file.as_bytes(), &ReadOptions::default()).unwrap().surfaces.patches().eq([&patch])
    );
}

#[test]
fn the_json_of_the_writer_reads_as_polylines() {
    let file = br#"{"curves": [{"name": "arch", "points": [[0, 0], [1, 2], [2, 0]]}]}"#;
    let drawing = read(file, &ReadOptions::default()).unwrap();
    let options = FlattenOptions::segments(3).with_tangents(true);
    let (polylines, mut text) = (cpu(1).flatten(&drawing.batch, &options).unwrap(), Vec::new());
    let mut writer = PolylineWriter::new(&mut text, PolylineFormat::Json, &drawing);
    writer.write(&polylines).and_then(|()| writer.finish()).unwrap();
    assert!(serde_json::from_slice::<Polylines>(&text).unwrap().iter().eq(&polylines));
}
