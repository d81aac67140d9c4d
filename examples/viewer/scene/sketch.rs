//! Curves that can be edited. Every change leaves them valid, or is refused.

use casteljau::{Batch, Curve};
use glam::{DVec3, dvec3};

use super::Placement;
use crate::Result;

/// The first three coordinates of a point, with zeros for those that it lacks.
pub fn space(point: &[f64]) -> DVec3 {
    DVec3::from_array([0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0)))
}

#[derive(Clone, Copy, PartialEq)]
pub struct Control {
    /// A direction, if the weight is zero.
    pub position: DVec3,
    pub weight: f64,
}

impl Control {
    /// As (w·x, w·y, …, w).
    pub fn homogeneous(&self, dimension: usize) -> Vec<f64> {
        let scaled = self.position * if self.weight == 0.0 { 1.0 } else { self.weight };
        scaled.to_array().into_iter().take(dimension).chain([self.weight]).collect()
    }
}

/// One Bézier curve.
#[derive(Clone)]
pub struct Stroke {
    pub controls: Vec<Control>,
    /// The strokes of its path that meet its start and its end.
    neighbours: [Option<usize>; 2],
}

impl Stroke {
    pub fn curve(&self, dimension: usize) -> Result<Curve> {
        self.curve_from(DVec3::ZERO, dimension)
    }

    /// The curve in coordinates that are measured from `origin`.
    pub fn curve_from(&self, origin: DVec3, dimension: usize) -> Result<Curve> {
        let row = |&Control { position, weight }: &Control| {
            let position = if weight == 0.0 { position } else { position - origin };
            Control { position, weight }.homogeneous(dimension)
        };
        Ok(Curve::homogeneous(&self.controls.iter().map(row).collect::<Vec<_>>())?)
    }

    /// The index and position of each control point that is not at infinity.
    pub fn points(&self) -> impl Iterator<Item = (usize, DVec3)> {
        let finite = self.controls.iter().enumerate().filter(|(_, control)| control.weight != 0.0);
        finite.map(|(index, control)| (index, control.position))
    }
}

pub struct Sketch {
    pub strokes: Vec<Stroke>,
    /// 2 or 3.
    pub dimension: usize,
}

impl Sketch {
    pub fn new(batch: &Batch, placement: Placement) -> Self {
        let mut strokes = Vec::new();
        for path in 0..batch.path_count() {
            let (range, closed) = (batch.path_curves(path), batch.is_closed(path));
            let (first, last) = (range.start, range.end - 1);
            for (index, curve) in range.filter_map(|index| Some((index, batch.curve(index)?))) {
                let weight = |i: usize| curve.weights().map_or(1.0, |weights| weights[i]);
                let controls = curve
                    .control_points()
                    .enumerate()
                    .map(|(i, p)| placement.control(p, weight(i)));
                let before = if index > first { Some(index - 1) } else { closed.then_some(last) };
                let after = if index < last { Some(index + 1) } else { closed.then_some(first) };
                strokes.push(Stroke { controls: controls.collect(), neighbours: [before, after] });
            }
        }
        Self { strokes, dimension: batch.dimension().clamp(2, 3) }
    }

    /// Turns curves along x into graphs, with their control points evenly spaced from left to right.
    pub fn make_graph(&mut self) {
        for Stroke { controls, .. } in &mut self.strokes {
            let degree = (controls.len() - 1).max(1) as f64;
            for (index, Control { position, weight }) in controls.iter_mut().enumerate() {
                let across = if *weight == 0.0 { 0.0 } else { index as f64 / degree - 0.5 };
                *position = dvec3(across, position.x, 0.0);
            }
        }
    }

    pub fn move_point(&mut self, stroke: usize, point: usize, to: DVec3) -> Result<usize> {
        self.change(stroke, |controls| controls[point].position = to).map(|()| point)
    }

    pub fn set_weight(&mut self, stroke: usize, point: usize, weight: f64) -> Result<usize> {
        self.change(stroke, |controls| controls[point].weight = weight).map(|()| point)
    }

    /// Adds a control point before the one of this index.
    pub fn insert(&mut self, stroke: usize, point: usize, position: DVec3) -> Result<usize> {
        let weight = self.strokes[stroke].controls[0].weight;
        self.change(stroke, |controls| controls.insert(point, Control { position, weight }))?;
        Ok(point)
    }

    /// Gives the index of a control point near the one that is gone.
    pub fn remove(&mut self, stroke: usize, point: usize) -> Result<usize> {
        if self.strokes[stroke].controls.len() <= 2 {
            return Err("a curve keeps at least two control points".into());
        }
        self.change(stroke, |controls| _ = controls.remove(point))?;
        Ok(self.strokes[stroke].points().map(|(i, _)| i).filter(|i| *i < point).last().unwrap_or(0))
    }

    /// Takes along the ends of the neighbours, so that a path stays whole.
    fn change(&mut self, index: usize, change: impl FnOnce(&mut Vec<Control>)) -> Result<()> {
        let mut stroke = self.strokes[index].clone();
        let ends =
            |stroke: &Stroke| [0, stroke.controls.len() - 1].map(|i| stroke.controls[i].position);
        let (before, neighbours) = (ends(&stroke), stroke.neighbours);
        change(&mut stroke.controls);
        stroke.curve(self.dimension)?;
        let after = ends(&stroke);
        self.strokes[index] = stroke;
        for side in (0..2).filter(|&side| before[side] != after[side]) {
            if let Some(neighbour) = neighbours[side] {
                let controls = &mut self.strokes[neighbour].controls;
                let facing = if side == 0 { controls.len() - 1 } else { 0 };
                controls[facing].position = after[side];
            }
        }
        Ok(())
    }
}
