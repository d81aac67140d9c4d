// One invocation in all, after the prefix sum of `offsets`. Sizes the dispatches of a stage over the
// vertices of a range of patches, and writes the draw arguments. A frame that does not fit has no vertices.

#import include/launch.wgsl
#import include/structs.rs
#import include/tile.wgsl

// The first vertex of each patch, then its first triangle plus the number of all vertices, then the sum.
@group(0) @binding(13) var<storage, read> offsets: array<u32>;
// The arguments of an indexed draw and of a plain one. The host writes all but the counts.
@group(0) @binding(14) var<storage, read_write> draws: array<u32>;

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
    launch(vec2(params.first_launch, params.end_launch), offsets[params.first_patch], offsets[params.first_patch + params.patches]);
    let corners = 3u * (offsets[2u * params.all_patches] - offsets[params.all_patches]);
    draws[0] = corners;
    draws[5] = corners;
}
