//! Puts a shape on the canvas: with its paint, dashes and clips applied, or else with a warning where
//! they would have changed it.

use std::rc::Rc;

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use super::length::Metrics;
use super::page::PageArea;
use super::paint::Brush;
use crate::formats::paths::{Area, Clip, Clipper, FillRule, Filling, Rect, Ruler};
use crate::formats::read::scene::{Canvas, DrawError, Outline, Warnings};
use crate::formats::read::{Effect, ReadOptions};
use crate::formats::{Drawing, Label};
use crate::geometry::Batch;

const UNPAINTED: &str =
    "a shape with neither fill nor stroke is drawn; `--apply paint` leaves it out";
const HAIRLINE: &str = "a stroke of width 0 is drawn; `--apply paint` leaves it out";
const UNCLOSED: &str = "a filled shape is left open; `--apply paint` closes it";
const UNDASHED: &str = "a dashed stroke is drawn solid; `--apply dashes` cuts its gaps";
const UNCLIPPED: &str =
    "a shape reaches past its clip path, its viewport or the page; `--apply clips` cuts it there";

/// What placing or measuring one curve for a clip counts as, in the clipper's steps. Each shape counts as
/// four more curves.
const STEPS_TO_PLACE: u64 = 64;

/// A shape, with all that it has inherited.
pub(super) struct PlacedShape<'a> {
    pub outline: &'a Outline,
    pub ctm: &'a DAffine2,
    /// The map to the space that dashes are measured in, if that is not the shape's own.
    pub stroke_space: Option<DAffine2>,
    pub metrics: &'a Metrics,
    pub brush: &'a Brush<'a>,
    /// False for a `line`, which is never filled.
    pub has_inside: bool,
    pub path_length: Option<f64>,
    pub clips: &'a [Rc<Clip>],
    pub label: Label,
    pub position: usize,
}

pub(super) struct Plotter<'a> {
    options: &'a ReadOptions,
    pub warnings: &'a Warnings,
    /// The one page that is asked for. Its corner is the drawing's origin.
    pub page: Option<PageArea>,
    canvas: Canvas,
    clipper: Clipper,
}

pub(super) fn in_space(map: &DAffine2) -> DAffine3 {
    let [x, y, shift] = map.to_cols_array_2d().map(|[x, y]| DVec3::new(x, y, 0.0));
    DAffine3::from_cols(x, y, DVec3::Z, shift)
}

impl<'a> Plotter<'a> {
    pub fn new(options: &'a ReadOptions, page: Option<PageArea>, warnings: &'a Warnings) -> Self {
        let clipper = Clipper::new(!options.applies(Effect::Clips));
        Self { options, warnings, page, canvas: Canvas::new(options.vertex_limit), clipper }
    }

    pub fn finish(self) -> Drawing {
        let clip_error = if self.options.applies(Effect::Clips) { self.clipper.error } else { 0.0 };
        Drawing { clip_error, ..self.canvas.drawing }
    }

    /// Refuses a file of so many shapes, if each is sure to be drawn and they would pass a limit.
    pub fn check_room(&self, shapes: u64) -> Result<(), DrawError> {
        let mut effects = [Effect::Clips, Effect::Dashes, Effect::Paint].into_iter();
        let may_drop = self.page.is_some()
            || self.options.fills
            || effects.any(|effect| self.options.applies(effect));
        Ok(self.canvas.check_room(if may_drop { 0 } else { shapes })?)
    }

    /// Whether clips are applied, or the first shape that they would cut is still sought.
    pub fn needs_clips(&self) -> bool {
        self.options.applies(Effect::Clips) || !self.warnings.has(UNCLIPPED)
    }

    /// Passes on the result of work for clips. If they are not applied, a failure only ends the search
    /// for a shape that they would cut, and they are taken to cut one.
    fn for_clips<T>(
        &self,
        result: Result<T, DrawError>,
        position: usize,
    ) -> Result<Option<T>, DrawError> {
        if result.is_err() && !self.options.applies(Effect::Clips) {
            self.warnings.add_first(UNCLIPPED, position);
            return Ok(None);
        }
        result.map(Some)
    }

    pub fn spend_on_clips(&mut self, curves: u64, position: usize) -> Result<(), DrawError> {
        let spent = self.clipper.spend(STEPS_TO_PLACE * (curves + 4));
        self.for_clips(spent.map_err(DrawError::from), position).map(drop)
    }

    /// The area of one shape of a clip, while clips are needed.
    pub fn clip_area(
        &mut self,
        outline: &Outline,
        ctm: &DAffine2,
        rule: FillRule,
        position: usize,
    ) -> Result<Option<Area>, DrawError> {
        self.spend_on_clips(outline.pieces, position)?;
        if !self.needs_clips() {
            return Ok(None);
        }
        let curves = self.for_clips(Canvas::batch_of(outline, &in_space(ctm)), position)?;
        Ok(curves.map(|curves| Area::new(&curves, rule)))
    }

    pub fn plot(&mut self, mut shape: PlacedShape) -> Result<(), DrawError> {
        let PlacedShape { brush, position, .. } = shape;
        let (ctm, mut outline) = (&in_space(shape.ctm), shape.outline);
        if !self.is_on_page(&shape)? {
            return Ok(());
        }
        let (applies_paint, is_only_filled) = (
            self.options.applies(Effect::Paint),
            (self.options.fills || !brush.strokes()) && brush.fills() && shape.has_inside,
        );
        let closed;
        if self.options.fills {
            if !is_only_filled {
                self.warnings.add("a shape without a fill is left out", position);
                return Ok(());
            }
            shape.label.filling = Some(Filling {
                shape: self.canvas.drawing.batch.path_count(),
                rule: brush.fill_rule,
            });
            closed = outline.closed();
            outline = &closed;
        } else if !brush.strokes() && !is_only_filled {
            if applies_paint {
                let cause = match brush.is_hairline() {
                    true => "a stroke of width 0 is left out; without `--apply paint` it is kept",
                    false => "a shape with neither fill nor stroke is left out",
                };
                self.warnings.add(cause, position);
                return Ok(());
            }
            self.warnings.add(if brush.is_hairline() { HAIRLINE } else { UNPAINTED }, position);
        } else if is_only_filled && outline.has_open_path() {
            if applies_paint {
                closed = outline.closed();
                outline = &closed;
            } else {
                self.warnings.add(UNCLOSED, position);
            }
        }
        let (mut curves, has_gap) = self.dashed(&shape)?.unzip();
        shape.label.is_dash = has_gap == Some(true);
        if self.needs_clips() && !shape.clips.is_empty() {
            self.clipper.allow_for(
                curves.as_ref().map_or(outline.pieces, |dashes| dashes.curve_count() as u64),
            );
            let hull = outline.hull(shape.ctm);
            let clips = Vec::from_iter(
                shape.clips.iter().filter(|clip| !clip.surely_contains(hull)).cloned(),
            );
            if !clips.is_empty() {
                let whole = curves.map_or_else(|| Canvas::batch_of(outline, ctm), Ok)?;
                let fill =
                    (is_only_filled && !outline.has_only_single_lines()).then_some(brush.fill_rule);
                curves = Some(self.clipped(whole, fill, &clips, position)?);
            }
        }
        match curves {
            Some(curves) => self.canvas.append(&curves, &shape.label),
            None => self.canvas.draw(outline, ctm, &shape.label),
        }
    }

    /// Whether the shape's box overlaps the page that is asked for. One that only abuts it does not.
    fn is_on_page(&self, shape: &PlacedShape) -> Result<bool, DrawError> {
        let Some([.., width, height]) = self.page else { return Ok(true) };
        let page = Rect { min: DVec2::ZERO, max: DVec2::new(width, height) };
        let hull = shape.outline.hull(shape.ctm);
        let mut is_on_page = page.contains(hull);
        if !is_on_page
            && page.meets(hull)
            && let Some(own) =
                Rect::of_curves(&Canvas::batch_of(shape.outline, &in_space(shape.ctm))?)
        {
            let rounding = 1e-9 * page.diagonal();
            is_on_page = page.grown(-rounding).meets(own) || page.grown(rounding).contains(own);
        }
        if !is_on_page {
            self.warnings.add(
                "a shape that is not on the page that is asked for is left out",
                shape.position,
            );
        }
        Ok(is_on_page)
    }

    /// The shape's dashes, if it has some and they are applied, and whether they leave a gap.
    fn dashed(&self, shape: &PlacedShape) -> Result<Option<(Batch, bool)>, DrawError> {
        let applies = self.options.applies(Effect::Dashes);
        if self.options.fills
            || !shape.brush.has_dashes()
            || !applies && self.warnings.has(UNDASHED)
        {
            return Ok(None);
        }
        let measured =
            Canvas::batch_of(shape.outline, &in_space(&shape.stroke_space.unwrap_or_default()))?;
        let ruler = Ruler::new(&measured)?;
        let scale =
            shape.path_length.map_or(1.0, |given| ruler.length(0..measured.curve_count()) / given);
        let Some((pattern, offset)) = shape.brush.dashes(shape.metrics, scale) else {
            return Ok(None);
        };
        let lengths =
            (0..measured.path_count()).map(|path| ruler.length(measured.path_curves(path)));
        let has_gap = !lengths.clone().all(|length| pattern.covers(length, offset));
        if !applies {
            if has_gap {
                self.warnings.add_first(UNDASHED, shape.position);
            }
            return Ok(None);
        }
        self.canvas.check_room(
            lengths.clone().map(|it| pattern.least_count(it)).fold(0, u64::saturating_add),
        )?;
        let (image, mut result) =
            (Canvas::batch_of(shape.outline, &in_space(shape.ctm))?, Batch::new(2)?);
        for (path, length) in lengths.enumerate() {
            let mut dashes = Vec::new();
            pattern.lay([0.0, length], offset, &mut dashes);
            self.canvas.check_room((result.path_count() + dashes.len()).saturating_sub(1) as u64)?;
            ruler.cut(path, &dashes, &image, &mut result)?;
        }
        if result.is_empty() {
            self.warnings.add("a stroke that is all gaps is left out", shape.position);
        }
        Ok(Some((result, has_gap)))
    }

    /// What is left of the curves within `clips` if those are applied, and else the curves.
    fn clipped(
        &mut self,
        whole: Batch,
        fill: Option<FillRule>,
        clips: &[Rc<Clip>],
        position: usize,
    ) -> Result<Batch, DrawError> {
        if whole.is_empty() {
            return Ok(whole);
        }
        let cut = self.clipper.clip(&whole, fill, clips).map_err(DrawError::from);
        match self.for_clips(cut, position)?.flatten() {
            Some(cut) if self.options.applies(Effect::Clips) => {
                if cut.is_empty() {
                    self.warnings
                        .add("a shape that is wholly outside its clip is left out", position);
                }
                return Ok(cut);
            }
            Some(_) => self.warnings.add_first(UNCLIPPED, position),
            None => {}
        }
        Ok(whole)
    }
}
