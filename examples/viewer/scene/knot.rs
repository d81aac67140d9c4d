//! A knotted tube with waves that run along it. `knot.wgsl` moves its control points on the GPU; the
//! host knows only which of them each patch has.

use casteljau::PatchLayout;
use glam::dvec3;

use super::{Animation, Scene};
use crate::Result;
use crate::camera::Pose;

/// The bicubic patches along the tube, and around it.
const SPANS: [u32; 2] = [72, 6];

pub fn scene() -> Result<Scene> {
    // Neighbours share the points of their border, and the last patch those of the first. That tells
    // the mesher to join them.
    let [rows, columns] = SPANS.map(|spans| 3 * spans);
    let patch = |patch: u32| {
        let (row, column) = (3 * (patch / SPANS[1]), 3 * (patch % SPANS[1]));
        (0..16).map(move |i| (row + i / 4) % rows * columns + (column + i % 4) % columns)
    };
    let patch_count = SPANS[0] * SPANS[1];
    let indices: Vec<_> = (0..patch_count).flat_map(patch).collect();
    let spans = format!("const SPANS = vec2u({}, {});\n", SPANS[0], SPANS[1]);
    let animation = Animation {
        shader: spans + include_str!("knot.wgsl"),
        point_count: rows * columns,
        patch_count: patch_count as usize,
        layout: PatchLayout::new([4, 4], &indices).with_stride(Animation::STRIDE),
    };
    let pose = Pose { tilt: 0.6, zoom: 1.3, ..Pose::OBLIQUE };
    let scene = Scene::empty("An animated knot", dvec3(1.0, 1.0, 0.4), pose);
    Ok(Scene { animation: Some(animation), ..scene })
}
