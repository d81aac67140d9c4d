//! Surfaces on a grid of given parameters. The grid sums Bernstein polynomials over a spline's
//! patches, and is held against sums of B-splines, De Casteljau's algorithm and formulas.

use casteljau::glam::{DVec3, dvec3};
use casteljau::{
    Backend, Error, GridOptions, NurbsSurface, Patch, SurfaceBatch, SurfaceSamples, Tessellator,
    TessellatorOptions,
};
use fastrand::Rng;

use crate::{shapes, splines};

fn try_grid(batch: &SurfaceBatch, options: &GridOptions) -> Result<SurfaceSamples, Error> {
    crate::tessellator(Backend::Cpu).evaluate_grid(batch, options)
}

fn pairs<'a>(u: &'a [f64], v: &'a [f64]) -> impl Iterator<Item = (f64, f64)> + Clone {
    u.iter().flat_map(move |&u| v.iter().map(move |&v| (u, v)))
}

fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    DVec3::from(a).distance(b.into())
}

/// Values from 0 to 1 in no order, with repeats and with the knots of [`splines::random`].
fn shuffled(rng: &mut Rng, count: usize) -> Vec<f64> {
    let mut values = vec![0.0, 0.25, 0.25, 0.75, 1.0];
    values.resize_with(count, || rng.f64());
    rng.shuffle(&mut values);
    values
}

#[test]
fn splines_of_mixed_degrees_have_the_points_and_derivatives_of_their_basis_sums() {
    let (rng, mut batch) = (&mut Rng::with_seed(121), SurfaceBatch::new());
    let degrees = [[3, 3], [3, 3], [0, 2], [1, 0], [1, 1], [2, 5], [7, 3]];
    let all = degrees.map(|degrees| [false, true].map(|it| splines::random(rng, degrees, it)));
    all.as_flattened().iter().for_each(|spline| batch.push_nurbs(spline).unwrap());
    // Few values of u in each knot span are evaluated one way, and many another.
    for rows in [9, 50] {
        let (u, v) = (shuffled(rng, rows), shuffled(rng, 14));
        let grid = try_grid(&batch, &GridOptions::new(&u, &v).with_derivatives(true)).unwrap();
        assert_eq!((grid.counts(), grid.len()), ([14, rows, 14], 14 * rows * 14));
        let places = all.as_flattened().iter().flat_map(|it| pairs(&u, &v).map(move |at| (it, at)));
        for (index, (spline, (u, v))) in places.enumerate() {
            assert!(distance(grid.points()[index], spline.eval(u, v)) < 1e-14);
            for (found, expected) in
                grid.derivatives().unwrap().iter().zip(spline.derivatives(u, v))
            {
                assert!(distance(found[index], expected) < 1e-12, "{:?}", spline.degrees());
            }
        }
    }
}

#[test]
fn patches_have_the_points_of_de_casteljaus_algorithm_and_their_corners_bit_for_bit() {
    let rng = &mut Rng::with_seed(122);
    let counts = [[4, 4], [4, 4], [4, 3], [2, 65], [65, 9]];
    let mut batch = SurfaceBatch::from_iter(counts.map(|it| shapes::random(rng, it, 0.3, 2.0)));
    batch.push(Patch::new([3, 5], &shapes::field([3, 5], |_, _| rng.f64())).unwrap());
    let (u, v) = (shuffled(rng, 11), shuffled(rng, 7));
    let grid = try_grid(&batch, &GridOptions::new(&u, &v)).unwrap();
    assert!(grid.derivatives().is_none());
    let places = batch.patches().flat_map(|patch| pairs(&u, &v).map(move |at| (patch, at)));
    for (point, (patch, (u, v))) in grid.into_vec().into_iter().zip(places) {
        let allowed = if u.fract() == 0.0 && v.fract() == 0.0 { 0.0 } else { 1e-13 };
        assert!(distance(point, patch.eval(u, v)) <= allowed, "{:?}", patch.degrees());
    }
}

#[test]
fn control_points_at_infinity_give_half_a_cylinder() {
    let net =
        [[1, 0, 0, 1], [1, 0, 2, 1], [0, 1, 0, 0], [0, 1, 0, 0], [-1, 0, 0, 1], [-1, 0, 2, 1]];
    let knots = [&[0.0, 0.0, 0.0, 1.0, 1.0, 1.0][..], &[0.0, 0.0, 1.0, 1.0]];
    let spline = NurbsSurface::homogeneous([3, 2], &net, knots).unwrap();
    let (u, v) = ([0.0, 0.2, 0.5, 0.9, 0.3], [0.25, 1.0]);
    let grid = try_grid(&shapes::spline(&spline), &GridOptions::new(&u, &v)).unwrap();
    for (&point, (u, v)) in grid.points().iter().zip(pairs(&u, &v)) {
        let (s, weight) = (1.0 - u, (1.0 - u).powi(2) + u * u);
        let expected = [(s * s - u * u) / weight, 2.0 * s * u / weight, 2.0 * v];
        assert!(distance(point, expected) < 1e-15 && distance(spline.eval(u, v), expected) < 1e-15);
    }
}

#[test]
fn a_spline_with_weights_in_only_some_spans_has_the_points_of_its_basis_sums() {
    let rng = &mut Rng::with_seed(124);
    let points: Vec<_> = (0..36).map(|_| [(); 3].map(|()| 100.0 * rng.f64())).collect();
    let weights: Vec<_> = (0..36).map(|index| if index == 0 { 3.0 } else { 1.0 }).collect();
    let knots = [0.0, 0.0, 0.0, 0.25, 0.5, 0.75, 1.0, 1.0, 1.0];
    let spline =
        NurbsSurface::rational([6, 6], &points, &weights, [&knots; 2].map(|it| &it[..])).unwrap();
    let (u, v) = (shuffled(rng, 40), shuffled(rng, 19));
    let grid = try_grid(&shapes::spline(&spline), &GridOptions::new(&u, &v)).unwrap();
    for (&point, (u, v)) in grid.points().iter().zip(pairs(&u, &v)) {
        assert!(distance(point, spline.eval(u, v)) < 1e-12);
    }
}

#[test]
fn size_and_place_do_not_matter() {
    let cases = [(0.0, 1e-290, 1e-14), (0.0, 1e290, 1e-14), (1e9, 1.0, 1e-6)];
    for ((centre, radius, allowed), repeats) in cases.into_iter().flat_map(|it| [(it, 1), (it, 9)])
    {
        let (u, v) = ([0.0, 0.7, 2.0, 3.1].repeat(repeats), [0.3, 1.0, 1.9]);
        let sphere = shapes::sphere_at(DVec3::splat(centre), radius);
        let grid = try_grid(&sphere, &GridOptions::new(&u, &v).with_derivatives(true)).unwrap();
        for (index, &point) in grid.points().iter().enumerate() {
            let outwards = (DVec3::from(point) - centre) / radius;
            assert!((outwards.length() - 1.0).abs() < allowed);
            let tangents = grid.derivatives().unwrap().map(|it| DVec3::from(it[index]) / radius);
            assert!(
                tangents.iter().all(|it| it.dot(outwards).abs() < allowed && it.length() > 0.1)
            );
        }
    }
}

#[test]
fn long_lists_give_the_formulas_values_and_the_same_bytes_with_any_threads_into_any_result() {
    let rng = &mut Rng::with_seed(123);
    let mut batch = shapes::spline(&shapes::parabolic_sheet(&[0.2, 0.5, 0.5], 0.0));
    batch.push(shapes::saddle());
    for (rows, columns) in [(45, 2100), (2100, 45)] {
        let (u, v) = (shuffled(rng, rows), shuffled(rng, columns));
        let options = GridOptions::new(&u, &v).with_derivatives(true);
        let expected = try_grid(&batch, &options).unwrap();
        let sheet = pairs(&u, &v).map(|(u, v)| dvec3(u, v, u * v * v));
        let formulas = sheet.chain(pairs(&u, &v).map(|(u, v)| dvec3(u, v, u * v)));
        assert!(formulas.zip(expected.points()).all(|(a, &b)| a.distance(b.into()) < 1e-14));
        let rounded: Vec<_> = expected.points().iter().map(|it| it.map(|x| x as f32)).collect();
        for threads in [1, 5] {
            let setup = TessellatorOptions::default().with_threads(threads);
            let mut tessellator = Tessellator::with_options(&setup).unwrap();
            let mut used = try_grid(&shapes::torus(), &GridOptions::new(&v, &v[..5])).unwrap();
            tessellator.evaluate_grid_into(&batch, &options, &mut used).unwrap();
            assert!(used == expected);
            let mut slice = vec![[f32::NAN; 3]; rounded.len()];
            let points_only = GridOptions::new(&u, &v);
            tessellator.evaluate_grid_into_slice(&batch, &points_only, &mut slice).unwrap();
            assert!(slice == rounded);
        }
    }
}

#[test]
fn no_surface_or_no_parameter_gives_no_point() {
    let count =
        |batch, u, v| try_grid(batch, &GridOptions::new(u, v)).map(|it| (it.counts(), it.len()));
    let (none, torus) = (SurfaceBatch::new(), shapes::torus());
    assert_eq!(count(&none, &[7.0], &[8.0]), Ok(([0, 1, 1], 0)));
    assert_eq!(count(&torus, &[], &[1.0]), Ok(([1, 0, 1], 0)));
    assert_eq!(count(&torus, &[1.0], &[]), Ok(([1, 1, 0], 0)));
}

#[test]
fn parameter_outside_a_domain_is_refused_with_its_place_and_the_surface() {
    let mut batch = shapes::torus();
    batch.push(shapes::saddle());
    let refusal = |u, v| try_grid(&batch, &GridOptions::new(u, v)).unwrap_err().to_string();
    assert_eq!(
        refusal(&[0.5], &[0.0, 1.0, 1.5]),
        "v number 2 is 1.5, outside the range of surface 1, 0.0 to 1.0"
    );
    assert_eq!(
        refusal(&[f64::NAN], &[0.5]),
        "u number 0 is NaN, outside the range of surface 0, 0.0 to 4.0"
    );
}

#[test]
fn limit_on_points_is_exact_comes_before_the_memory_and_leaves_an_empty_result() {
    let (batch, many) = (SurfaceBatch::from_iter(vec![shapes::saddle(); 2]), vec![0.5; 1 << 20]);
    let refused = try_grid(&batch, &GridOptions::new(&many, &many));
    assert!(matches!(refused, Err(Error::TooManyVertices { limit: 500_000_000, .. })));
    let limited = |limit| GridOptions::new(&many[..3], &many[..5]).with_max_vertices(limit);
    let mut grid = try_grid(&batch, &limited(30)).unwrap();
    let refused =
        crate::tessellator(Backend::Cpu).evaluate_grid_into(&batch, &limited(29), &mut grid);
    assert!(matches!(refused, Err(Error::TooManyVertices { limit: 29, .. })));
    assert_eq!(grid, SurfaceSamples::new());
}

#[test]
fn slice_that_cannot_hold_the_result_is_refused_and_left_alone() {
    let (options, mut slice) = (GridOptions::new(&[0.0, 1.0], &[0.5]), [[7.0_f32; 3]; 2]);
    let mut refusal = |batch: &SurfaceBatch, options: &GridOptions, room: usize| {
        let mut tessellator = crate::tessellator(Backend::Cpu);
        tessellator
            .evaluate_grid_into_slice(batch, options, &mut slice[..room])
            .unwrap_err()
            .to_string()
    };
    let (sphere, huge) = (shapes::sphere(), shapes::sphere_at(DVec3::ZERO, 1e40));
    assert_eq!(refusal(&sphere, &options, 1), "points has room for 1, and the grid has 1 × 2 × 1");
    assert!(refusal(&huge, &options, 2).contains("too large for f32"));
    assert!(refusal(&sphere, &options.with_derivatives(true), 2).starts_with("derivatives"));
    assert_eq!(slice, [[7.0; 3]; 2]);
}
