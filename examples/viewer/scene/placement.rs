//! From a file's coordinates to the scene's, which are centred and have a size of about 1.

use casteljau::Patch;
use glam::DVec3;

use super::{Control, space};
use crate::Result;

#[derive(Clone, Copy)]
pub struct Placement {
    /// The point of the file that comes to the origin.
    pub centre: DVec3,
    /// The factor for each axis.
    pub axes: DVec3,
}

impl Placement {
    pub fn control(&self, point: &[f64], weight: f64) -> Control {
        // A point of weight zero is a direction, which no shift changes.
        let centre = if weight == 0.0 { DVec3::ZERO } else { self.centre };
        Control { position: (space(point) - centre) * self.axes, weight }
    }

    pub fn patch(&self, patch: &Patch) -> Result<Patch> {
        let (counts, points) = (patch.degrees().map(|degree| degree + 1), patch.control_points());
        Ok(match patch.weights() {
            None => {
                let points = points.map(|point| self.control(&point, 1.0).position);
                Patch::new(counts, &points.collect::<Vec<_>>())?
            }
            Some(weights) => {
                let rows = points.zip(weights).map(|(p, w)| self.control(&p, w).homogeneous(3));
                Patch::homogeneous(counts, &rows.collect::<Vec<_>>())?
            }
        })
    }
}
