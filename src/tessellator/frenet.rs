//! Unit tangents and curvature at the vertices.
//!
//! Both come from a back end's first and second derivatives. Where those are unreliable, as at a
//! cusp or on an ill-conditioned curve, they come from the control polygon split at the vertex.

use super::backends::Engine;
use crate::cpu::curves::frenet::MIN_SPEED_F64;
use crate::error::{Error, try_grow};
use crate::geometry::float::{norm, unit_scale};
use crate::geometry::rounding::UNIT_F64;
use crate::geometry::{Batch, CurveParameter, CurveRef, MAX_DIMENSION, Scalar, store};
use crate::plan::curves::Schedule;

/// Vertices whose derivatives are held at one time.
const BLOCK: usize = 1 << 18;

/// Below this share of degree times radius, a speed has too few correct digits in `f32`.
const MIN_SPEED_F32: f64 = 4e-3;

/// The unit tangent and the curvature at one point. Only a plane curve's curvature has a sign.
struct Frenet {
    tangent: [f64; MAX_DIMENSION],
    curvature: f64,
}

impl Engine<'_> {
    /// Fills the tangents and the curvature, as far as they are wanted. Returns whether some tangent
    /// is zero.
    pub(super) async fn add_tangents_and_curvature<T: Scalar>(
        &mut self,
        batch: &Batch,
        parameters: &[CurveParameter],
        [tangents, curvature]: [Option<&mut Vec<T>>; 2],
    ) -> Result<bool, Error> {
        fn sized<T: Scalar>(list: Option<&mut Vec<T>>, length: usize) -> Result<&mut [T], Error> {
            list.map_or(Ok(&mut []), |list| try_grow(list, length).map(|()| &mut list[..]))
        }
        let (count, dimension) = (parameters.len(), batch.dimension());
        let mut wanted = [sized(tangents, count * dimension)?, sized(curvature, count)?];
        if wanted.iter().all(|list| list.is_empty()) {
            return Ok(false);
        }
        let mut left = match (&self.gpu, dimension) {
            (None, 2 | 3) => {
                self.cpu.frenet_frames(batch, parameters, wanted.each_mut().map(|list| &mut **list))
            }
            _ => vec![0..count; 1],
        };
        left.sort_unstable_by_key(|range| range.start);
        let mut vertices = left.iter().cloned().flatten().peekable();
        let mut any_zero = false;
        while vertices.peek().is_some() {
            let block: Vec<_> = vertices.by_ref().take(BLOCK).collect();
            any_zero |= self.fill_frames(batch, parameters, &block, &mut wanted).await?;
        }
        Ok(any_zero)
    }

    /// Fills these vertices, on any curves, from the back end's derivatives. Returns whether some
    /// tangent is zero.
    async fn fill_frames<T: Scalar>(
        &mut self,
        batch: &Batch,
        parameters: &[CurveParameter],
        vertices: &[usize],
        [tangents, curvature]: &mut [&mut [T]; 2],
    ) -> Result<bool, Error> {
        let parameters: Vec<_> = vertices.iter().map(|&vertex| parameters[vertex]).collect();
        let (schedule, dimension) = (Schedule::of_pairs(batch, &parameters), batch.dimension());
        let share = if self.gpu.is_some() { MIN_SPEED_F32 } else { MIN_SPEED_F64 };
        let mut jets = [(); 3].map(|()| vec![0.0; parameters.len() * dimension]);
        self.evaluate(&schedule, jets.each_mut().map(|all| &mut all[..])).await?;
        let mut any_zero = false;
        for run in schedule.runs(0..parameters.len()) {
            let curve = batch.curve_ref(run.curve);
            let min_speed = share * curve.degree() as f64 * curve.radius();
            let min_speed = if curve.is_well_conditioned() { min_speed } else { f64::INFINITY };
            for index in run.samples {
                let [_, first, second] =
                    jets.each_ref().map(|all| &all[index * dimension..][..dimension]);
                let finite = first.iter().chain(second).all(|x: &f64| x.abs() < 1e300);
                let frame = if finite && norm(first.iter().copied()) > min_speed {
                    Frenet::of(first, second, 1.0)
                } else {
                    Frenet::by_splitting(curve, parameters[index])
                };
                any_zero |= frame.tangent == [0.0; _];
                if !tangents.is_empty() {
                    store(
                        &frame.tangent[..dimension],
                        &mut tangents[vertices[index] * dimension..],
                    );
                }
                if let Some(target) = curvature.get_mut(vertices[index]) {
                    *target = T::round(frame.curvature.clamp(-T::LARGEST, T::LARGEST));
                }
            }
        }
        Ok(any_zero)
    }
}

/// Replaces each zero tangent of a polyline, from a curve that is a single point, by the tangent
/// before it, or at the start by the first that is not zero.
pub(super) fn fill_zero_tangents<T: Scalar>(tangents: &mut [T], dimension: usize) {
    let is_zero = |tangent: &[T]| tangent.iter().all(|x| *x == T::default());
    let Some(mut known) = tangents.chunks_exact(dimension).position(|tangent| !is_zero(tangent))
    else {
        return;
    };
    for vertex in 0..tangents.len() / dimension {
        if is_zero(&tangents[vertex * dimension..][..dimension]) {
            tangents.copy_within(known * dimension..(known + 1) * dimension, vertex * dimension);
        }
        known = vertex;
    }
}

impl Frenet {
    /// From the first derivative `first` and the second derivative `factor`·`second`.
    fn of(first: &[f64], second: &[f64], factor: f64) -> Self {
        let (speed, mut tangent) = (norm(first.iter().copied()), [0.0; MAX_DIMENSION]);
        tangent.iter_mut().zip(first).for_each(|(unit, x)| *unit = x / speed);
        let across = if let [x, y] = second {
            tangent[0] * y - tangent[1] * x
        } else {
            let along: f64 = second.iter().zip(tangent).map(|(x, unit)| x * unit).sum();
            norm(second.iter().zip(tangent).map(|(x, unit)| x - along * unit))
        };
        let curvature = if across == 0.0 { 0.0 } else { across / speed * (factor / speed) };
        Self { tangent, curvature }
    }

    /// Splits the curve at `parameter` and reads the control polygon of the longer part. Its first
    /// control point that is not the vertex gives the tangent, even where the speed is zero.
    fn by_splitting(curve: CurveRef, parameter: CurveParameter) -> Self {
        let (dimension, degree) = (curve.dimension, curve.degree());
        let scale = unit_scale(curve.homogeneous_size());
        let backwards = parameter.t > parameter.s;
        // A row holds w·(P − P₀), bounds on the sizes of that and of w before cancellation, and w.
        let mut rows = curve.to_homogeneous_with_sizes(scale);
        if backwards {
            rows.values = rows.rows().rev().flatten().copied().collect();
        }
        let [_, half] = rows.split(0, parameter.t.min(parameter.s));
        let (start, weight) = (&half.values[..dimension], half.values[dimension + 2]);
        let (point_size, weight_size) = (half.values[dimension], half.values[dimension + 1]);
        let distance = (point_size + norm(start.iter().copied()) * weight_size / weight) / weight;
        // The offset of a control point from the vertex, times its weight.
        let leg = |row: &[f64]| -> Vec<f64> {
            row.iter()
                .zip(start)
                .map(|(x, start)| x - start / weight * row[dimension + 2])
                .collect()
        };
        let noise = |row: &[f64]| {
            8.0 * degree as f64 * UNIT_F64 * (row[dimension] + distance * row[dimension + 1])
        };
        let moved = half.rows().position(|row| norm(leg(row).into_iter()) > noise(row));
        let Some(index) = moved else { return Self { tangent: [0.0; _], curvature: 0.0 } };
        let mut legs = half.rows().skip(index).map(leg);
        let mut first = legs.next().unwrap_or_default();
        first.iter_mut().for_each(|x| *x = if backwards { -*x } else { *x });
        let second = legs.next().filter(|_| index == 1).unwrap_or_else(|| vec![0.0; dimension]);
        let mut frame = Self::of(&first, &second, weight * (degree - 1) as f64 / degree as f64);
        frame.curvature *= scale;
        frame
    }
}
