//! A NURBS surface at one point, held against the recursive definition of B-splines.

use casteljau::glam::{DVec3, DVec4, dvec3};
use casteljau::{Backend, MeshOptions, NurbsSurface};
use fastrand::Rng;

use crate::shapes;

/// A spline with uneven and repeated knots, unclamped, over a domain that holds 0 to 1.
pub fn random(rng: &mut Rng, degrees: [usize; 2], rational: bool) -> NurbsSurface {
    let knots = degrees.map(|degree| {
        let inner = [-0.125, 0.25, 0.25, 0.4 + 0.1 * rng.f64(), 0.75, 1.0];
        let before = (0..degree).rev().map(|at| -0.25 - 0.1 * at as f64);
        let after = (0..degree).map(|at| 1.0 + 0.2 * at as f64);
        before.chain(inner).chain(after).collect::<Vec<_>>()
    });
    let counts = degrees.map(|degree| degree + 5);
    let points: Vec<_> = (0..counts[0] * counts[1]).map(|_| [(); 3].map(|()| rng.f64())).collect();
    let weights: Vec<_> =
        points.iter().map(|_| if rational { 0.5 + rng.f64() } else { 2.0 }).collect();
    NurbsSurface::rational(counts, &points, &weights, [&knots[0], &knots[1]]).unwrap()
}

/// The derivative of this `order` of basis function `i`, by the recursion of Cox and de Boor.
fn basis(knots: &[f64], i: usize, degree: usize, order: usize, t: f64) -> f64 {
    if degree == 0 {
        return f64::from(u8::from(order == 0 && knots[i] <= t && t < knots[i + 1]));
    }
    let term = |i: usize, above: f64, sign: f64| match knots[i + degree] - knots[i] {
        0.0 => 0.0,
        width if order == 0 => above / width * basis(knots, i, degree - 1, 0, t),
        width => sign * degree as f64 / width * basis(knots, i, degree - 1, order - 1, t),
    };
    term(i, t - knots[i], 1.0) + term(i + 1, knots[i + degree + 1] - t, -1.0)
}

/// A derivative of the sum over all homogeneous control points.
fn homogeneous_sum(spline: &NurbsSurface, orders: [usize; 2], at: [f64; 2]) -> DVec4 {
    let [in_u, in_v] = [0, 1].map(|axis| {
        let (knots, degree) = (spline.knots()[axis], spline.degrees()[axis]);
        let all = 0..spline.counts()[axis];
        all.map(|i| basis(knots, i, degree, orders[axis], at[axis])).collect::<Vec<_>>()
    });
    let weights = spline.weights().into_iter().flatten().chain(std::iter::repeat(1.0));
    let terms = spline.control_points().zip(weights).enumerate().map(|(index, (point, weight))| {
        DVec3::from(point).extend(1.0)
            * weight
            * in_u[index / in_v.len()]
            * in_v[index % in_v.len()]
    });
    terms.sum()
}

#[test]
fn points_and_derivatives_solve_leibnizs_rule_for_the_sums_over_all_basis_functions() {
    let rng = &mut Rng::with_seed(120);
    for degrees in [[0, 2], [1, 1], [2, 3], [3, 3], [6, 4]] {
        for spline in [false, true].map(|rational| random(rng, degrees, rational)) {
            for at @ [u, v] in [[-0.125, 0.25], [0.25, 0.75], [rng.f64(), rng.f64()], [0.99, 0.0]] {
                let s = DVec3::from(spline.eval(u, v));
                let [su, sv] = spline.derivatives(u, v).map(DVec3::from);
                let [suu, suv, svv] = spline.second_derivatives(u, v).map(DVec3::from);
                let sums = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]]
                    .map(|orders| homogeneous_sum(&spline, orders, at));
                let [w, wu, wv, wuu, wuv, wvv] = sums.map(|sum| sum.w);
                let products = [
                    w * s,
                    w * su + wu * s,
                    w * sv + wv * s,
                    w * suu + 2.0 * wu * su + wuu * s,
                    w * suv + wu * sv + wv * su + wuv * s,
                    w * svv + 2.0 * wv * sv + wvv * s,
                ];
                for (product, sum) in products.into_iter().zip(sums) {
                    assert!(product.distance(sum.truncate()) < 1e-11, "{degrees:?} at {at:?}");
                }
            }
        }
    }
}

#[test]
fn getters_give_back_what_went_in() {
    let points = shapes::field([3, 2], |i, j| (i * j) as f64 / 3.0);
    let (weights, u, v) =
        ([1.0, 3.0, 0.1, 5.0, 7.0, 2.0], [0.0, 1.0, 2.0, 4.0, 8.0], [5.0, 6.0, 7.0]);
    let spline = NurbsSurface::rational([3, 2], &points, &weights, [&u, &v]).unwrap();
    assert!(spline.control_points().eq(points.iter().map(DVec3::to_array)));
    assert!(spline.weights().unwrap().eq(weights));
    assert_eq!((spline.counts(), spline.degrees(), spline.knots()), ([3, 2], [1, 0], [&u[..], &v]));
    assert_eq!(spline.domain(), [1.0..=4.0, 5.0..=7.0]);
    assert!(shapes::spline(&spline).domains().eq([spline.domain()]));
    assert!(NurbsSurface::new([3, 2], &points, [&u, &v]).unwrap().weights().is_none());
}

#[test]
fn end_spans_extend_past_the_domain_and_nan_stays_nan() {
    // x = u, y = v and z = x² y² on the border x = 1.
    let sheet = shapes::parabolic_sheet(&[0.3, 0.3, 0.6], 0.0);
    for v in [-2.0, 0.0, 0.3, 1.0, 3.0] {
        assert!(DVec3::from(sheet.eval(1.0, v)).distance(dvec3(1.0, v, v * v)) < 1e-13);
    }
    for bad in [f64::NAN, f64::INFINITY] {
        assert!(sheet.eval(bad, 0.5).iter().all(|x| x.is_nan()));
        assert_eq!(sheet.normal(0.5, bad), None);
    }
}

#[test]
fn normals_of_a_sphere_point_outwards_at_the_poles_too_at_any_size_and_place() {
    for (centre, radius) in [(0.0, 1.0), (0.0, 1e-200), (0.0, 1e200), (1e6, 1e-2)] {
        let sphere = shapes::sphere_spline(DVec3::splat(centre), radius);
        for (u, v) in [(0.0, 0.0), (1.3, 0.0), (2.0, 1.0), (3.7, 0.4), (4.0, 2.0)] {
            let outwards = (DVec3::from(sphere.eval(u, v)) - centre) / radius;
            assert!((outwards.length() - 1.0).abs() < 1e-7);
            let normal = DVec3::from(sphere.normal(u, v).unwrap());
            assert!(normal.distance(outwards) < 1e-3, "{radius} at {u}, {v}");
        }
    }
}

#[test]
fn surface_that_is_only_a_curve_has_no_normal() {
    let (points, knots) = ([[0, 0, 0], [1, 1, 1], [3, 3, 3], [7, 7, 7]], [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(
        NurbsSurface::new([2, 2], &points, [&knots, &knots]).unwrap().normal(0.3, 0.6),
        None
    );
}

#[test]
fn every_vertex_of_a_stitched_mesh_has_the_splines_point_and_normal_at_its_texture_coordinates() {
    let rng = &mut Rng::with_seed(124);
    for degrees in [[3, 3], [2, 4]] {
        let counts = degrees.map(|degree| degree + 4);
        let [u, v] =
            degrees.map(|n| (0..2 * n + 5).map(|at| at as f64 - n as f64).collect::<Vec<_>>());
        let hills = shapes::field(counts, |_, _| 0.3 * rng.f64());
        let spline = NurbsSurface::new(counts, &hills, [&u, &v]).unwrap();
        let mesh =
            crate::mesh(Backend::Cpu, &shapes::spline(&spline), &MeshOptions::tolerance(5e-4));
        for ((uv, &position), &normal) in
            mesh.uvs().iter().zip(mesh.positions()).zip(mesh.normals())
        {
            let [u, v] = uv.map(|share| 4.0 * f64::from(share));
            assert!(DVec3::from(spline.eval(u, v)).distance(position.into()) < 1e-6);
            let expected = DVec3::from(spline.normal(u, v).unwrap());
            assert!(expected.distance(normal.map(f64::from).into()) < 1e-5);
        }
    }
}
