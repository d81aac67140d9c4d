//! Cuts plane shapes at the borders of clips.
//!
//! Curves are halved only where they come near each other, until their chords cross as they do. A
//! stroke is then cut at the crossings. A fill's chords go through a polygon clipper, and the chords
//! that are left lead back to parts of the curves.
//!
//! Method: docs/tolerance.md, "Clips and dashes".

mod area;
mod bezier;
mod box_tree;
mod chords;
mod contact;
mod fill;
mod rect;
mod region;
mod stroke;

use std::rc::Rc;

use super::EditError;
use crate::geometry::Batch;
use crate::geometry::float::plane_length;
pub(crate) use area::{Area, FillRule};
pub(crate) use rect::Rect;
pub(crate) use region::Clip;

/// A file may take this many steps, and [`STEPS_PER_CURVE`] more for each curve that it draws. A step
/// is about one comparison of two pieces of curves.
pub(super) const STEP_ALLOWANCE: u64 = 100_000_000;
pub(super) const STEPS_PER_CURVE: u64 = 1024;

/// Curves that run along each other are told apart down to this share of the shape's size.
const GRAZING: f64 = 1.0 / (1u64 << 28) as f64;

/// Curves that cross are halved down to this share of their coordinates, which is a few roundings.
const FINE: f64 = 1.0 / (1u64 << 48) as f64;

/// A shape that passes a side of a box by less than this share of its size was meant to end there. The
/// digits of a file put many shapes that far outside the page that was fitted to them.
const OVERHANG: f64 = 1.0 / (1u64 << 16) as f64;

/// Clips the shapes of one file.
pub(crate) struct Clipper {
    steps_left: u64,
    /// Whether the caller only asks if a shape is cut, and has no use for what is left of it.
    only_seeks: bool,
    /// The largest distance by which a result may be off the exact one.
    pub error: f64,
}

/// The work on one shape.
struct Work<'a> {
    clipper: &'a mut Clipper,
    /// Nothing outside this box is in the result.
    window: Rect,
    /// The diagonal of the shape's box or of the clips', whichever is less.
    size: f64,
    /// [`GRAZING`] and [`FINE`] as distances.
    grazing: f64,
    fine: f64,
}

impl Work<'_> {
    fn spend(&mut self, steps: u64) -> Result<(), EditError> {
        self.clipper.spend(steps)
    }

    /// A point this near a border is on it.
    fn border(&self) -> f64 {
        4.0 * self.grazing
    }

    /// Notes that the result depends on what is taken to be on a border.
    fn meets_border(&mut self) {
        self.clipper.error = self.clipper.error.max(2.0 * self.border());
    }
}

impl Clipper {
    /// A clipper with the full allowance, or with a small one if it only seeks what a clip would cut.
    pub fn new(only_seeks: bool) -> Self {
        Self {
            steps_left: STEP_ALLOWANCE / if only_seeks { 32 } else { 1 },
            only_seeks,
            error: 0.0,
        }
    }

    /// Adds the steps that so many curves of the drawing may take.
    pub fn allow_for(&mut self, curves: u64) {
        self.steps_left += STEPS_PER_CURVE * curves;
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), EditError> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(EditError::ClipSteps)?;
        Ok(())
    }

    /// The clips, with each side of a box moved past the shape if that barely overhangs it.
    fn without_overhangs(&mut self, shape: &Batch, clips: &[Rc<Clip>]) -> Vec<Rc<Clip>> {
        let own = clips.iter().any(|clip| clip.is_box()).then(|| Rect::of_curves(shape));
        let Some(own) = own.flatten() else { return clips.into() };
        let widened = |clip: &Rc<Clip>| {
            let Rect { min, max } = clip.bounds();
            let most = OVERHANG * own.diagonal().min(clip.bounds().diagonal());
            let slight = |it: f64| if it > 0.0 && it <= most { it } else { 0.0 };
            let [below, above] = [min - own.min, own.max - max].map(|it| it.map(slight));
            let overhang = plane_length(below.max(above));
            if !clip.is_box() || overhang == 0.0 {
                return clip.clone();
            }
            self.error = self.error.max(overhang);
            let [below, above] =
                [below, above].map(|it| it.map(|it| if it > 0.0 { 2.0 * most } else { 0.0 }));
            let area = Area::of_box(Rect { min: min - below, max: max + above });
            Rc::new(Clip::new(vec![(area, Vec::new())]))
        };
        clips.iter().map(widened).collect()
    }

    /// What is inside all `clips` of a shape, or `None` if that is the whole shape. With a `fill` rule
    /// the result is the border of an area, and else the open stretches of a line. The shape's curves
    /// have positive weights and a degree from 1 to 3.
    pub fn clip(
        &mut self,
        shape: &Batch,
        fill: Option<FillRule>,
        clips: &[Rc<Clip>],
    ) -> Result<Option<Batch>, EditError> {
        let clips = &self.without_overhangs(shape, clips);
        let own = Rect::of(shape.coordinates().as_chunks().0.iter().map(|&point| point.into()));
        let shown =
            clips.iter().map(|clip| clip.bounds()).reduce(Rect::intersection).unwrap_or(own);
        let size = if own.diagonal() > 0.0 { own.diagonal() } else { f64::INFINITY };
        let size = size.min(shown.diagonal());
        let fine = FINE * own.intersection(shown).magnitude().min(own.magnitude());
        let grazing = (GRAZING * size).max(4.0 * fine);
        let window = own.grown(8.0 * grazing).intersection(shown.grown(8.0 * grazing));
        if shown.is_empty() || window.is_empty() {
            return Ok(Some(Batch::new(2)?));
        }
        let fine = fine.max(FINE * size);
        let work = &mut Work { clipper: self, window, size, grazing, fine };
        match fill {
            Some(rule) => fill::clip(work, &Area::new(shape, rule), clips),
            None => stroke::clip(work, shape, clips),
        }
    }
}
