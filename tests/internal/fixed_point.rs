//! The operations of `shaders/include/fixed.wgsl` err by no more than the proofs count for them.

use fastrand::Rng;

use super::one_shader;
use crate::gpu::runtime::Source;

const ONE: i32 = 1 << 30;
const RANGE: i32 = 1 << 29;

/// For each pair (a, b), the value of this `i32` expression.
fn results(expression: &str, pairs: &[[i32; 2]]) -> impl Iterator<Item = ([i32; 2], i32)> {
    let main = format!(
        "@group(0) @binding(0) var<storage, read_write> pairs: array<vec2i>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {{
            let a = pairs[id.x].x;
            let b = pairs[id.x].y;
            pairs[id.x].x = {expression};
        }}"
    );
    let text = Source::new("include/fixed.wgsl").text([1, 1]) + &main;
    let found = one_shader::run(text, pairs, pairs.len() as u32);
    pairs.iter().copied().zip(found.into_iter().map(|[result, _]| result))
}

/// A number from 0 to `most`, often at an end or with its low half all ones.
fn up_to(rng: &mut Rng, most: i32) -> i32 {
    let any = rng.i32(0..=most);
    [0, most, (any | 0x7fff).min(most), any >> rng.u32(..30), any, any][rng.usize(..6)]
}

#[test]
fn a_product_is_off_by_less_than_one_and_exact_for_the_fractions_0_and_1() {
    let rng = &mut Rng::with_seed(80);
    let pairs = [(); 20_000].map(|()| [up_to(rng, ONE) * rng.i32(-1..=1), up_to(rng, ONE)]);
    for ([value, fraction], found) in results("scaled(vec4(a), vec4(b)).x", &pairs) {
        let error = i64::from(found) * i64::from(ONE) - i64::from(value) * i64::from(fraction);
        let most = if fraction % ONE == 0 { 0 } else { ONE - 1 };
        assert!(error.abs() <= most.into(), "{value} times {fraction} gave {found}");
    }
}

#[test]
fn a_fraction_is_rounded_down() {
    let rng = &mut Rng::with_seed(81);
    let pairs = [(); 20_000].map(|()| {
        let whole = up_to(rng, 1 << 24).max(1);
        [up_to(rng, whole), whole]
    });
    for ([part, whole], found) in results("fraction_of(u32(a), u32(b))", &pairs) {
        assert_eq!(i64::from(found), i64::from(part) * i64::from(ONE) / i64::from(whole));
    }
}

#[test]
fn the_homogeneous_divide_is_off_by_less_than_four_over_the_weight() {
    let rng = &mut Rng::with_seed(82);
    let pairs = [(); 20_000].map(|()| {
        let weight = up_to(rng, RANGE).max(1);
        [up_to(rng, weight) * rng.i32(-1..=1), weight]
    });
    for ([product, weight], found) in results("divided(vec4(a, a, a, b)).x", &pairs) {
        let error = i64::from(found) * i64::from(weight) - i64::from(product) * i64::from(RANGE);
        assert!(error.abs() < 4 * i64::from(RANGE), "{product} over {weight} gave {found}");
    }
}
