//! The CIRCLE, ARC and ELLIPSE entities of the DXF Reference.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::entity::Content;
use super::ocs;
use super::record::Record;
use crate::formats::read::Result;
use crate::formats::read::scene::{Outline, cos_sin};

/// Angles that differ by fewer degrees than this are taken as equal.
const SAME_ANGLE: f64 = 1e-11;

/// A sweep this near to 2π is a whole turn, since some programs write only five digits of 2π.
const NEARLY_WHOLE: f64 = 1e-4;

/// A sweep that is past 2π by less than this may have been meant as a whole turn too.
const SUSPECT: f64 = 0.02;

/// The points centre + cos θ · `axes[0]` + sin θ · `axes[1]`.
pub(super) struct Conic {
    pub centre: DVec3,
    pub axes: [DVec3; 2],
}

impl Conic {
    fn circle(record: &Record) -> Result<Self> {
        let (ocs, radius) = (ocs::axes(record), record.required(40, "radius")?.abs());
        let axes = [ocs.x_axis * radius, ocs.y_axis * radius];
        Ok(Self { centre: ocs * record.point(10)?, axes })
    }

    fn radial(&self, rotation: DVec2) -> DVec3 {
        self.axes[0] * rotation.x + self.axes[1] * rotation.y
    }

    /// The arc from `start`, or the whole conic. `part` is (sweep, end); angles are (cos, sin).
    pub fn to_content(&self, start: DVec2, part: Option<(f64, DVec2)>) -> Content {
        if self.axes[0] == DVec3::ZERO {
            return Content::NO_SIZE;
        }
        let mut outline = Outline::default();
        let axes = [start, start.perp()].map(|t| self.radial(t));
        match part {
            Some((sweep, end)) => {
                outline.move_to(self.centre + axes[0]);
                outline.arc_to(axes, sweep, self.centre + self.radial(end));
            }
            None => outline.ellipse(self.centre, axes[0], axes[1]),
        }
        Content::Outline(outline, None)
    }
}

pub(super) fn circle(record: &Record) -> Result<Content> {
    Ok(Conic::circle(record)?.to_content(DVec2::X, None))
}

pub(super) fn arc(record: &Record) -> Result<Content> {
    let (start, end) = (record.required(50, "start angle")?, record.required(51, "end angle")?);
    if (end - start).abs() < SAME_ANGLE {
        return Ok(Content::NO_SIZE);
    }
    let sweep = (end - start).rem_euclid(360.0);
    let overshoot = (end - start).to_radians() - TAU;
    let is_whole =
        sweep.min(360.0 - sweep) < SAME_ANGLE || (0.0..NEARLY_WHOLE).contains(&overshoot);
    let part = (!is_whole).then(|| (sweep.to_radians(), cos_sin(end)));
    Ok(with_warning(Conic::circle(record)?.to_content(cos_sin(start), part), overshoot))
}

/// Whether a sweep in radians, in either sense, is one turn.
pub(super) fn is_one_turn(sweep: f64) -> bool {
    (sweep.abs() - TAU).abs() < NEARLY_WHOLE
}

/// Adds a warning to an arc whose end is a little more than a turn past its start.
fn with_warning(content: Content, overshoot: f64) -> Content {
    match content {
        Content::Outline(outline, _) if (NEARLY_WHOLE..SUSPECT).contains(&overshoot) => {
            let cause = "an arc of a little more than a turn is drawn as the part past that turn";
            Content::Outline(outline, Some(cause))
        }
        content => content,
    }
}

/// An ELLIPSE is stored in its block's coordinates, not an OCS. The normal gives only the sense.
pub(super) fn ellipse(record: &Record) -> Result<Content> {
    let major = record.point(11)?.with_z(record.number(31).unwrap_or(0.0));
    let Some(across) = ocs::direction(ocs::axes(record).z_axis.cross(major)) else {
        return Ok(Content::NO_SIZE);
    };
    let minor = across * ocs::length(major) * record.required(40, "ratio of axes")?;
    let (start, end) = (record.number(41).unwrap_or(0.0), record.number(42).unwrap_or(TAU));
    let is_whole = is_one_turn(end - start) || [start, end] == [0.0; 2];
    let (sweep, overshoot) = ((end - start).rem_euclid(TAU), end - start - TAU);
    if !is_whole && (end - start).abs() < SAME_ANGLE.to_radians() {
        return Ok(Content::NO_SIZE);
    }
    let [start, end] = [start, end].map(|angle| cos_sin(angle.to_degrees()));
    let conic = Conic { centre: record.point(10)?, axes: [major, minor] };
    Ok(with_warning(conic.to_content(start, (!is_whole).then_some((sweep, end))), overshoot))
}
