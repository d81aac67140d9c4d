//! The camera: parallel for a plane drawing, and with perspective for a scene in space.
//!
//! It looks at a pivot, which it orbits. The scale at the pivot's depth sets the size of every move,
//! so the camera slows down as it comes close. Its own axes are right, down and away.

mod depth_map;
mod projection;

use std::f64::consts::PI;

use casteljau::View;
use egui::{Pos2, Rect, Vec2};
use glam::{DMat3, DMat4, DVec2, DVec3, DVec4, dvec3, dvec4};

use crate::scene::Scene;
pub use depth_map::DepthMap;
pub use projection::Projection;

const LEAST_ZOOM: f64 = 0.02;
/// Past this, neighbouring `f32` coordinates of a scene in space are about a pixel apart.
const MOST_ZOOM_IN_SPACE: f64 = 3e4;
/// A plane drawing is measured from an origin near the pivot, so only `f64` limits its zoom.
const MOST_ZOOM_IN_PLANE: f64 = 1e10;

/// The share of the canvas that the whole scene takes.
const FILL: f64 = 0.86;

/// The vertical field of view.
const FIELD_OF_VIEW: f64 = PI / 4.0;

/// The depth of the near plane, as a share of the pivot's. There is no far plane.
const NEAR: f64 = 1e-3;

/// Where a camera stands.
#[derive(Clone, Copy, PartialEq)]
pub struct Pose {
    pub pivot: DVec3,
    /// In radians: about z, and away from looking down along it.
    pub turn: f64,
    pub tilt: f64,
    /// At 1, the scene's box fills the canvas.
    pub zoom: f64,
}

impl Pose {
    pub const FROM_ABOVE: Self = Self { pivot: DVec3::ZERO, turn: 0.0, tilt: 0.0, zoom: 1.0 };
    pub const OBLIQUE: Self = Self { turn: -0.5, tilt: 0.375 * PI, ..Self::FROM_ABOVE };

    /// From the scene's axes to the camera's.
    pub fn rotation(&self) -> DMat3 {
        DMat3::from_rotation_x(PI - self.tilt) * DMat3::from_rotation_z(self.turn)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Camera {
    /// The part of the window that the panel leaves, in egui's points, but on whole pixels.
    pub canvas: Rect,
    pub pixels_per_point: f32,
    pub pose: Pose,
    has_perspective: bool,
    /// The corners of the scene's box, along the axes that the camera had at first.
    corners: [DVec3; 8],
}

impl Camera {
    pub fn new(scene: &Scene) -> Self {
        let corner = |index: usize| {
            let sides = DVec3::from([1, 2, 4].map(|bit| if index & bit == 0 { -0.5 } else { 0.5 }));
            scene.pose.rotation() * (sides * scene.size.max(DVec3::splat(0.01)))
        };
        Self {
            canvas: Rect::from_min_size(Pos2::ZERO, Vec2::ONE),
            pixels_per_point: 1.0,
            pose: scene.pose,
            has_perspective: !scene.is_flat(),
            corners: std::array::from_fn(corner),
        }
    }

    /// The camera as the tessellators take it, for coordinates that are measured from `origin`.
    pub fn view(&self, origin: DVec3) -> View {
        View::new(self.to_clip(origin).to_cols_array_2d(), self.viewport_size())
    }

    /// The canvas's size in pixels.
    pub fn viewport_size(&self) -> [u32; 2] {
        let size = self.canvas.size() * self.pixels_per_point;
        [size.x, size.y].map(|side| side.round().max(1.0) as u32)
    }

    /// From coordinates that are measured from `origin` to the canvas's clip space. With perspective,
    /// z / w falls from 1 at the near plane to 0 at infinity, which spends `f32` evenly.
    pub fn to_clip(self, origin: DVec3) -> DMat4 {
        let gain = self.scale() / self.half_size();
        let (depth, away) = match self.has_perspective {
            true => (NEAR, self.distance().recip()),
            false => (0.5, 0.0),
        };
        let projection = DMat4::from_cols(
            DVec4::X * gain.x,
            DVec4::NEG_Y * gain.y,
            DVec4::W * away,
            dvec4(0.0, 0.0, depth, 1.0),
        );
        projection
            * DMat4::from_mat3(self.pose.rotation())
            * DMat4::from_translation(origin - self.pose.pivot)
    }

    /// Points on the screen for each unit of the scene, at the pivot's depth.
    pub fn scale(&self) -> f64 {
        let room = FILL * self.half_size();
        let nearing = if self.has_perspective { self.focal_length().recip() } else { 0.0 };
        let units_per_point =
            |corner: &DVec3| (corner.truncate().abs() / room).max_element() - corner.z * nearing;
        self.pose.zoom / self.corners.iter().map(units_per_point).fold(0.0, f64::max)
    }

    /// From the eye to the pivot.
    pub fn distance(&self) -> f64 {
        self.focal_length() / self.scale()
    }

    pub fn eye(&self) -> DVec3 {
        self.pose.pivot - self.distance() * self.forward()
    }

    pub fn forward(&self) -> DVec3 {
        self.pose.rotation().row(2)
    }

    /// How far a point is in front of the eye.
    pub fn depth(&self, point: DVec3) -> f64 {
        self.distance() + (point - self.pose.pivot).dot(self.forward())
    }

    /// The point of the scene that shows at `position`, at this depth.
    pub fn point_at(&self, position: Pos2, depth: f64) -> DVec3 {
        let spread = if self.has_perspective { depth / self.distance() } else { 1.0 };
        self.pose.pivot
            + self.step(position - self.canvas.center()) * spread
            + self.forward() * (depth - self.distance())
    }

    /// The point of the scene that shows at `position`, as far away as `beside`.
    pub fn unproject(&self, position: Pos2, beside: DVec3) -> DVec3 {
        self.point_at(position, self.depth(beside))
    }

    pub fn projection(&self) -> Projection {
        Projection::new(self)
    }

    /// The edges of what is in view: a rectangle, or a pyramid as deep as the scene reaches.
    pub fn outline(&self) -> Vec<[DVec3; 2]> {
        let (canvas, radius) = (self.canvas, self.corners[0].length());
        let depth = match self.has_perspective {
            true => (self.depth(DVec3::ZERO) + radius).max(self.distance()),
            false => self.distance(),
        };
        let corners =
            [canvas.left_top(), canvas.right_top(), canvas.right_bottom(), canvas.left_bottom()];
        let corners = corners.map(|corner| self.point_at(corner, depth));
        let base = (0..4).map(|side| [corners[side], corners[(side + 1) % 4]]);
        let rays = corners.into_iter().filter(|_| self.has_perspective);
        base.chain(rays.map(|corner| [self.eye(), corner])).collect()
    }

    pub fn pan(&mut self, by: Vec2) {
        self.pose.pivot -= self.step(by);
    }

    pub fn orbit(&mut self, by: Vec2) {
        self.pose.turn += 0.008 * f64::from(by.x);
        self.pose.tilt = (self.pose.tilt - 0.008 * f64::from(by.y)).clamp(0.0, PI);
    }

    /// Enlarges what is at `position` and at the pivot's depth, and keeps it there. With perspective
    /// the eye moves towards it.
    pub fn zoom_at(&mut self, position: Pos2, factor: f64) {
        let offset = position - self.canvas.center();
        self.pan(-offset);
        self.scale_zoom(factor);
        self.pan(offset);
    }

    /// Slides the pivot along the line of sight to this depth. The eye stays where it is.
    pub fn focus(&mut self, depth: f64) {
        let before = self.distance();
        self.scale_zoom(before / depth);
        self.pose.pivot += (self.distance() - before) * self.forward();
    }

    /// Moves along the camera's axes, by shares of the distance to the pivot.
    pub fn fly(&mut self, by: DVec3) {
        self.pose.pivot += self.pose.rotation().transpose() * by * self.distance();
    }

    fn scale_zoom(&mut self, factor: f64) {
        let most = if self.has_perspective { MOST_ZOOM_IN_SPACE } else { MOST_ZOOM_IN_PLANE };
        self.pose.zoom = (self.pose.zoom * factor).clamp(LEAST_ZOOM, most);
    }

    /// In points.
    fn half_size(&self) -> DVec2 {
        DVec2::from(self.viewport_size().map(f64::from)) / f64::from(2.0 * self.pixels_per_point)
    }

    /// In points.
    fn focal_length(&self) -> f64 {
        self.half_size().y / (FIELD_OF_VIEW / 2.0).tan()
    }

    /// The vector at the pivot's depth that shows as this one.
    fn step(&self, on_screen: Vec2) -> DVec3 {
        let on_screen = dvec3(on_screen.x.into(), on_screen.y.into(), 0.0);
        self.pose.rotation().transpose() * on_screen / self.scale()
    }
}
