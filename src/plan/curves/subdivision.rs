//! Subdivides curves that a back end cannot take as they are into pieces that it can.
//!
//! An ill-conditioned curve, whose weights differ widely or change sign, is halved until they are
//! positive and alike. Before each halving it is reparametrised so that both ends weigh the same;
//! that keeps the shape, and puts the split near its middle. A curve whose rounding bound is too
//! large for `f32` is halved until it is not, or until its pieces are straight enough to be squeezed.
//!
//! Method: docs/tolerance.md, "Curves that are subdivided first".

use super::ShaderCurve;
use crate::error::Error;
use crate::geometry::fault::check_finite;
use crate::geometry::float::{largest, norm, unit_scale};
use crate::geometry::rounding::{UNIT_F32, UNIT_F64};
use crate::geometry::{Batch, CurveError, CurveParameter, CurveRef, Fault, Homogeneous};
use crate::interrupt::checkpoint;

/// Once a curve is subdivided anyway, it is halved until its weights are within this ratio.
const WEIGHT_RATIO: f64 = 8.0;

/// No `f64` can be halved more often.
const MAX_DEPTH: u32 = 1100;

/// When a curve or a piece needs no further halving.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Criteria {
    /// The largest [`CurveRef::rounding_bound`] that a curve may have. Its pieces may have twice
    /// that, since each further split wastes half a segment and gains less than the one before.
    pub rounding_bound: f64,
    /// The tolerance that the pieces will be flattened to. A piece within a quarter of it from its
    /// chord may become that line. With `None`, lines must meet the rounding bound too, since points
    /// between their ends are then wanted.
    pub tolerance: Option<f64>,
}

impl Criteria {
    /// Whether a curve, or its part after `depth` halvings, meets the rounding bound. Under a
    /// tolerance it may do so squeezed, and all that it then loses counts as rounding.
    fn is_precise(&self, curve: CurveRef, depth: u32) -> bool {
        let most = self.rounding_bound * if depth == 0 { 1.0 } else { 2.0 };
        let suits = |tolerance: f64| {
            curve.degree() < 2
                || tolerance - ShaderCurve::new(curve, tolerance).limit <= UNIT_F32 * most
        };
        curve.rounding_bound() <= most || self.tolerance.is_some_and(suits)
    }
}

/// The curve's (s, t) at a piece's two ends, not normalised: (1 − τ)·first + τ·second is the
/// curve's parameter at the piece's τ.
type Ends = [[f64; 2]; 2];

/// Which part of which original curve a piece is.
struct Origin {
    piece: usize,
    curve: usize,
    ends: Ends,
}

/// A copy of a batch in which some curves are replaced by their pieces.
pub(crate) struct Subdivision {
    /// The same paths as the original's.
    pub batch: Batch,
    /// Only for the pieces of curves that were subdivided, in order.
    origins: Vec<Origin>,
    /// How far rounding may have moved a piece off its curve.
    pub error: f64,
    /// The largest rounding bound of a piece of an ill-conditioned curve.
    pub ill_conditioned_bound: f64,
}

/// A part of a curve after `depth` halvings. Each control point has a row: w·(P − P₀), bounds on
/// the sizes of that and of w before cancellation, and w.
struct Part {
    rows: Homogeneous,
    ends: Ends,
    depth: u32,
}

impl Subdivision {
    /// Subdivides the ill-conditioned curves. `None` if there are none.
    pub fn of_ill_conditioned(batch: &Batch) -> Result<Option<Self>, Error> {
        let criteria = Criteria { rounding_bound: f64::INFINITY, tolerance: None };
        batch.stats().ill_conditioned.then(|| Self::new(batch, criteria)).transpose()
    }

    pub fn new(batch: &Batch, criteria: Criteria) -> Result<Self, Error> {
        let empty = Batch::new(batch.dimension())?;
        let mut pieces =
            Self { batch: empty, origins: Vec::new(), error: 0.0, ill_conditioned_bound: 0.0 };
        for (index, record) in batch.records().iter().enumerate() {
            let curve = batch.curve_ref(index);
            if record.starts_path {
                pieces.batch.move_to(curve.first())?;
            }
            let added = pieces.add(index, curve, criteria);
            added.map_err(|fault| CurveError { curve: index, fault })?;
        }
        Ok(pieces)
    }

    /// Converts a parameter on a piece to the parameter on the original curve.
    pub fn origin_of(&self, parameter: CurveParameter) -> CurveParameter {
        let count = self.origins.partition_point(|origin| origin.piece <= parameter.curve);
        match self.origins[..count].last() {
            Some(&Origin { piece, curve, ends: [from, to] }) if piece == parameter.curve => {
                let [s, t] = [0, 1].map(|i| parameter.s * from[i] + parameter.t * to[i]);
                CurveParameter { curve, s: s / (s + t), t: t / (s + t) }
            }
            Some(&Origin { piece, curve, .. }) => {
                CurveParameter { curve: curve + (parameter.curve - piece), ..parameter }
            }
            None => parameter,
        }
    }

    /// Appends curve `index` of the original batch, whole or in pieces.
    fn add(&mut self, index: usize, curve: CurveRef, criteria: Criteria) -> Result<(), Fault> {
        checkpoint();
        if curve.is_well_conditioned() && criteria.is_precise(curve, 0) {
            return self.batch.join(curve);
        }
        let (dimension, scale) = (curve.dimension, unit_scale(curve.homogeneous_size()));
        let (rows, ends) = (curve.to_homogeneous_with_sizes(scale), [[1.0, 0.0], [0.0, 1.0]]);
        let (mut parts, mut points) = (vec![Part { rows, ends, depth: 0 }], Vec::new());
        while let Some(mut part) = parts.pop() {
            if part.depth > MAX_DEPTH {
                return Err(Fault::Pole);
            }
            part.balance();
            let weights: Vec<f64> = part.rows.weights().collect();
            if weights.iter().all(|weight| *weight > 0.0) {
                let error = part.project(scale, &mut points);
                let weights = curve.weights.and(Some(&weights[..]));
                let origin = curve.first().iter().cycle();
                points.iter_mut().zip(origin).for_each(|(x, origin)| *x += origin);
                if parts.is_empty() {
                    let last = points.len() - dimension;
                    points[last..].copy_from_slice(curve.last());
                }
                // The piece is judged as it is stored, so that a back end finds the same.
                let piece = CurveRef { dimension, points: &points, weights };
                let most = largest(part.rows.weights());
                let ready = part.rows.weights().all(|w| w * WEIGHT_RATIO >= most)
                    && criteria.is_precise(piece, part.depth);
                let flat = !ready && criteria.tolerance.is_some_and(|it| is_flat(piece, it / 4.0));
                if (ready || flat) && error.is_finite() {
                    if !curve.is_well_conditioned() {
                        let bound = piece.rounding_bound();
                        self.ill_conditioned_bound = self.ill_conditioned_bound.max(bound);
                    }
                    if flat {
                        points.drain(dimension..points.len() - dimension);
                    }
                    check_finite(&points)?;
                    let storing =
                        UNIT_F64 * largest(points.iter().copied()) * (dimension as f64).sqrt();
                    self.error = self.error.max(error + storing);
                    let weights = weights.filter(|_| !flat);
                    let piece = self.batch.curve_count();
                    self.origins.push(Origin { piece, curve: index, ends: part.ends });
                    self.batch.join(CurveRef { dimension, points: &points, weights })?;
                    continue;
                }
            }
            parts.extend(part.halve().into_iter().rev());
        }
        Ok(())
    }
}

impl Part {
    /// Evens out the end weights: multiplies row i by ρⁱ, and all rows by one factor. Both are
    /// powers of two, so nothing rounds.
    fn balance(&mut self) {
        let (stride, degree) = (self.rows.counts[1], self.rows.degree());
        let first = self.rows.values[stride - 1];
        let last = self.rows.values[(degree + 1) * stride - 1];
        let ratio = 2f64.powi(((first.log2() - last.log2()) / degree as f64).round() as i32);
        let mut factor = 1.0;
        for row in self.rows.values.chunks_exact_mut(stride) {
            row.iter_mut().for_each(|value| *value *= factor);
            factor *= ratio;
        }
        let scale = unit_scale(largest(self.rows.weights()));
        self.rows.values.iter_mut().for_each(|value| *value *= scale);
        self.ends[1] = self.ends[1].map(|value| value * ratio);
        let scale = unit_scale(largest(self.ends.as_flattened().iter().copied()));
        self.ends = self.ends.map(|end| end.map(|value| value * scale));
    }

    fn halve(&self) -> [Self; 2] {
        let [from, to] = self.ends;
        let middle = [0, 1].map(|i| f64::midpoint(from[i], to[i]));
        let [left, right] = self.rows.split(0, 0.5);
        let half = |rows, ends| Self { rows, ends, depth: self.depth + 1 };
        [half(left, [from, middle]), half(right, [middle, to])]
    }

    /// Sets `points` to the control points P − P₀, and returns a bound on their rounding error.
    fn project(&self, scale: f64, points: &mut Vec<f64>) -> f64 {
        let dimension = self.rows.counts[1] - 3;
        points.clear();
        for row in self.rows.rows() {
            points.extend(row[..dimension].iter().map(|x| x / row[dimension + 2] / scale));
        }
        let radius =
            largest(points.chunks_exact(dimension).map(|point| norm(point.iter().copied())));
        let size = |row: &[f64]| {
            (row[dimension] / scale + radius * row[dimension + 1]) / row[dimension + 2]
        };
        let roundings = (self.rows.degree() as u32 * self.depth + 4) as f64;
        roundings * UNIT_F64 * largest(self.rows.rows().map(size))
    }
}

/// Whether every control point is within `flatness` of the chord.
fn is_flat(curve: CurveRef, flatness: f64) -> bool {
    let chord = curve.last().iter().zip(curve.first()).map(|(b, a)| b - a);
    let length = norm(chord.clone());
    let direction = chord.map(|x| if length > 0.0 { x / length } else { 0.0 });
    curve.points.chunks_exact(curve.dimension).all(|point| {
        let offset = point.iter().zip(curve.first()).map(|(p, a)| p - a).zip(direction.clone());
        let foot = offset.clone().map(|(p, d)| p * d).sum::<f64>().max(0.0).min(length);
        norm(offset.map(|(p, d)| p - foot * d)) <= flatness
    })
}
