// One invocation in all, after each round of the count stage. If the frame fits its buffers, the later
// rounds are called off. If not, it raises the stretch for the next. A frame without a budget has one
// round, and is not drawn if that fails.

#import include/launch.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(4) var<storage, read_write> status: array<u32>;

// The vertices beyond the four that every root takes fall about as the stretch to the power of -1.7, and
// more slowly as ever more tiles are down to one step. So each round assumes a slower fall than the one
// before. The last takes the stretch at which only the roots are left, and those always fit.
fn next_stretch(stretch: f32) -> f32 {
    if params.round + 2u == params.rounds {
        return MAX_STRETCH;
    }
    let least = 4u * status[MESH_ROOTS];
    let needed = f32(max(status[MESH_VERTICES], least + 1u) - least);
    let excess = max(needed / f32(max(params.vertex_capacity, least + 1u) - least), 1.0);
    let power = 0.6 * f32(1u << params.round);
    return min(stretch * exp2(min(power * log2(1.03 * excess), 16.0)), MAX_STRETCH);
}

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if launches[LAUNCH_COUNT].end == 0u {
        return;
    }
    let stretch = stretch_of(status[MESH_STRETCH]);
    let has_budget = params.rounds > 1u;
    let can_be_drawn = (status[MESH_FLAGS] & FLAG_TOO_LARGE) == 0u;
    if can_be_drawn && status[MESH_VERTICES] <= params.vertex_capacity && (has_budget || stretch == 1.0) {
        launch_one(LAUNCH_COUNT, 0u, 0u);
    } else if params.round + 1u < params.rounds {
        status[MESH_STRETCH] = bitcast<u32>(next_stretch(stretch));
        status[MESH_FLAGS] = 0u;
        status[MESH_VERTICES] = 0u;
        status[MESH_TRIANGLES] = 0u;
        status[MESH_COARSENING] = 0u;
        status[MESH_WORST_ROUNDING] = 0u;
    } else {
        if stretch > 1.0 {
            // The tiles did not fit either, so the counts are of a coarser frame. The estimate is at least
            // twice the capacity, so that reserving it leads somewhere, but only once past the device's limit.
            let guess = max(u32(min(f32(status[MESH_VERTICES]) * min(stretch, 8.0), 1e9)), 2u * params.vertex_capacity);
            let is_at_limit = params.vertex_capacity == params.max_vertex_capacity;
            status[MESH_VERTICES] = select(min(guess, params.max_vertex_capacity), guess, is_at_limit);
            status[MESH_TRIANGLES] = status[MESH_VERTICES] + status[MESH_VERTICES] / 2u;
            status[MESH_COARSENING] = 0u;
            status[MESH_WORST_ROUNDING] = 0u;
        }
        status[MESH_FLAGS] |= FLAG_OVERFLOWED;
        launch_one(LAUNCH_TILES, 0u, 0u);
    }
}
