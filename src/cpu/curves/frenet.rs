//! Unit tangents and curvature on lines and on curves of a tuned shape, in `f64`, with a vertex in
//! each lane. Vertices where that is not reliable, as at a cusp, are left to the caller.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, prelude::*};

use super::vertices::interleave;
use crate::cpu::Cpu;
use crate::geometry::float::{larger, root_of_dimension};
use crate::geometry::{Batch, CurveParameter, CurveRef, Scalar, store};
use crate::simd::{Kernel, LANES, Lanes, Shape, dispatch_tuned, out_of_line};

/// Vertices whose results are held at a time, and those that one thread takes in one go.
const BLOCK: usize = 256;
const SHARE: usize = 64 * BLOCK;

/// Below this share of degree times radius, a speed has too few correct digits in `f64`.
pub(crate) const MIN_SPEED_F64: f64 = 1e-7;

/// The squares of speeds that neither underflow nor let a curvature's terms overflow.
const SQUARES: Range<f64> = 1e-250..1e250;

/// One block's values of t and its results, with room for a whole vector past the last.
struct Frames {
    parameters: [f64; BLOCK + LANES],
    tangents: [f64; 3 * (BLOCK + LANES)],
    curvature: [f64; BLOCK + LANES],
    /// The vertices that are left, counted within the block.
    left: Vec<Range<usize>>,
}

impl Cpu {
    /// Fills `tangents` and `curvature`, each of which may be empty, for a batch of dimension 2 or 3.
    /// Returns the vertices that it has left, in no order.
    pub fn frenet_frames<T: Scalar>(
        &self,
        batch: &Batch,
        parameters: &[CurveParameter],
        [mut tangents, mut curvature]: [&mut [T]; 2],
    ) -> Vec<Range<usize>> {
        let dimension = batch.dimension();
        let shares = parameters.chunks(SHARE).enumerate().map(|(index, parameters)| {
            let tangents = tangents.split_off_mut(..parameters.len() * dimension);
            let curvature = curvature.split_off_mut(..parameters.len());
            (index * SHARE, parameters, tangents.unwrap_or_default(), curvature.unwrap_or_default())
        });
        let left = Mutex::new(Vec::new());
        self.host.for_each(shares, |(first, parameters, tangents, curvature)| {
            let own = frames_of_share(self.host.level, batch, parameters, [tangents, curvature]);
            let own = own.into_iter().map(|range| first + range.start..first + range.end);
            left.lock().unwrap_or_else(PoisonError::into_inner).extend(own);
        });
        left.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// [`Cpu::frenet_frames`] on one thread.
fn frames_of_share<T: Scalar>(
    level: Level,
    batch: &Batch,
    parameters: &[CurveParameter],
    [tangents, curvature]: [&mut [T]; 2],
) -> Vec<Range<usize>> {
    let mut frames =
        Frames { parameters: [0.0; _], tangents: [0.0; _], curvature: [0.0; _], left: Vec::new() };
    let (curved, mut left) = (!curvature.is_empty(), Vec::new());
    let mut tangents = tangents.chunks_mut(BLOCK * batch.dimension());
    let mut curvature = curvature.chunks_mut(BLOCK);
    for (first, parameters) in (0..).step_by(BLOCK).zip(parameters.chunks(BLOCK)) {
        dispatch_tuned!(level, simd => frames.fill(simd, batch, parameters, curved));
        let target = tangents.next().unwrap_or_default();
        store(&frames.tangents[..target.len()], target);
        for (target, value) in
            curvature.next().unwrap_or_default().iter_mut().zip(&frames.curvature)
        {
            *target = T::round(value.clamp(-T::LARGEST, T::LARGEST));
        }
        left.extend(frames.left.drain(..).map(|range| first + range.start..first + range.end));
    }
    left
}

impl Frames {
    #[inline(always)]
    fn fill<S: Simd>(
        &mut self,
        simd: S,
        batch: &Batch,
        parameters: &[CurveParameter],
        curved: bool,
    ) {
        // The first vertex on each curve, found without a branch.
        let (mut starts, mut runs, mut last) = ([0; BLOCK + 1], 0, usize::MAX);
        for ((t, at), vertex) in self.parameters.iter_mut().zip(parameters).zip(0_u16..) {
            (*t, starts[runs]) = (at.t, vertex);
            (runs, last) = (runs + usize::from(at.curve != last), at.curve);
        }
        starts[runs] = parameters.len() as u16;
        for &[first, end] in starts[..=runs].array_windows() {
            let (vertices, index) =
                (first.into()..end.into(), parameters[usize::from(first)].curve);
            let (curve, degree) = (batch.curve_ref(index), batch.records()[index].degree.into());
            let shape =
                Shape { degree, dimension: curve.dimension, rational: curve.weights.is_some() };
            if shape.is_tuned() && curve.is_well_conditioned() {
                shape.specialise(Run { simd, curve, vertices, curved, frames: self });
            } else if degree != 1 || self.fill_straight(curve, vertices.clone()).is_none() {
                self.left.push(vertices);
            }
        }
    }

    /// Fills these vertices of a line, if it has a direction.
    #[inline(always)]
    fn fill_straight(&mut self, line: CurveRef, vertices: Range<usize>) -> Option<()> {
        let chord = line.last().iter().zip(line.first()).map(|(b, a)| b - a);
        let square =
            Some(chord.clone().map(|x| x * x).sum::<f64>()).filter(|x| SQUARES.contains(x))?;
        for vertex in vertices {
            let tangent = &mut self.tangents[vertex * line.dimension..];
            tangent.iter_mut().zip(chord.clone()).for_each(|(unit, x)| *unit = x / square.sqrt());
            self.curvature[vertex] = 0.0;
        }
        Some(())
    }
}

/// The vertices of a block that lie on one curve.
struct Run<'a, S> {
    simd: S,
    curve: CurveRef<'a>,
    vertices: Range<usize>,
    /// Whether the curvature is wanted.
    curved: bool,
    frames: &'a mut Frames,
}

impl<S: Simd> Kernel for Run<'_, S> {
    type Output = ();

    #[inline(always)]
    fn run<
        const DEGREE: usize,
        const DIMENSION: usize,
        const RATIONAL: bool,
        const VALUES: usize,
    >(
        self,
        degree: usize,
    ) {
        let Self { simd, curve, vertices, curved, frames } = self;
        out_of_line(
            simd,
            #[inline(always)]
            || {
                let (shape, mut net) =
                    (Shape::fixed::<DEGREE, DIMENSION, RATIONAL>(degree), [0.0; VALUES]);
                shape.localise(
                    curve.points,
                    curve.weights.unwrap_or_default(),
                    #[inline(always)]
                    |i, axis, value| net[i * shape.axes() + axis] = value,
                );
                let mut extent = 0.0_f64;
                for (i, x) in curve.points[..(shape.degree + 1) * DIMENSION].iter().enumerate() {
                    extent = larger(extent, (x - curve.points[i % DIMENSION]).abs());
                }
                let radius = extent * root_of_dimension(DIMENSION);
                let least = (MIN_SPEED_F64 * radius).powi(2).max(SQUARES.start);
                let (zero, n) = (Lanes::splat(simd, 0.0), shape.degree as f64);
                for first in vertices.clone().step_by(LANES) {
                    let t = Lanes::from_slice(simd, &frames.parameters[first..][..LANES]);
                    let s = Lanes::splat(simd, 1.0) - t;
                    let [velocity, bend] = shape.derivatives(
                        [s, t],
                        #[inline(always)]
                        |index| Lanes::splat(simd, net[index]),
                    );
                    let (mut square, mut tangent) = (zero, [zero; DIMENSION]);
                    for x in &velocity[..DIMENSION] {
                        square = x.mul_add(*x, square);
                    }
                    let inverse = Lanes::splat(simd, 1.0) / square.sqrt();
                    for (unit, x) in tangent.iter_mut().zip(velocity) {
                        *unit = x * inverse;
                    }
                    for (index, vector) in interleave(tangent).iter().enumerate() {
                        vector.store_slice(
                            &mut frames.tangents[first * DIMENSION + index * LANES..][..LANES],
                        );
                    }
                    if curved {
                        let across = match DIMENSION {
                            2 => tangent[0].mul_sub(bend[1], tangent[1] * bend[0]),
                            _ => shape.cross_square(&tangent, &bend).sqrt(),
                        };
                        let curvature = (across * inverse * inverse).mul_add((n - 1.0) / n, 0.0);
                        curvature.store_slice(&mut frames.curvature[first..][..LANES]);
                    }
                    let reliable =
                        (square.simd_gt(least) & square.simd_lt(SQUARES.end)).to_bitmask();
                    let own = LANES.min(vertices.end - first);
                    if (reliable.trailing_ones() as usize) < own {
                        let left = (0..own).filter(|lane| reliable >> lane & 1 == 0);
                        frames.left.extend(left.map(|lane| first + lane..first + lane + 1));
                    }
                }
            },
        );
    }
}
