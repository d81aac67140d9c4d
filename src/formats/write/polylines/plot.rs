//! Draws polylines into a picture, with a colour for each layer.
//!
//! A pixel keeps the greatest coverage that any segment gives it. That makes joins and ends round,
//! and needs no memory beyond the picture, however many segments there are.

use std::collections::HashMap;
use std::io;

use glam::{DVec2, Vec2};

use super::page::Page;
use super::{Body, Destination};
use crate::formats::Drawing;
use crate::formats::write::png;
use crate::geometry::{Polylines, Scalar};
use crate::interrupt::checkpoint;

/// The pixels along the longer side.
const SIDE: f64 = 1600.0;

/// The distance in pixels from a line at which its coverage has fallen to zero.
const RADIUS: f32 = 1.6;

/// Layers take these colours in turn.
const PALETTE: [[u8; 3]; 6] =
    [[24, 36, 64], [204, 62, 44], [20, 116, 190], [24, 140, 92], [208, 132, 8], [136, 76, 176]];

pub(super) struct Plot<'a> {
    drawing: &'a Drawing,
    page: Page,
    corner: DVec2,
    /// Pixels per unit.
    scale: DVec2,
    layers: HashMap<Option<&'a str>, usize>,
    canvas: Canvas,
}

impl<'a> Plot<'a> {
    pub fn new(drawing: &'a Drawing) -> Self {
        let page = Page::new(drawing, true);
        let [corner, size] = page.padded_rect(drawing);
        let [x, y] = drawing.millimetres_per_unit.unwrap_or([1.0; 2]);
        let aspect = DVec2::new(x, y) / x.max(y);
        let scale = aspect * (SIDE / (size * aspect).max_element());
        let size =
            (size * scale).to_array().map(|side| (side.round() as usize).clamp(1, SIDE as usize));
        let canvas = Canvas { size, pixels: vec![Pixel::default(); size[0] * size[1]] };
        Self { drawing, page, corner, scale, layers: HashMap::new(), canvas }
    }
}

impl<T: Scalar> Body<T> for Plot<'_> {
    fn chunk(&mut self, _: &mut dyn Destination, chunk: &Polylines<T>) -> io::Result<()> {
        for line in chunk.iter() {
            let next = self.layers.len();
            let colour =
                *self.layers.entry(self.drawing.layer(line.path)).or_insert(next) % PALETTE.len();
            let pixel = |point| ((self.page.project(point) - self.corner) * self.scale).as_vec2();
            let mut points = line.points.chunks_exact(chunk.dimension()).map(pixel);
            let Some(mut from) = points.next() else { continue };
            let last = points.next_back().unwrap_or(from);
            for to in points {
                // Steps far below a pixel would cost time and change nothing.
                if from.distance_squared(to) > 0.1 {
                    self.canvas.segment(std::mem::replace(&mut from, to), to, colour as u8);
                }
            }
            self.canvas.segment(from, last, colour as u8);
        }
        Ok(())
    }

    fn end(self: Box<Self>, out: &mut dyn Destination) -> io::Result<()> {
        let shades = PALETTE.map(|colour| {
            std::array::from_fn::<_, 256, _>(|coverage| {
                colour.map(|channel| 255 - (usize::from(255 - channel) * coverage / 255) as u8)
            })
        });
        let shade = |pixel: &Pixel| shades[usize::from(pixel.colour)][usize::from(pixel.coverage)];
        let pixels: Vec<_> = self.canvas.pixels.iter().map(shade).collect();
        let resolution = self.drawing.millimetres_per_unit.map(|[x, _]| 1e3 * self.scale.x / x);
        let resolution = resolution.filter(|r| (1.0..i32::MAX.into()).contains(r));
        png::write(out, self.canvas.size, &pixels, resolution.map(|r| r.round() as u32))
    }
}

#[derive(Clone, Copy, Default)]
struct Pixel {
    coverage: u8,
    colour: u8,
}

struct Canvas {
    size: [usize; 2],
    pixels: Vec<Pixel>,
}

impl Canvas {
    fn segment(&mut self, from: Vec2, to: Vec2, colour: u8) {
        checkpoint();
        let step = to - from;
        let inverse = 1.0 / step.length_squared().max(1e-12);
        // The rows or columns whose centres are within `RADIUS` of the range from a to b.
        let near = |a: f32, b: f32, size: usize| {
            (a.min(b) - RADIUS + 0.5) as usize..((a.max(b) + RADIUS + 0.5) as usize).min(size)
        };
        let [width, height] = self.size;
        for row in near(from.y, to.y, height) {
            let y = row as f32 + 0.5;
            let x_at = |y: f32| from.x + step.x * ((y - from.y) / step.y).clamp(0.0, 1.0);
            let (a, b) =
                if step.y == 0.0 { (from.x, to.x) } else { (x_at(y - RADIUS), x_at(y + RADIUS)) };
            for column in near(a, b, width) {
                let pixel = &mut self.pixels[row * width + column];
                if pixel.coverage == u8::MAX {
                    continue;
                }
                let offset = Vec2::new(column as f32 + 0.5, y) - from;
                let distance = offset.distance(step * (offset.dot(step) * inverse).clamp(0.0, 1.0));
                let coverage = (255.0 * (RADIUS - distance)) as u8;
                if coverage > pixel.coverage {
                    *pixel = Pixel { coverage, colour };
                }
            }
        }
    }
}
