//! Maps a drawing to the page of a picture format, flipping y so that the drawing is upright.

use glam::DVec2;

use super::text_format::padded;
use crate::formats::Drawing;
use crate::geometry::{Polyline, Scalar};

/// The blank border, as a fraction of the longer side of the curves' bounding box.
const MARGIN: f64 = 0.03;

/// The map from a drawing's coordinates to those of an output format.
#[derive(Clone, Copy)]
pub(super) struct Page {
    flips: bool,
}

impl Page {
    pub fn new(drawing: &Drawing, y_down: bool) -> Self {
        Self { flips: drawing.y_down != y_down }
    }

    /// A point's x and y on the page, in the point's own number type.
    pub fn upright<T: Scalar>(self, point: &[T]) -> [T; 2] {
        let [x, y] = padded(point);
        // A subtraction, so that zero gets no minus sign.
        [x, if self.flips { T::round(0.0 - y.into()) } else { y }]
    }

    /// The bulge of a polyline's segment on the page, or 0 if it has none.
    pub fn bulge<T: Scalar>(self, line: &Polyline<T>, segment: usize) -> f64 {
        let bulge = line.bulges.and_then(|all| all.get(segment)).map_or(0.0, |&bulge| bulge.into());
        if self.flips { -bulge } else { bulge }
    }

    pub fn project<T: Scalar>(self, point: &[T]) -> DVec2 {
        self.upright(point).map(T::into).into()
    }

    /// The minimum and maximum corner of the curves' bounding box.
    pub fn extents(self, drawing: &Drawing) -> [DVec2; 2] {
        drawing.batch.bounds().map_or([DVec2::ZERO; 2], |b| self.bounding_box(&b.min, &b.max))
    }

    /// The minimum corner and size of the curves' box with a margin. The size is never zero.
    pub fn padded_rect(self, drawing: &Drawing) -> [DVec2; 2] {
        let [min, max] = self.extents(drawing);
        let side = Some((max - min).max_element()).filter(|side| *side > 1e-300).unwrap_or(1.0);
        let margin = (MARGIN * side).max(4.0 * f64::EPSILON * min.abs().max_element());
        [min - margin, max - min + 2.0 * margin]
    }

    /// The minimum corner and size of the page that the drawing's file declared, if any.
    pub fn page_rect(self, drawing: &Drawing) -> Option<[DVec2; 2]> {
        let [x, y, width, height] = drawing.page?;
        Some([self.bounding_box(&[x, y], &[x + width, y + height])[0], DVec2::new(width, height)])
    }

    fn bounding_box(self, a: &[f64], b: &[f64]) -> [DVec2; 2] {
        let (a, b) = (self.project(a), self.project(b));
        [a.min(b), a.max(b)]
    }
}
