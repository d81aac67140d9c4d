// Draws the bits of each fragment's depth as its colour, since not every device can copy a depth
// buffer or draw on f32.

@vertex
fn vertex(@location(0) position: vec3f) -> @builtin(position) vec4f {
    return to_clip(position);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) u32 {
    return bitcast<u32>(position.z);
}
