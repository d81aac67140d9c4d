//! The LTYPE table of the DXF Reference, and the dashes that a line type makes of an entity.

use super::record::Record;
use crate::formats::paths::{DashPattern, Ruler};
use crate::formats::read::scene::{Canvas, DrawError};
use crate::geometry::Batch;

/// AutoCAD allows 12 elements. A line type of more than this many is taken to be damaged.
const MAX_ELEMENTS: usize = 1024;

#[derive(Default)]
pub(super) struct LineType {
    pub is_defined: bool,
    /// The lengths of dashes, 0 for dots, and the negated lengths of gaps.
    elements: Vec<f64>,
    /// Whether it has text or shapes among its dashes.
    pub is_complex: bool,
}

/// A scale of line types, or 1 if it is missing or not positive.
pub(super) fn scale(given: Option<f64>) -> f64 {
    given.filter(|scale| *scale > 0.0 && scale.is_finite()).unwrap_or(1.0)
}

impl LineType {
    pub fn continuous() -> Self {
        Self { is_defined: true, ..Self::default() }
    }

    pub fn of(record: &Record) -> Self {
        let elements: Vec<_> = record.numbers(49).collect();
        if elements.len() > MAX_ELEMENTS {
            return Self::default();
        }
        Self { is_defined: true, elements, is_complex: record.numbers(74).any(|kind| kind != 0.0) }
    }

    /// `None` if the line is solid.
    pub fn pattern(&self, scale: f64) -> Option<DashPattern> {
        DashPattern::new(self.elements.iter().map(|length| (length.abs() * scale, *length >= 0.0)))
    }
}

/// Whether a pattern leaves a gap in an entity's one path. It is fitted to each of `segments`, which are
/// numbers of curves.
pub(super) fn has_gaps(entity: &Batch, segments: &[usize], pattern: &DashPattern) -> bool {
    let Ok(ruler) = Ruler::new(entity) else { return true };
    spans(&ruler, segments).any(|[start, end]| pattern.fits_into(end - start))
}

/// The dashes of an entity, if the canvas has room for them.
pub(super) fn dashed(
    entity: &Batch,
    segments: &[usize],
    pattern: &DashPattern,
    canvas: &Canvas,
) -> Result<Batch, DrawError> {
    let (ruler, mut dashes) = (Ruler::new(entity)?, Vec::new());
    for [start, end] in spans(&ruler, segments) {
        canvas.check_room(pattern.least_count(end - start).saturating_add(dashes.len() as u64))?;
        pattern.fit([start, end], &mut dashes);
    }
    let mut result = Batch::new(entity.dimension())?;
    ruler.cut(0, &dashes, entity, &mut result)?;
    Ok(result)
}

/// The distances at which each segment starts and ends.
fn spans<'a>(ruler: &'a Ruler, segments: &'a [usize]) -> impl Iterator<Item = [f64; 2]> + 'a {
    segments.iter().scan((0, 0.0), |(first, passed), count| {
        let start = *passed;
        *passed =
            (*first..*first + count).fold(start, |sum, curve| sum + ruler.length(curve..curve + 1));
        *first += count;
        Some([start, *passed])
    })
}
