//! Cuts paths into dashes, by arc length.

use std::ops::Range;

use super::EditError;
use crate::geometry::{Batch, Curve, CurveParameter, CurveRef, Fault};
use crate::plan::Host;
use crate::plan::curves::Subdivision;

/// Lengths are measured to about this share, so a dash that ends so near a joint ends on it.
const PRECISION: f64 = 1e-9;

/// The distances along a path at which a dash starts and ends. They are equal for a dot.
pub(crate) type Dash = [f64; 2];

/// Dashes that repeat.
pub(crate) struct DashPattern {
    /// Those of one period, in order and apart.
    dashes: Vec<Dash>,
    period: f64,
}

impl DashPattern {
    /// The pattern of these lengths, each with whether it is drawn. `None` if it has no gap.
    pub fn new(lengths: impl Iterator<Item = (f64, bool)>) -> Option<Self> {
        let (mut pattern, mut has_gap) = (Self { dashes: Vec::new(), period: 0.0 }, false);
        for (length, is_drawn) in lengths {
            let start = pattern.period;
            pattern.period += length;
            match is_drawn {
                true => add(&mut pattern.dashes, [start, pattern.period], 0.0),
                false => has_gap |= length > 0.0,
            }
        }
        (has_gap && pattern.period.is_finite()).then_some(pattern)
    }

    /// At least how many dashes a path of this length gets.
    pub fn least_count(&self, length: f64) -> u64 {
        let wraps = self.dashes.first().is_some_and(|first| first[0] == 0.0)
            && self.dashes.last().is_some_and(|last| last[1] == self.period);
        let periods = (length / self.period - 2.0) as u64;
        periods.saturating_mul(self.dashes.len() as u64 - u64::from(wraps && self.dashes.len() > 1))
    }

    /// Whether a whole period fits into this length.
    pub fn fits_into(&self, length: f64) -> bool {
        self.periods_in(length) >= 1.0
    }

    fn periods_in(&self, length: f64) -> f64 {
        (length / self.period * (1.0 + PRECISION)).floor()
    }

    /// Whether a path of this length, which starts `offset` into the pattern, is all one dash.
    pub fn covers(&self, length: f64, offset: f64) -> bool {
        let mut dashes = Vec::new();
        if !self.fits_into(length) {
            self.lay([0.0, length], offset, &mut dashes);
        }
        matches!(dashes[..], [[0.0, end]] if end >= length * (1.0 - PRECISION))
    }

    /// Adds the dashes from `start` to `end` of a path, where `start` lies `offset` into the pattern.
    pub fn lay(&self, [start, end]: [f64; 2], offset: f64, dashes: &mut Vec<Dash>) {
        let (origin, slack) = (start - offset.rem_euclid(self.period), PRECISION * end);
        let passed = self.dashes.partition_point(|dash| origin + dash[1] < start);
        let periods = (0..u64::MAX).take_while(|_| !self.dashes.is_empty());
        let all = periods.flat_map(|index| {
            let origin = origin + index as f64 * self.period;
            self.dashes.iter().map(move |dash| dash.map(|distance| origin + distance))
        });
        for [from, to] in all.skip(passed).take_while(|dash| dash[0] <= end + slack) {
            let cut = [from, to].map(|distance| distance.clamp(start, end));
            // A dash that only touches the path would leave a speck.
            if cut[1] - cut[0] > slack || from == to || start == end {
                add(dashes, cut, slack.min(PRECISION * self.period));
            }
        }
    }

    /// Adds the dashes from `start` to `end` as CAD programs do: whole periods in the middle, and at
    /// each end a dash of half the first and half of what is left over. Less than a period is solid.
    pub fn fit(&self, [start, end]: [f64; 2], dashes: &mut Vec<Dash>) {
        let periods = self.periods_in(end - start);
        let (Some(first), 1.0..) = (self.dashes.first(), periods) else {
            return add(dashes, [start, end], 0.0);
        };
        let margin = (end - start - periods * self.period).max(0.0) / 2.0;
        let slack = PRECISION * self.period;
        add(dashes, [start, start + margin], 0.0);
        let mut middle = Vec::new();
        self.lay([start + margin, end - margin], f64::midpoint(first[0], first[1]), &mut middle);
        middle.into_iter().chain([[end - margin, end]]).for_each(|dash| add(dashes, dash, slack));
    }
}

/// Adds a dash, or lengthens the last one if the gap between them is at most `slack`.
fn add(dashes: &mut Vec<Dash>, dash: Dash, slack: f64) {
    match dashes.last_mut() {
        Some(last) if dash[0] - last[1] <= slack => last[1] = last[1].max(dash[1]),
        _ => dashes.push(dash),
    }
}

/// The arc lengths along the paths of a batch.
pub(crate) struct Ruler<'a> {
    batch: &'a Batch,
    host: Host,
    /// The batch with its ill-conditioned curves cut into pieces, if it has any.
    subdivision: Option<Subdivision>,
    piece_lengths: Vec<f64>,
    curve_lengths: Vec<f64>,
}

impl<'a> Ruler<'a> {
    pub fn new(batch: &'a Batch) -> Result<Self, EditError> {
        let host = Host::new(Some(1)).map_err(EditError::Length)?;
        let subdivision = Subdivision::of_ill_conditioned(batch).map_err(EditError::Length)?;
        let piece_lengths = host.arc_lengths(subdivision.as_ref().map_or(batch, |it| &it.batch));
        let curve_lengths = vec![0.0; batch.curve_count()];
        let mut ruler = Self { batch, host, subdivision, piece_lengths, curve_lengths };
        for piece in 0..ruler.piece_lengths.len() {
            let curve = ruler.on_curve(CurveParameter::new(piece, 0.5)).curve;
            ruler.curve_lengths[curve] += ruler.piece_lengths[piece];
        }
        Ok(ruler)
    }

    fn on_curve(&self, on_piece: CurveParameter) -> CurveParameter {
        self.subdivision.as_ref().map_or(on_piece, |pieces| pieces.origin_of(on_piece))
    }

    pub fn length(&self, curves: Range<usize>) -> f64 {
        self.curve_lengths[curves].iter().sum()
    }

    /// Adds the `dashes` of a path to `out`. They are cut from `image`, which is the measured batch or
    /// an affine image of it. On a closed path, the two dashes that meet at its start are one.
    pub fn cut(
        &self,
        path: usize,
        dashes: &[Dash],
        image: &Batch,
        out: &mut Batch,
    ) -> Result<(), EditError> {
        let (curves, is_closed) = (image.path_curves(path), image.is_closed(path));
        let parameters = self.locate(path, dashes.as_flattened());
        let (start, end) = ((curves.start, 0.0), (curves.end - 1, 1.0));
        let mut stretches = parameters.as_chunks::<2>().0;
        let mut push = |stretches: &[[(usize, f64); 2]]| {
            let mut parts = Vec::new();
            stretches.iter().try_for_each(|stretch| push_parts(image, *stretch, &mut parts))?;
            out.push_path(parts.iter().map(Curve::as_ref), None, false)
        };
        match *stretches {
            [whole] if whole == [start, end] => {
                let curves = curves.map(|curve| image.curve_ref(curve));
                return Ok(out.push_path(curves, image.path_knots(path), is_closed)?);
            }
            [first, ref between @ .., last] if is_closed && first[0] == start && last[1] == end => {
                push(&[last, first])?;
                stretches = between;
            }
            _ => {}
        }
        Ok(stretches.chunks(1).try_for_each(push)?)
    }

    /// The curve and t at each of the rising `distances` along a path.
    fn locate(&self, path: usize, distances: &[f64]) -> Vec<(usize, f64)> {
        let pieces = self.subdivision.as_ref().map_or(self.batch, |pieces| &pieces.batch);
        let found = self.host.at_arc_lengths(pieces, &self.piece_lengths, path, distances);
        let curves = self.batch.path_curves(path);
        let (mut curve, mut passed) = (curves.start, 0.0);
        let length = self.length(curves.clone());
        let exact = |(at, distance): (CurveParameter, &f64)| {
            let at = self.on_curve(at);
            passed += self.length(curve..at.curve.max(curve));
            curve = at.curve.max(curve);
            let share = (distance - passed) / self.curve_lengths[curve];
            let own = self.batch.curve_ref(curve);
            let is_line = own.degree() == 1 && own.weights.is_none();
            match share {
                _ if *distance <= 0.0 => (curves.start, 0.0),
                _ if *distance >= length => (curves.end - 1, 1.0),
                _ if share >= 1.0 - PRECISION => (curve, 1.0),
                PRECISION.. => (curve, if is_line { share } else { at.t }),
                _ => (curve, 0.0),
            }
        };
        found.into_iter().zip(distances).map(exact).collect()
    }
}

/// Adds the parts of curves that lead from one curve and t to another, or a point if the two are one.
fn push_parts(
    batch: &Batch,
    [from, to]: [(usize, f64); 2],
    parts: &mut Vec<Curve>,
) -> Result<(), Fault> {
    let before = parts.len();
    for curve in from.0..=to.0 {
        let low = if curve == from.0 { from.1 } else { 0.0 };
        let high = if curve == to.0 { to.1 } else { 1.0 };
        if low < high {
            parts.push(part(batch.curve_ref(curve), low, high)?);
        }
    }
    if parts.len() == before {
        let point = batch.curve_ref(from.0).to_curve().eval(from.1);
        parts.push(Curve::new(&[&point, &point])?);
    }
    Ok(())
}

fn part(curve: CurveRef, low: f64, high: f64) -> Result<Curve, Fault> {
    let whole = curve.to_curve();
    let head = if high < 1.0 { whole.split(high)?.0 } else { whole };
    Ok(if low > 0.0 { head.split(low / high)?.1 } else { head })
}
