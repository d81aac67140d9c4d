//! What is stored comes back bit for bit.

use std::fmt::Debug;

use casteljau::formats::{Drawing, MeshFormat, write_brep_mesh, write_mesh};
use casteljau::{
    Backend, BrepMesh, FlattenOptions, KnotSpacing, Mesh, MeshOptions, Polylines, Samples,
    SplineOptions, Strategy, View, verify, verify_brep, verify_mesh, verify_samples,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::engines::cpu;
use crate::specimens::*;

fn copies<V: Serialize + DeserializeOwned>(value: &V) -> [V; 2] {
    let (text, bytes) =
        (serde_json::to_string(value).unwrap(), postcard::to_extend(value, Vec::new()));
    [serde_json::from_str(&text).unwrap(), postcard::from_bytes(&bytes.unwrap()).unwrap()]
}

/// `Debug` shows every number with digits that tell it from all others, and the sign of a zero.
#[track_caller]
fn assert_comes_back<V: Serialize + DeserializeOwned + Debug>(value: V) {
    copies(&value).iter().for_each(|copy| assert_eq!(format!("{copy:?}"), format!("{value:?}")));
}

#[test]
fn geometry_results_and_options_come_back_bit_for_bit() {
    assert_comes_back((curve(), nurbs(), patch(), surface(), surfaces()));
    assert_comes_back((polylines::<f64>(), polylines::<f32>(), samples(), batch().bounds()));
    assert_comes_back((Polylines::<f64>::new(), Samples::<f32>::new()));
    let options = casteljau::GridOptions::new(&[0.2, 0.9], &[0.5]).with_derivatives(true);
    let grid = cpu(1).evaluate_grid(&[patch()].into_iter().collect(), &options).unwrap();
    assert_comes_back((grid, casteljau::SurfaceSamples::<f32>::new()));
    assert_comes_back(cpu(1).nearest(&batch(), &[(0.3, 0.4)]).unwrap());
    let view = View::new([[0.1, 0.2, 0.3, 0.4], [1.0; 4], [2.0; 4], [3.0; 4]], [640, 480]);
    assert_comes_back(
        FlattenOptions::spacing(0.1).with_strategy(Strategy::Fastest).with_view(view),
    );
    assert_comes_back((
        MeshOptions::segments(3).with_budget(9),
        MeshOptions::default(),
        Backend::Cpu,
    ));
    assert_comes_back(SplineOptions::default().with_spacing(KnotSpacing::Uniform));
}

#[test]
fn a_batch_keeps_its_curves_its_knots_and_which_paths_are_closed() {
    let batch = batch();
    let options = FlattenOptions::tolerance(1e-3).with_parameters(true);
    let flatten = |batch| format!("{:?}", cpu(1).flatten(batch, &options).unwrap());
    for copy in &copies(&batch) {
        assert_eq!([3, 4].map(|path| copy.is_closed(path)), [true, false]);
        for index in 0..=batch.curve_count() {
            assert_eq!(format!("{:?}", copy.curve(index)), format!("{:?}", batch.curve(index)));
        }
        assert_eq!(format!("{:?}", cpu(1).flatten(copy, &options).unwrap()), flatten(&batch));
    }
}

#[test]
fn a_mesh_that_came_back_writes_the_same_files_and_can_be_filled_again() {
    let mesh = mesh();
    let file = |mesh: &Mesh, format| {
        let mut bytes = Vec::new();
        write_mesh(&mut bytes, format, &Drawing::default(), mesh).unwrap();
        bytes
    };
    for mut copy in copies(&mesh) {
        assert_eq!((copy.skipped_patches(), copy.tolerance()), (1, Some(0.3)));
        assert!(copy.parts().eq(mesh.parts()));
        for format in [MeshFormat::Obj, MeshFormat::Ply, MeshFormat::Glb] {
            assert!(file(&copy, format) == file(&mesh, format), "{format:?}");
        }
        cpu(1).mesh_into(&surfaces(), &MeshOptions::tolerance(0.3), &mut copy).unwrap();
        assert!(copy.parts().eq(mesh.parts()) && verify_mesh(&surfaces(), &copy).unwrap().passed());
    }
}

#[test]
fn a_result_that_came_back_is_refused_by_verification_and_not_passed() {
    for outcome in [
        verify(&batch(), &copies(&polylines::<f64>())[0]),
        verify_samples(&batch(), SAMPLED, &copies(&samples())[0]),
        verify_mesh(&surfaces(), &copies(&mesh())[0]),
        verify_brep(&brep(), &copies(&brep_mesh())[0]),
    ] {
        assert!(outcome.unwrap_err().to_string().contains("deserialized"));
    }
}

#[test]
fn a_mesh_of_bodies_that_came_back_has_its_faces_and_writes_the_same_files() {
    let mesh = brep_mesh();
    let file = |mesh: &BrepMesh, format| {
        let mut bytes = Vec::new();
        write_brep_mesh(&mut bytes, format, &Drawing::default(), mesh).unwrap();
        bytes
    };
    let body = mesh.instances()[0].body;
    for copy in copies(&mesh) {
        assert_eq!((copy.instances(), copy.tolerance()), (mesh.instances(), 0.1));
        assert!(copy.faces(body).eq(mesh.faces(body)) && copy.open_edge_count() == 12);
        for format in [MeshFormat::Obj, MeshFormat::Glb] {
            assert!(file(&copy, format) == file(&mesh, format), "{format:?}");
        }
    }
}
