//! What the plane's evaluation does differently for results of `f32` and of `f64`.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{SimdFloatElement, f64x2, f64x4};

use super::basis::BasisBlock;
use crate::cpu::curves::basis::{BasisTables, PlaneTables, fill_rows};
use crate::geometry::{CurveParameter, Scalar};

/// The processor's widest vector of `T`.
pub(crate) type Vector<S, T> = <T as SimdFloatElement>::Native<S>;

/// Up to this many equal steps have a table.
const TABLED_STEPS: usize = 49;

/// The basis at the inner vertices of one number of equal steps, for degrees 2 and 3.
pub(crate) type StepTable<T> = [Vec<BasisBlock<T>>; 2];

/// A result's number type, as the element of a SIMD vector.
pub(crate) trait SimdScalar: Scalar + SimdFloatElement + From<f32> {
    /// Repeats a point across a vector: x, y, x, y and so on.
    fn pairs<S: Simd>(point: f64x2<S>) -> Vector<S, Self>;

    /// The same for each of two points.
    fn two_pairs<S: Simd>(points: f64x4<S>) -> [Vector<S, Self>; 2];

    /// Rounds as many values as a vector holds.
    fn round_all<S: Simd>(simd: S, values: &[f64]) -> Vector<S, Self>;

    /// The table for each number of steps up to [`TABLED_STEPS`], made on first use.
    fn step_tables() -> &'static [StepTable<Self>];
    fn plane_tables(tables: &BasisTables) -> &PlaneTables<Self>;
    fn plane_tables_mut(tables: &mut BasisTables) -> &mut PlaneTables<Self>;
}

fn step_tables<T: SimdScalar>() -> Vec<StepTable<T>> {
    let table = |degree: usize, steps: usize| {
        let (mut rows, mut basis) = (Vec::new(), Vec::new());
        let inner_end = |index| CurveParameter::step(0, index + 1, steps);
        fill_rows(&mut rows, degree, steps.saturating_sub(1), inner_end);
        super::fill(&mut basis, degree, &rows);
        basis
    };
    (0..=TABLED_STEPS).map(|steps| [table(2, steps), table(3, steps)]).collect()
}

macro_rules! tables {
    ($field:ident: $type:ty) => {
        fn step_tables() -> &'static [StepTable<Self>] {
            static TABLES: LazyLock<Vec<StepTable<$type>>> = LazyLock::new(step_tables);
            &TABLES
        }

        fn plane_tables(tables: &BasisTables) -> &PlaneTables<Self> {
            &tables.$field
        }

        fn plane_tables_mut(tables: &mut BasisTables) -> &mut PlaneTables<Self> {
            &mut tables.$field
        }
    };
}

impl SimdScalar for f32 {
    #[inline(always)]
    fn pairs<S: Simd>(point: f64x2<S>) -> S::f32s {
        S::f32s::block_splat(point.narrow(point))
    }

    #[inline(always)]
    fn round_all<S: Simd>(simd: S, values: &[f64]) -> S::f32s {
        let (low, high) = values.split_at(S::f64s::LEN);
        S::f64s::from_slice(simd, low).narrow(S::f64s::from_slice(simd, high))
    }

    #[inline(always)]
    fn two_pairs<S: Simd>(points: f64x4<S>) -> [S::f32s; 2] {
        // Both are rounded at once, and a pair of f32 is then spread as the bits of one f64.
        let (low, high) = points.split();
        let [a, b] = *low.narrow(high).bitcast::<f64x2<S>>();
        [S::f64s::splat(points.simd, a).bitcast(), S::f64s::splat(points.simd, b).bitcast()]
    }

    tables!(plane_f32: f32);
}

impl SimdScalar for f64 {
    #[inline(always)]
    fn pairs<S: Simd>(point: f64x2<S>) -> S::f64s {
        S::f64s::block_splat(point)
    }

    #[inline(always)]
    fn round_all<S: Simd>(simd: S, values: &[f64]) -> S::f64s {
        S::f64s::from_slice(simd, values)
    }

    #[inline(always)]
    fn two_pairs<S: Simd>(points: f64x4<S>) -> [S::f64s; 2] {
        let (a, b) = points.split();
        [Self::pairs(a), Self::pairs(b)]
    }

    tables!(plane_f64: f64);
}
