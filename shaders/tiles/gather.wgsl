// One invocation per tile, once the frame is known to fit. Adds the counts of each tile that is drawn to
// those of its ancestors and of its patch. Tiles are stored in no order, and these sums let the stitch
// stage put their vertices in the order of the tree.

#import include/launched.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(2) var<storage, read> tiles: array<Tile>;
@group(0) @binding(4) var<storage, read> status: array<u32>;
// The vertices and the triangles of each tile.
@group(0) @binding(12) var<storage, read_write> counts: array<atomic<u32>>;
// The vertices of each patch, and then the triangles of each. A prefix sum follows.
@group(0) @binding(13) var<storage, read_write> offsets: array<atomic<u32>>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = launched_item(id);
    if index == NONE {
        return;
    }
    let tile = tiles[index];
    if !is_drawn(tile, stretch_of(status[MESH_STRETCH])) {
        return;
    }
    let count = vec2(atomicLoad(&counts[2u * index]), atomicLoad(&counts[2u * index + 1u]));
    for (var above = tile.parent; above != NONE; above = tiles[above].parent) {
        atomicAdd(&counts[2u * above], count.x);
        atomicAdd(&counts[2u * above + 1u], count.y);
    }
    atomicAdd(&offsets[tile.owner], count.x);
    atomicAdd(&offsets[params.all_patches + tile.owner], count.y);
}
