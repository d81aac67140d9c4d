// What the render shaders know of the frame. Each of them begins with this file.

struct Uniforms {
    // From coordinates that are measured from `anchor` to the canvas's clip space.
    to_clip: mat4x4f,
    // From the scene's axes to right, down and away.
    rotation: mat4x4f,
    // A point near the camera. Subtracting it is exact for vertices close by, where a translation in
    // the matrix would round them a second time.
    anchor: vec3f,
    pixels_per_point: f32,
    // Of the canvas, in pixels.
    size: vec2f,
    // Of the curves.
    dimension: u32,
    // The path to highlight, or none that there is.
    chosen: u32,
    // Whether to mark the vertices of curves, and the edges of triangles.
    vertices: u32,
    wireframe: u32,
}

@group(0) @binding(0) var<uniform> frame: Uniforms;

fn to_clip(point: vec3f) -> vec4f {
    return frame.to_clip * vec4(point - frame.anchor, 1.0);
}
