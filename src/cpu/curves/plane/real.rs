//! What the plane's evaluation does differently for results of `f32` and of `f64`.

use std::sync::LazyLock;

use fearless_simd::prelude::*;
use fearless_simd::{SimdFloatElement, f32x16, f64x2, f64x4, f64x8};

use super::basis::{BasisBlock, SAMPLES};
use crate::cpu::curves::basis::{BasisTables, PlaneTables, fill_rows};
use crate::cpu::curves::single::Outline;
use crate::geometry::{CurveParameter, Scalar};

/// The processor's widest vector of `T`.
pub(crate) type Vector<S, T> = <T as SimdFloatElement>::Native<S>;

/// The blocks of basis values that one number of equal steps has.
const STEP_BLOCKS: usize = 3;

/// For each number of equal steps that is not too large, the basis at their inner vertices.
pub(crate) type StepTables<T> = [[BasisBlock<T>; STEP_BLOCKS]; STEP_BLOCKS * SAMPLES + 2];

/// A result's number type, as the element of a SIMD vector.
pub(crate) trait SimdScalar: Scalar + SimdFloatElement + From<f32> {
    /// Repeats a point across a vector: x, y, x, y and so on.
    fn pairs<S: Simd>(point: f64x2<S>) -> Vector<S, Self>;

    /// The same for each of two points.
    fn two_pairs<S: Simd>(points: f64x4<S>) -> [Vector<S, Self>; 2];

    /// Rounds as many values as a vector holds.
    fn round_all<S: Simd>(simd: S, values: &[f64]) -> Vector<S, Self>;

    /// Sixteen values, rounded to `f32`.
    fn singles<S: Simd>(simd: S, values: &[Self]) -> f32x16<S>;

    /// Rounds one point.
    fn round_pair<S: Simd>(point: f64x2<S>) -> [Self; 2];

    /// Repeats a rounded point across a vector.
    fn spread<S: Simd>(simd: S, point: [Self; 2]) -> Vector<S, Self>;

    /// The tables of degrees 2 and 3, made on first use.
    fn step_tables() -> &'static [StepTables<Self>; 2];
    fn outline(outlines: &Outlines) -> &Option<Box<Outline<Self>>>;
    fn outline_mut(outlines: &mut Outlines) -> &mut Option<Box<Outline<Self>>>;
    fn plane_tables(tables: &BasisTables) -> &PlaneTables<Self>;
    fn plane_tables_mut(tables: &mut BasisTables) -> &mut PlaneTables<Self>;
}

/// An [`Outline`] for each type, once a job has needed it.
#[derive(Default)]
pub(crate) struct Outlines {
    pub plane_f32: Option<Box<Outline<f32>>>,
    pub plane_f64: Option<Box<Outline<f64>>>,
}

fn step_tables<T: SimdScalar>() -> Box<[StepTables<T>; 2]> {
    // They are too large to be made on the stack.
    let mut tables: Box<[StepTables<T>; 2]> = bytemuck::zeroed_box();
    let (mut rows, mut basis) = (Vec::new(), Vec::new());
    for (degree, tables) in (2..).zip(&mut *tables) {
        for (steps, blocks) in (0_usize..).zip(tables) {
            let inner_end = |index| CurveParameter::step(0, index + 1, steps);
            fill_rows(&mut rows, degree, steps.saturating_sub(1), inner_end);
            super::fill(&mut basis, degree, &rows);
            blocks[..basis.len()].copy_from_slice(&basis);
        }
    }
    tables
}

macro_rules! tables {
    ($field:ident: $type:ty) => {
        #[inline(always)]
        fn step_tables() -> &'static [StepTables<Self>; 2] {
            static TABLES: LazyLock<Box<[StepTables<$type>; 2]>> = LazyLock::new(step_tables);
            &TABLES
        }

        #[inline(always)]
        fn outline(outlines: &Outlines) -> &Option<Box<Outline<Self>>> {
            &outlines.$field
        }

        #[inline(always)]
        fn outline_mut(outlines: &mut Outlines) -> &mut Option<Box<Outline<Self>>> {
            &mut outlines.$field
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

    #[inline(always)]
    fn singles<S: Simd>(simd: S, values: &[f32]) -> f32x16<S> {
        f32x16::from_slice(simd, values)
    }

    #[inline(always)]
    fn round_pair<S: Simd>(point: f64x2<S>) -> [f32; 2] {
        let rounded = point.narrow(point);
        [rounded[0], rounded[1]]
    }

    #[inline(always)]
    fn spread<S: Simd>(simd: S, point: [f32; 2]) -> S::f32s {
        S::f64s::splat(simd, bytemuck::cast(point)).bitcast()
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

    #[inline(always)]
    fn singles<S: Simd>(simd: S, values: &[f64]) -> f32x16<S> {
        f64x8::from_slice(simd, &values[..8]).narrow(f64x8::from_slice(simd, &values[8..]))
    }

    #[inline(always)]
    fn round_pair<S: Simd>(point: f64x2<S>) -> [f64; 2] {
        point.to_array()
    }

    #[inline(always)]
    fn spread<S: Simd>(simd: S, point: [f64; 2]) -> S::f64s {
        Self::pairs(f64x2::load_array(simd, point))
    }

    tables!(plane_f64: f64);
}
