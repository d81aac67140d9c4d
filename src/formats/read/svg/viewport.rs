//! `viewBox` and `preserveAspectRatio` (SVG 2, "Coordinate Systems, Transformations and Units").

use glam::{DAffine2, DVec2};
use svgtypes::{Align, AspectRatio, NumberListParser};

use super::style::Style;

/// The part of user space that fills a viewport.
#[derive(Debug, Clone, Copy)]
pub(super) struct ViewBox {
    pub corner: DVec2,
    pub size: DVec2,
    aspect: AspectRatio,
}

impl ViewBox {
    pub fn of(style: &Style) -> Option<Self> {
        let numbers = NumberListParser::from(style.attribute("viewBox")?);
        match numbers.collect::<Result<Vec<_>, _>>().as_deref() {
            Ok(&[x, y, width, height]) if width >= 0.0 && height >= 0.0 => {
                let aspect = style.attribute("preserveAspectRatio");
                let aspect = aspect.and_then(|text| text.parse().ok()).unwrap_or_default();
                Some(Self { corner: DVec2::new(x, y), size: DVec2::new(width, height), aspect })
            }
            _ => {
                style.warn("a viewBox that cannot be read is ignored");
                None
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.size.min_element() == 0.0
    }

    /// Fits the box to a viewport. Returns the scale, and the visible area's corner and size.
    pub fn fit(&self, viewport: DVec2) -> (DVec2, DVec2, DVec2) {
        let stretch = viewport / self.size;
        let alignment = match self.aspect.align {
            Align::None => return (stretch, self.corner, self.size),
            Align::XMinYMin => [0.0, 0.0],
            Align::XMidYMin => [0.5, 0.0],
            Align::XMaxYMin => [1.0, 0.0],
            Align::XMinYMid => [0.0, 0.5],
            Align::XMidYMid => [0.5, 0.5],
            Align::XMaxYMid => [1.0, 0.5],
            Align::XMinYMax => [0.0, 1.0],
            Align::XMidYMax => [0.5, 1.0],
            Align::XMaxYMax => [1.0, 1.0],
        };
        let scale = if self.aspect.slice { stretch.max_element() } else { stretch.min_element() };
        // A side that fits to within rounding leaves no margin.
        let fits = (stretch - scale).abs().cmple(DVec2::splat(4.0 * f64::EPSILON * scale));
        let shown = DVec2::select(fits, self.size, viewport / scale);
        (DVec2::splat(scale), self.corner - (shown - self.size) * DVec2::from(alignment), shown)
    }

    /// The map from user space to a viewport of this size at the origin.
    pub fn transform_to(&self, viewport: DVec2) -> DAffine2 {
        let (scale, corner, _) = self.fit(viewport);
        DAffine2::from_scale(scale) * DAffine2::from_translation(-corner)
    }
}
