// One invocation per tile, after all are measured. Counts the vertices and triangles of each tile that is
// drawn at the frame's stretch, and adds them to the status. Every other tile gets zero.

#import include/camera.wgsl
#import include/launched.wgsl
#import include/sides.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(4) var<storage, read_write> status: array<atomic<u32>>;
@group(0) @binding(12) var<storage, read_write> counts: array<vec2u>;

// Most tiles change nothing, and a load is cheaper than a contended update.
fn raise(word: u32, value: f32) {
    if bitcast<u32>(value) > atomicLoad(&status[word]) {
        atomicMax(&status[word], bitcast<u32>(value));
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = launched_item(id);
    if index == NONE {
        return;
    }
    tile = tiles[index];
    stretch = stretch_of(atomicLoad(&status[MESH_STRETCH]));
    var count = vec2(0u);
    if is_drawn(tile, stretch) {
        var on_sides = vec4(0u);
        for (var side = 0u; side < 4u; side++) {
            let steps = walk_side(side);
            on_sides = select(on_sides, vec4(steps), vec4(0u, 1u, 2u, 3u) == vec4(side));
            count += vec2(steps, select(steps, 0u, is_pole(side)));
        }
        // A polygon with b vertices on its border and i inside has b + 2i - 2 triangles.
        let inner = grid_steps(on_sides) - 1u;
        count += vec2(inner.x * inner.y, 2u * inner.x * inner.y - 2u);
        if turns > MAX_TURNS {
            atomicOr(&status[MESH_FLAGS], FLAG_TOO_LARGE);
        }
        let most_rounding = MAX_ROUNDING_SHARE * camera.tolerance * stretch * stretch;
        if tile.rounding > most_rounding {
            atomicOr(&status[MESH_FLAGS], FLAG_UNPROVEN);
        }
        atomicAdd(&status[MESH_VERTICES], count.x);
        atomicAdd(&status[MESH_TRIANGLES], count.y);
        raise(MESH_WORST_ROUNDING, tile.rounding);
        if stretch > 1.0 {
            // The error of a triangle goes with the square of its width, which is at most the tile's.
            let widening = clamp(max(f32(tile.width_u) / tile.step_u, f32(tile.width_v) / tile.step_v), 1.0, stretch);
            raise(MESH_COARSENING, (widening * widening * tile.available + min(tile.rounding, most_rounding)) / camera.tolerance);
        }
    }
    counts[index] = count;
}
