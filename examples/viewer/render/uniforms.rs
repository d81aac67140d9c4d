//! What the render shaders know of the frame.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DVec3};

use crate::state::State;

/// The struct of this name in `uniforms.wgsl`, which describes the fields.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Uniforms {
    to_clip: [[f32; 4]; 4],
    rotation: [[f32; 4]; 4],
    anchor: [f32; 3],
    pixels_per_point: f32,
    size: [f32; 2],
    dimension: u32,
    chosen: u32,
    vertices: u32,
    wireframe: u32,
    padding: [u32; 2],
}

impl Uniforms {
    /// For vertices that are measured from `origin`.
    pub fn new(state: &State, origin: DVec3) -> Self {
        let camera = &state.camera;
        let anchor = (camera.pose.pivot - origin).as_vec3();
        Self {
            to_clip: camera.to_clip(origin + anchor.as_dvec3()).as_mat4().to_cols_array_2d(),
            rotation: DMat4::from_mat3(camera.pose.rotation()).as_mat4().to_cols_array_2d(),
            anchor: anchor.into(),
            pixels_per_point: camera.pixels_per_point,
            size: camera.viewport_size().map(|side| side as f32),
            dimension: state.scene.sketch.dimension as u32,
            chosen: state.curve.map_or(u32::MAX, |curve| curve as u32),
            vertices: state.settings.vertices.into(),
            wireframe: state.settings.wireframe.into(),
            padding: [0; 2],
        }
    }
}
