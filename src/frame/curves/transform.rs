//! The caller's transform and tolerance, as `shaders/include/transform.wgsl` takes them.

use glam::{DMat3, DVec3, Mat3, Mat4};

use crate::gpu::runtime::structs::MAX_FRAME_COORDINATE;

/// The shader's struct of this name, which describes the fields.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Transform {
    pub linear: [[f32; 4]; 3],
    pub scale: f32,
    pub tolerance: f32,
    pub host_error: f32,
    padding: f32,
}

impl Transform {
    /// Divides by a norm of the transform, so that the result lengthens no error and overflows
    /// nothing. The tolerance is then in the caller's units, as `host_error` is.
    pub fn new(transform: Mat4, dimension: usize, tolerance: f64, host_error: f64) -> Self {
        let used = DVec3::from_array([0, 1, 2].map(|axis| f64::from(axis < dimension)));
        let used = DMat3::from_diagonal(used);
        let linear = used * Mat3::from_mat4(transform).as_dmat3() * used;
        // The largest row sum of MᵀM is at least the square of the spectral norm.
        let sums = (linear.transpose() * linear).abs() * DVec3::ONE;
        let norm = sums.max_element().sqrt().max(if dimension > 3 { 1.0 } else { 1e-100 });
        Self {
            linear: (linear / norm).as_mat3().to_cols_array_2d().map(|[x, y, z]| [x, y, z, 0.0]),
            scale: norm.max(1.0).recip() as f32,
            tolerance: (tolerance / norm).min(MAX_FRAME_COORDINATE.into()) as f32,
            host_error: host_error.min(1e37) as f32,
            padding: 0.0,
        }
    }
}
