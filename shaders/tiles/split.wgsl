// One invocation per tile that was just measured. Makes the children of each that is not a leaf at the
// frame's stretch. The queue stage has seen to it that they fit.

#import include/launched.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(2) var<storage, read_write> tiles: array<Tile>;
@group(0) @binding(4) var<storage, read_write> status: array<atomic<u32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = launched_item(id);
    if index == NONE {
        return;
    }
    let parent = tiles[index];
    if parent.leaf_from <= stretch_of(atomicLoad(&status[MESH_STRETCH])) {
        return;
    }
    let bits = split_bits(parent.split);
    let count = 1u << (bits.x + bits.y);
    let widths = vec2(parent.width_u, parent.width_v) >> bits;
    let leaf_below = min(parent.leaf_below, parent.leaf_from);
    let first = atomicAdd(&status[MESH_TILES], count);
    tiles[index].children = first;
    for (var i = 0u; i < count; i++) {
        let at = vec2(parent.u, parent.v) + widths * vec2(i >> bits.y, i & ((1u << bits.y) - 1u));
        tiles[first + i] = Tile(parent.owner, index, at.x, at.y, widths.x, widths.y, 0.0, 0.0, 0.0, 0.0, 0.0, leaf_below, 0u, 0u);
    }
}
