//! Transforms outlines and adds them to a drawing.

use glam::{DAffine3, DVec3};

use super::expansion::LimitError;
use super::outline::{Outline, Verb};
use crate::formats::paths::EditError;
use crate::formats::read::options::VertexLimit;
use crate::formats::read::{MAX_PIECES, extend_labels};
use crate::formats::{Drawing, Label};
use crate::geometry::{Batch, CurveError, EllipticArc, Fault, Nurbs, Point};
use crate::interrupt::checkpoint;

/// A drawing under construction, which is 2D until a point leaves the plane z = 0.
#[derive(Default)]
pub(crate) struct Canvas {
    pub drawing: Drawing,
    limit: Option<VertexLimit>,
    /// The transformed points of the outline that is being drawn.
    mapped: Vec<OutputPoint>,
}

/// Why a shape or an entity could not be drawn.
#[derive(Debug, thiserror::Error)]
pub(crate) enum DrawError {
    #[error(transparent)]
    Geometry(#[from] Fault),
    #[error(transparent)]
    Limit(#[from] LimitError),
    #[error(transparent)]
    Edit(#[from] EditError),
}

impl From<CurveError> for DrawError {
    fn from(error: CurveError) -> Self {
        error.fault.into()
    }
}

#[derive(Clone, Copy)]
struct OutputPoint {
    point: DVec3,
    dimension: usize,
}

impl Point for OutputPoint {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn coordinate(&self, axis: usize) -> f64 {
        self.point[axis]
    }
}

impl Canvas {
    pub(in crate::formats::read) fn new(limit: Option<VertexLimit>) -> Self {
        Self { limit, ..Self::default() }
    }

    /// The curves of one outline, transformed by `affine`.
    pub fn batch_of(outline: &Outline, affine: &DAffine3) -> Result<Batch, DrawError> {
        let mut canvas = Self::default();
        canvas.draw(outline, affine, &Label::default())?;
        Ok(canvas.drawing.batch)
    }

    /// Adds `outline`, transformed by `affine`, and gives its paths the `label`.
    pub fn draw(
        &mut self,
        outline: &Outline,
        affine: &DAffine3,
        label: &Label,
    ) -> Result<(), DrawError> {
        self.map_points(outline, affine);
        let batch = &mut self.drawing.batch;
        let first = batch.path_count();
        if batch.dimension() == 2 && self.mapped.iter().any(|mapped| mapped.point.z != 0.0) {
            *batch = batch.scaled(&[1.0; 3])?;
            self.map_points(outline, affine);
        }
        self.push_outline(outline)?;
        self.label_from(first, label)
    }

    /// Adds plane or space curves, and gives their paths the `label`.
    pub fn append(&mut self, curves: &Batch, label: &Label) -> Result<(), DrawError> {
        let batch = &mut self.drawing.batch;
        let first = batch.path_count();
        if batch.dimension() < curves.dimension() {
            *batch = batch.scaled(&[1.0; 3])?;
        }
        match batch.dimension() == curves.dimension() {
            true => batch.append(curves)?,
            false => batch.append(&curves.scaled(&[1.0; 3])?)?,
        }
        self.label_from(first, label)
    }

    fn label_from(&mut self, first: usize, label: &Label) -> Result<(), DrawError> {
        checkpoint();
        extend_labels(&mut self.drawing.labels, first..self.drawing.batch.path_count(), label);
        Ok(self.check_room(0)?)
    }

    /// Refuses so many more paths if they would pass a limit.
    pub fn check_room(&self, paths: u64) -> Result<(), LimitError> {
        let batch = &self.drawing.batch;
        let [curves, paths] =
            [batch.curve_count(), batch.path_count()].map(|it| paths.saturating_add(it as u64));
        match self.limit {
            Some(VertexLimit { vertices, counts_curves })
                if vertices < if counts_curves { curves } else { paths } =>
            {
                Err(LimitError::Vertices(vertices))
            }
            _ if curves > MAX_PIECES => Err(LimitError::Pieces),
            _ => Ok(()),
        }
    }

    fn map_points(&mut self, outline: &Outline, affine: &DAffine3) {
        let dimension = self.drawing.batch.dimension();
        // Adding zero turns the -0 that a mirror leaves into 0.
        let mapped = |point: DVec3| OutputPoint { point: point + 0.0, dimension };
        self.mapped.clear();
        for (verb, points) in outline.commands() {
            let (axes, points) = points.split_at(if let Verb::Arc(_) = verb { 2 } else { 0 });
            self.mapped.extend(axes.iter().map(|&axis| mapped(affine.transform_vector3(axis))));
            self.mapped.extend(points.iter().map(|&point| mapped(affine.transform_point3(point))));
        }
    }

    fn push_outline(&mut self, outline: &Outline) -> Result<(), CurveError> {
        let (batch, mut rest) = (&mut self.drawing.batch, &self.mapped[..]);
        for (verb, own) in outline.commands() {
            let points = rest.split_off(..own.len()).expect("each point is mapped");
            match verb {
                Verb::Move => batch.move_to(points[0])?,
                Verb::Curve(_) => batch.curve_to(points)?,
                Verb::Rational(weights) => batch.rational_to(points, weights)?,
                Verb::Arc(sweep) => {
                    batch
                        .arc_to(&EllipticArc::new(points[0], points[1], 0.0, *sweep), points[2])?;
                }
                Verb::Close => batch.close()?,
                Verb::Spline(spline) => {
                    let nurbs = match &spline.weights[..] {
                        [] => Nurbs::new(points, &spline.knots),
                        weights => Nurbs::rational(points, weights, &spline.knots),
                    };
                    let curve = batch.curve_count();
                    batch.push_nurbs(&nurbs.map_err(|fault| CurveError { curve, fault })?)?;
                }
            }
        }
        Ok(())
    }
}
