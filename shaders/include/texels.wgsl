// What the stages over vertices read of a batch under a camera. Their neighbouring invocations read the
// same few texels, which is what a texture cache is for. In order, it holds:
//
// - For each patch, HEADER_QUADS of f32: its origin and unit; the texture coordinates at (0, 0) and at
//   (1, 1); and first in the last quad, the length in units below which a tangent may be all rounding.
// - The fixed-point nets, as in the buffer `nets`.
// - For each curve and corner of the seams, its origin and unit as f32, and then its fixed-point points.

#import include/structs.rs

@group(0) @binding(7) var texels: texture_2d<i32>;

fn texel(quad: u32) -> vec4i {
    return textureLoad(texels, vec2(quad % TEXTURE_WIDTH, quad / TEXTURE_WIDTH), 0);
}
