//! Tuples in, and vectors and iterators out.

use casteljau::{
    Batch, Curve, EvaluateOptions, FlattenOptions, MeshOptions, Parameters, Patch, Polylines,
    Samples,
};

use crate::engines::cpu;

fn lines() -> Batch {
    let mut batch = Batch::new(2).unwrap();
    batch.push(&[(0.0, 0.0), (2.0, 4.0)]).unwrap();
    batch.push(&[(1, 1.5f32), (3, 1.5)]).unwrap();
    batch
}

#[test]
fn a_tuple_is_the_point_that_the_array_is() {
    assert_eq!(Curve::new(&[(1,)]), Curve::new(&[[1]]));
    assert_eq!(Curve::new(&[(1, 2.5, 3u8)]), Curve::new(&[[1.0, 2.5, 3.0]]));
    assert_eq!(Curve::new(&[(1, 2, 3, 4)]).unwrap().eval(0.0), [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn polylines_give_their_own_values_and_none_of_an_earlier_job() {
    let mut all = Polylines::<f32>::new();
    for segments in [50, 1] {
        let options = FlattenOptions::segments(segments).with_parameters(true);
        cpu(1).flatten_into(&lines(), &options, &mut all).unwrap();
    }
    let expected = [[0.0, 0.0, 2.0, 4.0], [1.0, 1.5, 3.0, 1.5]];
    assert!((&all).into_iter().rev().map(|line| line.points).eq(expected.iter().rev()));
    let owned = all.clone().into_iter().map(|line| (line.path, line.points, line.parameters));
    assert!(owned.eq([0, 1].map(|path| (path, expected[path].to_vec(), Some(vec![0.0, 1.0])))));
    assert_eq!(all.into_vec(), expected.as_flattened());
}

#[test]
fn samples_give_their_own_points_and_none_of_an_earlier_job() {
    let mut all = Samples::<f64>::new();
    assert_eq!(all.iter().count(), 0);
    for parameters in [Parameters::Segments(50), Parameters::Shared(&[0.5])] {
        cpu(1).evaluate_into(&lines(), &EvaluateOptions::new(parameters), &mut all).unwrap();
    }
    let expected = [[1.0, 2.0], [2.0, 1.5]];
    assert!((&all).into_iter().eq(expected) && all.clone().into_iter().eq(expected));
    assert_eq!(all.into_vec(), expected.as_flattened());
}

#[test]
fn a_mesh_gives_up_its_vectors_without_a_copy() {
    let square = Patch::new([2, 2], &[(0, 0, 0), (0, 1, 0), (1, 0, 0), (1, 1, 0)]).unwrap();
    let mesh = cpu(1).mesh(&[square].into_iter().collect(), &MeshOptions::segments(1)).unwrap();
    let address = mesh.positions().as_ptr();
    let vecs = mesh.into_vecs();
    assert_eq!((vecs.positions.as_ptr(), vecs.triangles.len()), (address, 2));
    assert_eq!((vecs.normals, vecs.uvs[3]), (vec![[0.0, 0.0, 1.0]; 4], [1.0, 1.0]));
}

#[test]
fn a_slice_of_the_right_size_gets_the_points_and_any_other_stays_as_it_was() {
    let options = EvaluateOptions::new(Parameters::PathShared(&[0.5, 1.0]));
    let (mut double, mut single) = ([9.0_f64; 8], [9.0_f32; 8]);
    let fill = |options, slice: &mut [f64]| cpu(1).evaluate_into_slice(&lines(), options, slice);
    let (with_derivatives, mut short) = (options.clone().with_derivatives(true), [9.0; 7]);
    assert!(fill(&options, &mut short).unwrap_err().to_string().contains("room for 7"));
    assert!(fill(&with_derivatives, &mut double).unwrap_err().to_string().contains("derivatives"));
    assert_eq!((short, double), ([9.0; 7], [9.0; 8]));
    cpu(1).evaluate_into_slice(&lines(), &options, &mut double).unwrap();
    cpu(1).evaluate_into_slice(&lines(), &options, &mut single).unwrap();
    assert_eq!(double, [1.0, 2.0, 2.0, 4.0, 2.0, 1.5, 3.0, 1.5]);
    assert_eq!(single.map(f64::from), double);
}

#[test]
fn samples_give_their_own_derivatives_if_those_were_asked_for() {
    let mut samples = Samples::<f64>::new();
    for parameters in [&[0.1, 0.2, 0.3][..], &[0.5]] {
        let options = EvaluateOptions::new(Parameters::Shared(parameters)).with_derivatives(true);
        cpu(1).evaluate_into(&lines(), &options, &mut samples).unwrap();
    }
    assert_eq!(samples.clone().into_derivatives(), Some([vec![2.0, 4.0, 2.0, 0.0], vec![0.0; 4]]));
    let without = EvaluateOptions::new(Parameters::Segments(1));
    cpu(1).evaluate_into(&lines(), &without, &mut samples).unwrap();
    assert_eq!(samples.into_derivatives(), None);
}
