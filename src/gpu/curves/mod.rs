//! Curves on the GPU. `evaluate` gives points at known parameters and `flatten` keeps a tolerance,
//! both for a host that reads the vertices back. A frame uses the same `stages` and `groups`.

pub(crate) mod chunk;
mod evaluate;
mod flatten;
pub(crate) mod groups;
pub(crate) mod shape;
pub(crate) mod slices;
pub(crate) mod stages;
pub(super) mod wgsl;

use crate::cpu::curves::plane::real::SimdScalar;

/// Fills `target` with the GPU's local points, which lie `stride` values apart in `values`, taken
/// back to the input's scale and origin.
#[inline]
fn restore<T: SimdScalar>(
    values: &[f32],
    stride: usize,
    unscale: f64,
    origin: &[f64],
    target: &mut [T],
) {
    let restored = |value: f32, origin: f64| T::round(f64::from(value) * unscale + origin);
    if let (2, &[x, y]) = (stride, origin) {
        for (point, value) in target.as_chunks_mut().0.iter_mut().zip(values.as_chunks::<2>().0) {
            *point = [restored(value[0], x), restored(value[1], y)];
        }
        return;
    }
    for (point, values) in target.chunks_exact_mut(origin.len()).zip(values.chunks(stride)) {
        for ((x, value), origin) in point.iter_mut().zip(values).zip(origin) {
            *x = restored(*value, *origin);
        }
    }
}
