//! The SPLINE entity of the DXF Reference.

use glam::DVec3;

use super::entity::Content;
use super::record::Record;
use super::{fit, ocs};
use crate::formats::read::Result;
use crate::formats::read::net::without_rounding_falls;
use crate::formats::read::scene::Outline;
use crate::geometry::{Fault, MAX_DEGREE};

const CLOSED_OR_PERIODIC_FLAGS: i64 = 1 | 2;

/// The group codes in which a SPLINE differs from a spline that is an edge of a HATCH.
pub(super) struct Codes {
    pub degree: i16,
    pub weight: i16,
    /// Those of the numbers of knots, control points and fit points.
    pub counts: [i16; 3],
}

const ENTITY: Codes = Codes { degree: 71, weight: 41, counts: [72, 73, 74] };

pub(super) fn spline(record: &Record) -> Result<Content> {
    let is_closed = record.integer(70) & CLOSED_OR_PERIODIC_FLAGS != 0;
    read(record, &ENTITY, is_closed)
}

/// Reads a spline from the groups that have these `codes`.
pub(super) fn read(record: &Record, codes: &Codes, is_closed: bool) -> Result<Content> {
    let points = record.points(10)?;
    record.check_count(codes.counts[1], points.len(), "control points")?;
    if points.is_empty() {
        let points = record.points(11)?;
        record.check_count(codes.counts[2], points.len(), "fit points")?;
        let tangents = [12, 13].map(|code| ocs::direction(record.vector(code, DVec3::ZERO)));
        let outline = fit::through(points, tangents, is_closed);
        return Ok(outline.map_or(Content::NO_SIZE, |outline| Content::Outline(outline, None)));
    }
    let mut weights: Vec<_> = record.numbers(codes.weight).collect();
    if weights.len() < points.len() && weights.iter().all(|weight| *weight == 1.0) {
        weights.clear();
    }
    let knots = without_rounding_falls(&Vec::from_iter(record.numbers(40))).into_owned();
    let mut spline = Spline { points, weights, knots };
    record.check_count(codes.counts[0], spline.knots.len(), "knots")?;
    let warning = spline.knots.is_empty().then_some("a SPLINE without knots is given uniform ones");
    let degree = record.number(codes.degree).map(|degree| degree as usize);
    spline.normalise_knots(degree, is_closed).map_err(|cause| record.head.error(cause))?;
    Ok(Content::Outline(Outline::spline(spline.points, spline.weights, spline.knots), warning))
}

struct Spline {
    points: Vec<DVec3>,
    weights: Vec<f64>,
    knots: Vec<f64>,
}

impl Spline {
    /// Converts each knot convention that programs use to the standard points + degree + 1 knots.
    fn normalise_knots(&mut self, degree: Option<usize>, is_closed: bool) -> Result<(), String> {
        let (points, knots) = (self.points.len(), self.knots.len());
        let implied = knots.checked_sub(points + 1).filter(|&degree| degree > 0);
        let degree = degree.filter(|&degree| degree > 0).or(implied).unwrap_or(3);
        if degree > MAX_DEGREE {
            return Err(Fault::Degree(degree).to_string());
        }
        if ![0, points].contains(&self.weights.len()) {
            return Err(Fault::WeightCount { points, weights: self.weights.len() }.to_string());
        }
        if knots == 0 && is_closed {
            self.knots = (0..=points).map(|knot| knot as f64).collect();
            self.unroll_period(degree);
        } else if knots == 0 {
            let clamped = |index: usize| index.min(points).saturating_sub(degree) as f64;
            self.knots = (0..=points + degree).map(clamped).collect();
        } else if knots == points + 1 && is_closed {
            self.unroll_period(degree);
        } else if knots + 1 == points + degree {
            // The outermost two knots have no effect, and openNURBS leaves them out.
            self.knots.insert(0, self.knots[0]);
            self.knots.push(self.knots[knots]);
        } else if knots != points + degree + 1 {
            let needed = points + degree + 1;
            return Err(format!(
                "degree {degree} with {points} control points takes {needed} knots, not {knots}"
            ));
        }
        Ok(())
    }

    /// Repeats points and knots of a periodic spline, so that its domain is one whole period.
    fn unroll_period(&mut self, degree: usize) {
        let (count, given) = (self.points.len(), std::mem::take(&mut self.knots));
        for index in 0..degree {
            self.points.push(self.points[index]);
            self.weights.extend(self.weights.get(index).copied());
        }
        let period = given[count] - given[0];
        let knot = |index: isize| match index.div_euclid(count as isize) {
            _ if index == count as isize => given[count],
            turns => given[index.rem_euclid(count as isize) as usize] + turns as f64 * period,
        };
        let mut previous = f64::NEG_INFINITY;
        for index in -(degree as isize)..=(count + degree) as isize {
            // Rounding must not make the copies of a repeated knot decrease.
            previous = match index {
                ..0 => knot(index).min(given[0]).max(previous),
                _ if index <= count as isize => knot(index),
                _ => knot(index).max(previous),
            };
            self.knots.push(previous);
        }
    }
}
