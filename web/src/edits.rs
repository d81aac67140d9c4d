//! Takes the scene back to its file's coordinates, with the user's changes to its curves.

use casteljau::formats::Drawing;
use casteljau::{Batch, Curve};
use glam::DVec3;

use crate::Result;
use crate::scene::{Control, Placement, Scene, Sketch, Stroke};

/// The drawing to be saved. A control point that was not moved keeps its bits.
pub fn drawing(scene: &Scene) -> Result<Drawing> {
    let Some((file, placement)) = &scene.source else {
        let mut drawing = Drawing::default();
        drawing.surfaces = scene.surfaces.clone();
        return Ok(drawing);
    };
    let mut drawing = file.clone();
    let mut unedited = Sketch::new(&file.batch, *placement);
    if file.batch.dimension() == 1 {
        unedited.make_graph();
    }
    let mut pairs = unedited.strokes.iter().zip(&scene.sketch.strokes);
    if pairs.all(|(before, now)| before.controls == now.controls) {
        return Ok(drawing);
    }
    match file.batch.dimension() {
        2 | 3 => drawing.batch = edited(&file.batch, &scene.sketch, placement)?,
        _ => drawing.warnings.push("changes are saved only for curves in 2D and 3D".into()),
    }
    Ok(drawing)
}

/// The paths of `file`, with the sketch's curves.
fn edited(file: &Batch, sketch: &Sketch, placement: &Placement) -> Result<Batch> {
    let mut batch = Batch::new(file.dimension())?;
    for path in 0..file.path_count() {
        let curves = file.path_curves(path);
        for index in curves.clone() {
            let (original, stroke) = (file.curve(index), &sketch.strokes[index]);
            let points = points(stroke, &original.ok_or("a curve is missing")?, placement);
            let weights: Vec<_> = stroke.controls.iter().map(|control| control.weight).collect();
            if index == curves.start {
                batch.move_to(&points[0])?;
            }
            if points.len() > 1 {
                batch.rational_to(&points[1..], &weights)?;
            }
        }
        if file.is_closed(path) {
            batch.close()?;
        }
    }
    Ok(batch)
}

/// A stroke's control points in the file's coordinates.
fn points(stroke: &Stroke, original: &Curve, placement: &Placement) -> Vec<Vec<f64>> {
    let point = |&Control { position, weight }: &Control| {
        let is_there = |point: &&[f64]| placement.control(point, weight).position == position;
        original.control_points().find(is_there).map(<[f64]>::to_vec).unwrap_or_else(|| {
            let centre = if weight == 0.0 { DVec3::ZERO } else { placement.centre };
            (position / placement.axes + centre).to_array()[..original.dimension()].to_vec()
        })
    };
    stroke.controls.iter().map(point).collect()
}
