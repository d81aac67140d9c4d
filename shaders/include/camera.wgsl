// The camera of a frame. Each row is multiplied with a point (x, y, z, 1) of the caller's space.

struct Camera {
    // A point shows at (x, y) / w pixels from the middle of the viewport. The three rows are scaled so
    // that w is the least length in space of a pixel at that depth: if a point that shows within
    // `half_size` is moved by a distance d to a place where the row gives w, it moves at most d / w
    // pixels.
    x: vec4f,
    y: vec4f,
    w: vec4f,
    // The distances from the left, right, bottom, top and both depth planes, positive inside.
    planes: array<vec4f, 6>,
    // Half the viewport, in pixels. Like the side planes, it reaches further by a pixel and the
    // tolerance.
    half_size: vec2f,
    // In pixels.
    tolerance: f32,
    // How far the host's rounding may have moved curves, as in subdividing them.
    host_error: f32,
}

@group(0) @binding(15) var<uniform> camera: Camera;
