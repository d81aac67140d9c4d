//! [Basis tables](crate::cpu::curves::basis) for plane curves, laid out as whole, aligned vectors.

use super::real::SimdScalar;
use crate::cpu::curves::basis::BasisRow;

/// The samples in one [`BasisBlock`].
pub(crate) const SAMPLES: usize = 16;

/// The Bernstein polynomials of the control points after the first, at [`SAMPLES`] parameters.
/// Each value stands twice, for x and for y.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
#[repr(align(64))]
pub(crate) struct BasisBlock<T>(pub [[T; 2 * SAMPLES]; 3]);

/// Sets `basis` to the values in `rows`, for a degree up to 3. There is always at least one block.
pub(crate) fn fill<T: SimdScalar>(
    basis: &mut Vec<BasisBlock<T>>,
    degree: usize,
    rows: &[BasisRow],
) {
    basis.clear();
    basis.resize((rows.len() / (degree + 1)).max(1), BasisBlock::default());
    for (block, rows) in basis.iter_mut().zip(rows.chunks_exact(degree + 1)) {
        for (pairs, BasisRow(values)) in block.0.iter_mut().zip(&rows[1..]) {
            *pairs = std::array::from_fn(|i| T::round(values[i / 2]));
        }
    }
}
