// The uniform of the stages in tiles/, and what they share about tiles. A patch is a tree of tiles,
// whose leaves are drawn, each as a grid of a few steps.
//
// The stretch of a frame is a factor on the steps of all tiles, which is 1 unless the frame has to be
// made coarser to fit. It also decides which tiles are leaves, so one tree serves for any stretch.

#import include/structs.rs

@group(0) @binding(0) var<uniform> params: TileParams;

// A tile that needs more steps than this along an axis is split. With fewer, stitching the tiles
// costs more triangles than their tighter bounds save.
const MAX_STEPS = 8.0;
// At this stretch every root is a leaf of one step.
const MAX_STRETCH = 65536.0;
// The rounding of a tile for which nothing is proven, in pixels.
const UNBOUNDED = 1e30;

// The stretch that a status word holds.
fn stretch_of(word: u32) -> f32 {
    return max(bitcast<f32>(word), 1.0);
}

// Stretches above 1 fall into 32 classes, two to an octave, which end at 1.5, 2, 3, 4 and so on.
fn class_of(stretch: f32) -> u32 {
    return (bitcast<u32>(stretch) - bitcast<u32>(1.0f) - 1u) >> 22u;
}

fn end_of_class(number: u32) -> f32 {
    return bitcast<f32>(bitcast<u32>(1.0f) + ((number + 1u) << 22u));
}

fn split_bits(split: u32) -> vec2u {
    return vec2(split >> 2u, split & 3u);
}

// Whether the tile is in view, and a leaf at this stretch.
fn is_drawn(tile: Tile, stretch: f32) -> bool {
    return tile.step_u > 0.0 && tile.leaf_from <= stretch && stretch < tile.leaf_below;
}

// A tile's step at this stretch, as a whole number. One product cannot be fused or reordered, so all
// stages get the same. A tile that is out of view allows any step.
fn stretched(step: f32, stretch: f32) -> u32 {
    return select(T_ONE, u32(clamp(step * stretch, 1.0, f32(T_ONE))), step > 0.0);
}
