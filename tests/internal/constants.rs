//! The rounding constants that the proofs state are those that the code uses.

use crate::geometry::rounding::{
    OF_FRAME, OF_LOCAL_DIFFERENCE, of_certificate, of_fixed_cut, of_fixed_part, of_fixed_patch,
    of_fixed_vertex, of_tile, of_vertex,
};

fn assert_states(page: &str, statements: &[String]) {
    let words = page.split_whitespace().collect::<Vec<_>>().join(" ");
    for statement in statements {
        assert!(words.contains(statement), "the page does not say {statement:?}");
    }
}

/// The factor of the degree in a bound, and its constant.
fn linear(bound: impl Fn(usize) -> f64) -> [f64; 2] {
    [bound(1) - bound(0), bound(0)]
}

#[test]
fn the_proof_for_curves_states_the_constants_of_the_code() {
    let [factor, constant] = linear(|n| of_vertex(n, false));
    let [cut, cut_constant] =
        linear(|n| (of_certificate(n, 0, false) - of_vertex(n, false) - 24.0) / 2.0);
    let statements = [
        format!("V = {factor}n + {constant}"),
        format!("C = {cut}n + {cut_constant}"),
        format!("twice that, + {}", of_vertex(5, true) - 2.0 * of_vertex(5, false)),
        format!("the allowance is {} u·R", of_certificate(3, 2, false)),
        format!("a further {OF_FRAME} u·R"),
        format!("adds {OF_LOCAL_DIFFERENCE} u·R"),
    ];
    assert_states(include_str!("../../docs/tolerance.md"), &statements);
}

#[test]
fn the_proof_for_curves_under_a_camera_states_the_constants_of_the_code() {
    let row = |bound: fn(usize, bool) -> f64| {
        let cells = [false, true].map(|rational| match linear(|n| bound(n, rational)) {
            [1.0, constant] => format!("(n + {constant}) b"),
            [factor, constant] => format!("({factor}n + {constant}) b"),
        });
        cells.join(" | ")
    };
    let [polynomial, rational] = [false, true].map(of_fixed_part);
    let statements = [
        format!("C | {}", row(of_fixed_cut)),
        format!("V | {}", row(of_fixed_vertex)),
        format!("{rational} u times the part's radius, or {polynomial} u"),
    ];
    assert_states(include_str!("../../docs/camera.md"), &statements);
}

#[test]
fn the_proof_for_surfaces_under_a_camera_states_the_constants_of_the_code() {
    for [m, n] in [[1, 1], [3, 2], [64, 9]] {
        let (q, c, v) = (3, 3 * (m + n) + 1, (m + 1) * (m + 2) / 2 + (n + 1) * (n + 2) / 2);
        let sum = (3 * q + 2 * c + v) as f64;
        assert_eq!([false, true].map(|it| of_fixed_patch([m, n], it)), [sum, 2.0 * sum + 4.0]);
    }
    let statements = [
        "q = 3".into(),
        "c = 3(m + n) + 1".into(),
        "v = (m + 1)(m + 2) / 2 + (n + 1)(n + 2) / 2".into(),
        "3q + 2c + v; for a rational patch it is twice that, plus 4".into(),
        format!("{} ε of the tile's radius, or {} ε", of_tile(false), of_tile(true)),
    ];
    assert_states(include_str!("../../docs/camera.md"), &statements);
}

#[test]
fn the_proof_for_surfaces_states_the_constants_of_the_code() {
    let statements = [false, true].map(|rational| {
        let [factor, constant] = linear(|n| of_vertex(n, rational));
        format!("κ ({factor}(m + n) + {constant})")
    });
    assert_states(include_str!("../../docs/surfaces.md"), &statements);
}
