//! Draws a mesh as glazed clay on a white floor, with z up.
//!
//! The camera is orthographic. Shadows on the mesh come from a shadow map (Williams, "Casting
//! curved shadows on curved surfaces", 1978), and the floor's soft shadow from a view from below.

use std::io;

use glam::{Affine3A, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::raster::Raster;
use super::{Out, extents};
use crate::formats::Colour;
use crate::formats::write::png;
use crate::geometry::Mesh;

/// The pixels along the longer side, and the samples along each side of a pixel.
const SIDE: usize = 1200;
const SAMPLES: usize = 2;

const SHADOW_MAP_SIDE: usize = 1024;
const FLOOR_SIDE: usize = 160;

/// Colours are in linear light.
const ALBEDO: Vec3 = Vec3::new(0.075, 0.30, 0.56);

/// `colours` is empty, or has an entry for each vertex.
pub(super) fn write(out: &mut Out, mesh: &Mesh, colours: &[Option<Colour>]) -> io::Result<()> {
    let [min, max] = extents(mesh.positions());
    let side = (max - min).max_element().max(f64::MIN_POSITIVE);
    let base = min.midpoint(max).with_z(min.z);
    let normalise = |point: &[f64; 3]| ((DVec3::from(*point) - base) / side).as_vec3();
    let points: Vec<_> = mesh.positions().iter().map(normalise).collect();
    let scene = Scene::new(mesh, &points, colours);

    let size @ [width, height] = scene.camera.size.map(|side| side / SAMPLES);
    let pixel = |index: usize| {
        let [x, y] = [index % width, index / width].map(|pixel| pixel * SAMPLES);
        let samples = (0..SAMPLES * SAMPLES).map(|i| [x + i % SAMPLES, y + i / SAMPLES]);
        let sum: Vec3 = samples.map(|sample| scene.colour(sample).min(Vec3::ONE)).sum();
        let mean = sum / (SAMPLES * SAMPLES) as f32;
        mean.to_array().map(|c| (255.0 * c.powf(1.0 / 2.2) + 0.5) as u8)
    };
    let pixels: Vec<_> = (0..width * height).into_par_iter().map(pixel).collect();
    png::write(out, size, &pixels, None)
}

/// A mesh that stands on z = 0, and whose longest side is 1.
struct Scene<'a> {
    points: &'a [Vec3],
    normals: &'a [[f32; 3]],
    colours: &'a [Option<Colour>],
    eye: Vec3,
    light: Vec3,
    camera: Raster<'a>,
    from_camera: Affine3A,
    shadow_map: Raster<'a>,
    floor: Floor,
}

impl<'a> Scene<'a> {
    fn new(mesh: &'a Mesh, points: &'a [Vec3], colours: &'a [Option<Colour>]) -> Self {
        let eye = Vec3::new(0.42, -0.8, 0.46).normalize();
        let light = Vec3::new(-0.35, -0.6, 0.75).normalize();
        let (all, triangles) = (points.iter().copied(), mesh.triangles());
        let with_shadow = all.clone().flat_map(|point| [point, point.with_z(0.0)]);
        let camera = Raster::new(points, triangles, eye, with_shadow, SIDE * SAMPLES);
        Self {
            points,
            normals: mesh.normals(),
            colours,
            eye,
            light,
            from_camera: camera.projection.inverse(),
            camera,
            shadow_map: Raster::new(points, triangles, light, all, SHADOW_MAP_SIDE),
            floor: Floor::new(points, triangles),
        }
    }

    fn colour(&self, sample: [usize; 2]) -> Vec3 {
        let Some((vertices, weights, is_front)) = self.camera.fragment(sample) else {
            return Vec3::splat(1.0 - self.shadow_on_floor(sample));
        };
        let blend = |value: &dyn Fn(usize) -> Vec3| {
            (0..3).map(|corner| weights[corner] * value(vertices[corner] as usize)).sum::<Vec3>()
        };
        let normal = blend(&|vertex| self.normals[vertex].into()).normalize_or(self.eye);
        // A white part is dimmed, so that it stands out from the page.
        let own = self
            .colours
            .get(vertices[0] as usize)
            .copied()
            .flatten()
            .map(|it| 0.6 * Vec3::from(it.linear()));
        self.shade(
            blend(&|vertex| self.points[vertex]),
            if is_front { normal } else { -normal },
            own.unwrap_or(ALBEDO),
        )
    }

    fn shade(&self, point: Vec3, normal: Vec3, albedo: Vec3) -> Vec3 {
        let towards = |direction: Vec3| normal.dot(direction.normalize()).max(0.0);
        let lit = self.light_visibility(point, normal);
        let sky =
            Vec3::new(0.20, 0.19, 0.18).lerp(Vec3::new(0.40, 0.43, 0.47), 0.5 + 0.5 * normal.z);
        let key = Vec3::new(1.10, 1.02, 0.90) * lit * towards(self.light);
        let fill = 0.25 * towards(Vec3::new(1.0, -0.2, 0.15));
        let halfway = towards(self.light + self.eye);
        let gloss = lit * (0.5 * halfway.powi(160) + 0.08 * halfway.powi(16));
        let rim = 0.22 * (1.0 - towards(self.eye)).powi(4);
        albedo * (sky + key + fill) + gloss + rim
    }

    /// The fraction of the light that reaches a point, from a spiral of shadow-map samples.
    fn light_visibility(&self, point: Vec3, normal: Vec3) -> f32 {
        const TAPS: usize = 16;
        const RADIUS: f32 = 0.008;
        // The samples lie a little above the tangent plane, to avoid shadow acne.
        let (u, v) = normal.any_orthonormal_pair();
        let golden_angle = Vec2::from_angle(2.399_963);
        let directions =
            std::iter::successors(Some(Vec2::X), |last| Some(golden_angle.rotate(*last)));
        let visible = directions.take(TAPS).enumerate().filter(|(tap, direction)| {
            let offset = *direction * RADIUS * ((*tap as f32 + 0.5) / TAPS as f32).sqrt();
            let sample = point + 0.004 * normal + offset.x * u + offset.y * v;
            let projected = self.shadow_map.projection.transform_point3(sample);
            self.shadow_map.occluder_distance(projected) < 1.5
        });
        visible.count() as f32 / TAPS as f32
    }

    fn shadow_on_floor(&self, sample: [usize; 2]) -> f32 {
        let pixel = Vec2::from(sample.map(|side| side as f32));
        let point = self.from_camera.transform_point3(pixel.extend(0.0));
        // The shadow fades towards the picture's edge, which is then white on a white page.
        let size = Vec2::from(self.camera.size.map(|side| side as f32));
        let fade = (pixel.min(size - pixel).min_element() / (0.05 * size.max_element())).min(1.0);
        let shadow = self.floor.shadow(point - self.eye * (point.z / self.eye.z));
        shadow * fade * fade * (3.0 - 2.0 * fade)
    }
}

/// A blurred map of the shadow on the floor, which is darker where the mesh above is lower.
struct Floor {
    projection: Affine3A,
    shadows: Vec<f32>,
}

impl Floor {
    fn new(points: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let bounds = [Vec3::new(-0.7, -0.7, 0.0), Vec3::new(0.7, 0.7, 0.0)].into_iter();
        let below = Raster::new(points, triangles, Vec3::NEG_Z, bounds, FLOOR_SIDE);
        let shadow = |cell: usize| {
            let pixel = [cell % FLOOR_SIDE, cell / FLOOR_SIDE];
            let Some((vertices, weights, _)) = below.fragment(pixel) else { return 0.0 };
            let height = weights.dot(vertices.map(|vertex| points[vertex as usize].z).into());
            0.72 / (1.0 + 5.0 * height)
        };
        let mut shadows: Vec<f32> = (0..FLOOR_SIDE * FLOOR_SIDE).map(shadow).collect();
        // Three box filters along each axis come close to a Gaussian. The border is empty, so it
        // does no harm that rows run into each other.
        for stride in [1, FLOOR_SIDE].repeat(3) {
            let at = |cell: usize, tap: usize| {
                shadows.get((cell + tap * stride).wrapping_sub(3 * stride))
            };
            let mean = |cell| (0..7).filter_map(|tap| at(cell, tap)).sum::<f32>() / 7.0;
            shadows = (0..shadows.len()).map(mean).collect();
        }
        Self { projection: below.projection, shadows }
    }

    fn shadow(&self, point: Vec3) -> f32 {
        let texel = self.projection.transform_point3(point) - 0.5;
        let texel = texel.clamp(Vec3::ZERO, Vec3::splat(FLOOR_SIDE as f32 - 2.0));
        let (cell, t) = (texel.y as usize * FLOOR_SIDE + texel.x as usize, texel.fract());
        let along = |cell: usize| self.shadows[cell] * (1.0 - t.x) + self.shadows[cell + 1] * t.x;
        along(cell) * (1.0 - t.y) + along(cell + FLOOR_SIDE) * t.y
    }
}
