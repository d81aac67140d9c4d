//! Walks the tree of elements, passing inherited state down, and hands each shape to the plotter.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine2, DVec2};

use super::length::{DEFAULT_FONT_SIZE, Length, Metrics};
use super::page::Page;
use super::paint::Brush;
use super::path::LONE_POINT;
use super::plotter::{PlacedShape, Plotter, in_space};
use super::shape::{Basic, Shape};
use super::tree::{Content, Element, HIDDEN, Tree};
use super::xml::Source;
use crate::formats::paths::{Area, Clip, FillRule, Rect};
use crate::formats::read::Result;
use crate::formats::read::scene::{Canvas, DrawError};
use crate::formats::{Drawing, Label};
use crate::interrupt::checkpoint;

/// What an element inherits.
#[derive(Clone, Copy, Default)]
struct Context<'a> {
    /// The current transformation matrix, to the drawing's coordinates.
    ctm: DAffine2,
    metrics: Metrics,
    brush: Brush<'a>,
    visible: bool,
    /// The id of the outermost `use` that has one.
    name: Option<&'a Arc<str>>,
    layer: Option<&'a Arc<str>>,
    /// Whether the element is inside a `use`. Groups in such a copy do not count as layers.
    is_copy: bool,
    /// The width and height on the `use` directly above.
    size: [Option<f64>; 2],
}

impl<'a> Context<'a> {
    fn inside(mut self, element: &'a Element) -> Self {
        if let Some(size) = element.font_size {
            self.metrics.font_size = size.resolve(self.metrics.font_size, self.metrics.font_size);
        }
        self.visible = element.visible.unwrap_or(self.visible);
        self.brush = element.paint.as_ref().map_or(self.brush, |own| self.brush.with(own));
        self
    }

    /// The bits of all that the geometry of an element's content depends on, but for the matrix.
    fn sizes(&self) -> [u64; 5] {
        let (Metrics { viewport, font_size }, [width, height]) = (self.metrics, self.size);
        [viewport.x, viewport.y, font_size, width.unwrap_or(-1.0), height.unwrap_or(-1.0)]
            .map(f64::to_bits)
    }
}

pub(super) fn draw(tree: &Tree, page: &Page, source: Source, plotter: Plotter) -> Result<Drawing> {
    let Some(root) = tree.root else { return Ok(Drawing::default()) };
    let (element, (to_px, size)) = (&tree.elements[root], page.to_px());
    plotter.check_room(tree.sure_shapes).map_err(|why| source.error(element.position, why))?;
    let (bounds, placed_clips, clips) = Default::default();
    let mut walker = Walker {
        tree,
        source,
        to_px,
        plotter,
        purpose: Purpose::Drawing,
        clips,
        bounds,
        placed_clips,
    };
    let metrics = Metrics { viewport: page.viewport, font_size: DEFAULT_FONT_SIZE };
    let mut context = Context { metrics, visible: true, ..Context::default() }.inside(element);
    // The root's transform moves its whole viewport, so the transform works in px.
    if let Some(transform) = &element.transform {
        let moved = transform.resolve(DVec2::ZERO, size, context.metrics.font_size);
        context.ctm = to_px.inverse() * moved * to_px;
    }
    let picked = walker.plotter.page;
    if let Some([x, y, ..]) = picked {
        context.ctm.translation -= DVec2::new(x, y);
    }
    if let Some([x, y, width, height]) = picked.map(|[.., w, h]| [0.0, 0.0, w, h]).or(page.area) {
        walker.clip_to_box(
            &DAffine2::IDENTITY,
            DVec2::new(x, y),
            DVec2::new(width, height),
            element,
        )?;
    }
    walker.clipped(root, context)?;
    Ok(walker.plotter.finish())
}

/// What the shapes that are met are for.
enum Purpose {
    Drawing,
    /// They are gathered for their bounding box.
    Measuring(Box<Canvas>),
    /// They are the parts of a clip, each with its own clips, and the next has this rule.
    Clipping(Vec<(Area, Vec<Rc<Clip>>)>, FillRule),
}

/// The bits of a matrix and of a context's sizes.
type Placement = ([u64; 6], [u64; 5]);

struct Walker<'a> {
    tree: &'a Tree,
    source: Source<'a>,
    /// The map from the drawing's coordinates to the px of the screen.
    to_px: DAffine2,
    plotter: Plotter<'a>,
    purpose: Purpose,
    /// The clips of the elements that are being walked.
    clips: Vec<Rc<Clip>>,
    /// The bounding boxes that have been found, by element and sizes.
    bounds: HashMap<(usize, [u64; 5]), (DVec2, DVec2)>,
    /// Each clip path as it was placed last. Its users mostly follow each other in one space.
    placed_clips: HashMap<usize, (Placement, Rc<Clip>)>,
}

impl<'a> Walker<'a> {
    fn element(&mut self, index: usize, inherited: Context<'a>) -> Result<()> {
        checkpoint();
        let element = &self.tree.elements[index];
        let mut context = inherited.inside(element);
        if let Some(transform) = &element.transform {
            let (corner, size) = match transform.uses_bounds {
                true => self.bounds(index, context)?,
                false => (DVec2::ZERO, context.metrics.viewport),
            };
            context.ctm *= transform.resolve(corner, size, context.metrics.font_size);
        }
        self.clipped(index, context)
    }

    /// Walks an element's content within its clip path.
    fn clipped(&mut self, index: usize, context: Context<'a>) -> Result<()> {
        let (outer_clips, mut clip_path) = (self.clips.len(), self.tree.elements[index].clip_path);
        while let Some(own) = clip_path.filter(|_| self.needs_clips()) {
            let clip = self.place_clip(own, index, context)?;
            self.clips.push(clip);
            clip_path = self.tree.clip_paths[own].clip_path;
        }
        self.content(&self.tree.elements[index], context)?;
        self.clips.truncate(outer_clips);
        Ok(())
    }

    fn needs_clips(&self) -> bool {
        !matches!(self.purpose, Purpose::Measuring(_)) && self.plotter.needs_clips()
    }

    /// A clip path in the space of the element `user`.
    fn place_clip(&mut self, index: usize, user: usize, context: Context<'a>) -> Result<Rc<Clip>> {
        let (clip_path, metrics, mut ctm) =
            (&self.tree.clip_paths[index], context.metrics, context.ctm);
        if let (Content::Use { area, .. }, false) =
            (&self.tree.elements[user].content, clip_path.is_in_bounds)
        {
            ctm *= DAffine2::from_translation(metrics.point(area.corner));
        }
        if let Some(transform) = &clip_path.transform {
            ctm *= transform.resolve(DVec2::ZERO, metrics.viewport, metrics.font_size);
        }
        if clip_path.is_in_bounds {
            let (corner, size) = self.bounds(user, context)?;
            if size.min_element() == 0.0 {
                return Ok(Rc::new(Clip::new(Vec::new())));
            }
            ctm *= DAffine2::from_translation(corner) * DAffine2::from_scale(size);
        }
        let context = Context { ctm, metrics, visible: true, ..Context::default() };
        let placement = (ctm.to_cols_array().map(f64::to_bits), context.sizes());
        if let Some((_, clip)) =
            self.placed_clips.get(&index).filter(|(known, _)| *known == placement)
        {
            return Ok(clip.clone());
        }
        let (outer_clips, mut parts) = (std::mem::take(&mut self.clips), Vec::new());
        for &(child, rule) in &clip_path.children {
            let purpose = std::mem::replace(&mut self.purpose, Purpose::Clipping(Vec::new(), rule));
            self.element(child, context)?;
            if let Purpose::Clipping(own, _) = std::mem::replace(&mut self.purpose, purpose) {
                parts.extend(own);
            }
        }
        self.clips = outer_clips;
        let clip = Rc::new(Clip::new(parts));
        self.placed_clips.insert(index, (placement, clip.clone()));
        Ok(clip)
    }

    /// Adds the clip of a viewport, which lasts to the end of the element that is being walked.
    fn clip_to_box(
        &mut self,
        ctm: &DAffine2,
        corner: DVec2,
        size: DVec2,
        element: &Element,
    ) -> Result<()> {
        let [corner, size] = [corner, size].map(|vector| vector.to_array().map(Length::Px));
        let outline = Basic::rect(corner, size).outline(&Metrics::default());
        let area = self.plotter.clip_area(&outline, ctm, FillRule::NonZero, element.position);
        let area = area.map_err(|why| self.source.error(element.position, why))?;
        self.clips.extend(area.map(|area| Rc::new(Clip::new(vec![(area, Vec::new())]))));
        Ok(())
    }

    /// The minimum corner and size of an element's bounding box, in its own coordinates.
    fn bounds(&mut self, index: usize, context: Context<'a>) -> Result<(DVec2, DVec2)> {
        let key = (index, context.sizes());
        if let Some(known) = self.bounds.get(&key) {
            return Ok(*known);
        }
        let (element, mut found) = (&self.tree.elements[index], Default::default());
        let purpose = std::mem::replace(&mut self.purpose, Purpose::Measuring(Box::default()));
        self.content(element, Context { ctm: DAffine2::IDENTITY, ..context })?;
        if let Purpose::Measuring(canvas) = std::mem::replace(&mut self.purpose, purpose) {
            let batch = canvas.drawing.batch;
            if element.clip_path.is_some() {
                let spent =
                    self.plotter.spend_on_clips(batch.curve_count() as u64, element.position);
                spent.map_err(|why| self.source.error(element.position, why))?;
            }
            if let Some(Rect { min, max }) = Rect::of_curves(&batch) {
                found = (min, max - min);
            }
        }
        self.bounds.insert(key, found);
        Ok(found)
    }

    fn content(&mut self, element: &'a Element, mut context: Context<'a>) -> Result<()> {
        let (metrics, given_size) = (context.metrics, std::mem::take(&mut context.size));
        let children = match &element.content {
            Content::Shape { shape, id } => {
                context.name = context.name.or(id.as_ref());
                let drawn = self.shape(shape, element, &context);
                return drawn.map_err(|why| self.source.error(element.position, why));
            }
            Content::Group { children, layer } => {
                context.layer = layer.as_ref().filter(|_| !context.is_copy).or(context.layer);
                children
            }
            Content::Use { target, area, id } => {
                let [width, height] = area.size;
                context.ctm *= DAffine2::from_translation(metrics.point(area.corner));
                context.size = [width.map(|it| metrics.x(it)), height.map(|it| metrics.y(it))];
                (context.name, context.is_copy) = (context.name.or(id.as_ref()), true);
                std::slice::from_ref(target)
            }
            Content::Viewport { children, area, view_box, hides_overflow } => {
                let own = metrics.point(area.size.map(|it| it.unwrap_or(Length::Percent(100.0))));
                let size =
                    DVec2::new(given_size[0].unwrap_or(own.x), given_size[1].unwrap_or(own.y));
                if size.min_element() == 0.0 || view_box.is_some_and(|it| it.is_empty()) {
                    self.warn("a viewport without a size is skipped", element);
                    return Ok(());
                }
                context.ctm *= DAffine2::from_translation(metrics.point(area.corner));
                if *hides_overflow && self.needs_clips() {
                    self.clip_to_box(&context.ctm, DVec2::ZERO, size, element)?;
                }
                context.ctm *= view_box.map_or(DAffine2::IDENTITY, |it| it.transform_to(size));
                context.metrics.viewport = view_box.map_or(size, |it| it.size);
                children
            }
        };
        for &child in children {
            self.element(child, context)?;
        }
        Ok(())
    }

    fn warn(&self, cause: &'static str, element: &Element) {
        if let Purpose::Drawing = self.purpose {
            self.plotter.warnings.add(cause, element.position);
        }
    }

    fn shape(
        &mut self,
        shape: &Shape,
        element: &'a Element,
        context: &Context<'a>,
    ) -> Result<(), DrawError> {
        let Context { ctm, metrics, brush, .. } = context;
        let outline = match shape {
            // A bounding box holds what is invisible too.
            _ if !context.visible && !matches!(self.purpose, Purpose::Measuring(_)) => {
                self.warn(HIDDEN, element);
                return Ok(());
            }
            Shape::Outline(outline) => outline,
            Shape::Dotted(outlines) if brush.has_caps && brush.strokes() => &outlines[1],
            Shape::Dotted(outlines) => {
                self.warn(LONE_POINT, element);
                &outlines[0]
            }
            Shape::Basic(basic) => &basic.outline(metrics),
        };
        match &mut self.purpose {
            _ if outline.pieces == 0 => Ok(()),
            Purpose::Measuring(canvas) => canvas.draw(outline, &in_space(ctm), &Label::default()),
            Purpose::Clipping(parts, rule) => {
                let area = self.plotter.clip_area(outline, ctm, *rule, element.position)?;
                parts.extend(area.map(|area| (area, self.clips.clone())));
                Ok(())
            }
            Purpose::Drawing => {
                let own = element.paint.as_deref();
                let label = Label {
                    name: context.name.cloned(),
                    layer: context.layer.cloned(),
                    colour: brush.colour(),
                    ..Label::default()
                };
                self.plotter.plot(PlacedShape {
                    outline,
                    ctm,
                    stroke_space: own.filter(|it| it.strokes_in_px).map(|_| self.to_px * *ctm),
                    metrics,
                    brush,
                    has_inside: !matches!(shape, Shape::Basic(Basic::Line { .. })),
                    path_length: own.and_then(|it| it.path_length),
                    clips: &self.clips,
                    label,
                    position: element.position,
                })
            }
        }
    }
}
