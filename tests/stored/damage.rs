//! A damaged form is refused, or gives a value that can be used.

use casteljau::formats::{Drawing, MeshFormat, write_brep_mesh, write_mesh};
use casteljau::{
    Batch, Bounds, Curve, FlattenOptions, Mesh, MeshOptions, Nurbs, Patch, Polylines, SurfaceBatch,
};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::engines::cpu;
use crate::specimens::*;

fn refusal<V: DeserializeOwned>(form: Value) -> String {
    serde_json::from_value::<V>(form).err().expect("a refusal").to_string()
}

#[test]
fn a_refusal_names_the_place_and_the_cause() {
    let path = |path: Value| refusal::<Batch>(json!({"dimension": 1, "paths": [path]}));
    let line = json!({"points": [[0], [1]]});
    for (message, words) in [
        (refusal::<Curve>(json!({"points": [[0], [1]], "weights": [1, -1]})), "pole"),
        (refusal::<Curve>(json!({"points": [[0], [1, 2]]})), "row 1 has 2 values"),
        (refusal::<Curve>(json!({"points": [[0]], "knots": [0, 1]})), "unknown field `knots`"),
        (refusal::<Nurbs>(json!({"points": [[0]], "knots": [1, 0]})), "knot 1 is less"),
        (refusal::<Patch>(json!({"points": [[[0, 0, 0]]], "weights": [[1, 1]]})), "weights"),
        (refusal::<Bounds>(json!({"min": [1], "max": [0]})), "not below"),
        (path(json!({"curves": [line, line]})), "path 0: curve 1: it does not begin where"),
        (path(json!({"curves": [line], "closed": true})), "path 0: it is closed, but"),
        (path(json!({"curves": [line], "knots": [1, 1]})), "parameter 1 is not greater"),
        (path(json!({"curves": [{"points": [[0, 0]]}]})), "2 coordinates"),
    ] {
        assert!(message.contains(words), "no {words:?} in {message:?}");
    }
}

/// Copies of `form` with one number, flag or list changed, or one key left out.
fn mutants(form: &Value) -> Vec<Value> {
    let mut all = Vec::new();
    match form {
        Value::Array(items) => {
            let last = items.len().saturating_sub(1);
            all.extend([json!([]), json!(items[..last]), json!([items, &items[last..]].concat())]);
            for (index, item) in items.iter().enumerate().filter(|(i, _)| *i < 5 || *i == last) {
                all.extend(
                    mutants(item).into_iter().map(|item| {
                        json!([&items[..index], &[item], &items[index + 1..]].concat())
                    }),
                );
            }
        }
        Value::Object(fields) => {
            for (key, field) in fields {
                for changed in mutants(field).into_iter().chain([Value::Null]) {
                    let mut fields = fields.clone();
                    fields[key] = changed;
                    all.push(fields.into());
                }
            }
        }
        Value::Bool(flag) => all.push(json!(!flag)),
        _ => all.extend([
            json!(0),
            json!(-1),
            json!(17),
            json!(u64::MAX),
            json!(1e299),
            json!(1e308),
            json!(1e-320),
        ]),
    }
    all
}

/// Uses each mutant of `value` that is accepted. Some must be, and some not.
fn use_mutants<V: Serialize + DeserializeOwned>(value: V, mut work: impl FnMut(V)) {
    let all = mutants(&json!(value));
    let read = all.iter().filter_map(|form| serde_json::from_value(form.clone()).ok());
    let accepted = read.map(&mut work).count();
    assert!(0 < accepted && accepted < all.len());
}

#[test]
fn damaged_geometry_that_is_accepted_gives_finite_vertices_or_an_error() {
    let mut tessellator = cpu(1);
    let mut flatten = |batch: Batch| {
        let options = FlattenOptions::tolerance(0.1).with_parameters(true).with_max_vertices(9999);
        let points = tessellator.flatten(&batch, &options).map_or(Vec::new(), Polylines::into_vec);
        let nearest = tessellator.nearest(&batch, &[(1, 1)]).unwrap_or_default();
        assert!(points.iter().chain(nearest.iter().map(|it| &it.distance)).all(|x| x.is_finite()));
    };
    use_mutants(batch(), &mut flatten);
    use_mutants(nurbs(), |spline| {
        let mut batch = Batch::new(spline.dimension()).unwrap();
        assert_eq!(spline.eval(0.0).len(), spline.dimension());
        batch.push_nurbs(&spline).into_iter().for_each(|()| flatten(batch.clone()));
    });
    let mut mesh = |batch: SurfaceBatch| {
        let mesh = tessellator.mesh(&batch, &MeshOptions::tolerance(0.3).with_max_vertices(9999));
        assert!(mesh.unwrap_or_default().positions().as_flattened().iter().all(|x| x.is_finite()));
    };
    use_mutants(surfaces(), &mut mesh);
    use_mutants(surface(), |spline| {
        let mut batch = SurfaceBatch::new();
        batch.push_nurbs(&spline).into_iter().for_each(|()| mesh(batch.clone()));
    });
}

#[test]
fn damaged_results_that_are_accepted_are_consistent() {
    use_mutants(polylines::<f32>(), |all| {
        let vertices: usize = all.iter().map(|line| line.points.len() / all.dimension()).sum();
        assert_eq!(all.segment_count() + all.len(), vertices);
    });
    use_mutants(samples(), |all| assert_eq!(all.derivatives().unwrap().len(), all.points().len()));
    use_mutants(mesh(), |mesh: Mesh| {
        assert!(
            mesh.triangles().as_flattened().iter().all(|&i| (i as usize) < mesh.vertex_count())
        );
        write_mesh(std::io::sink(), MeshFormat::Obj, &Drawing::default(), &mesh).unwrap();
    });
    use_mutants(brep_mesh(), |mesh| {
        assert_eq!(mesh.to_placed().triangle_count(), mesh.triangle_count());
        for format in [MeshFormat::Obj, MeshFormat::Glb] {
            // A placement may be past what the format can hold.
            write_brep_mesh(std::io::sink(), format, &Drawing::default(), &mesh).ok();
        }
    });
}
