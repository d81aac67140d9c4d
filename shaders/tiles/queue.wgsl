// One invocation in all. Sizes the dispatches that cut and measure the next tiles of a group: after the
// cull stage its roots (ROOTS = 1), and else the children that the measure stage has asked for.
//
// If the children do not fit, the frame's stretch is raised until enough of their parents are leaves.
// That depends only on counts, and not on the order in which invocations ran.

#import include/launch.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(4) var<storage, read_write> status: array<u32>;

// Returns how many children are to be made, and clears the counts for the next pass.
fn admit_children() -> u32 {
    // Later passes close in on the eye, and without them the whole frame would have to be coarse. So each
    // has a share of the room kept for it, and a pass may take half of the rest.
    let share = (params.tile_capacity - params.all_patches) / 32u;
    let kept = share * (params.rounds - params.round - 2u);
    let free = max(params.tile_capacity - status[MESH_QUEUED], kept) - kept;
    let room = min(max(free / 2u, min(free, share)), params.pass_capacity);
    var stretch = stretch_of(status[MESH_STRETCH]);
    var admitted = 0u;
    for (var i = 0u; i < 32u; i++) {
        let number = 31u - i;
        let demand = status[MESH_DEMAND + number];
        status[MESH_DEMAND + number] = 0u;
        if admitted + demand > room {
            stretch = max(stretch, end_of_class(number));
        } else if end_of_class(number) > stretch {
            admitted += demand;
        }
    }
    status[MESH_STRETCH] = bitcast<u32>(stretch);
    return admitted;
}

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let first = status[MESH_QUEUED];
    var end: u32;
    if ROOTS == 1u { // static
        end = status[MESH_TILES];
        status[MESH_ROOTS] = end;
    } else {
        end = first + admit_children();
        // A group's first entry is never dispatched. It keeps the whole range of the last pass.
        let parents = launches[params.first_launch];
        launch_one(LAUNCH_SPLIT, parents.first, select(parents.first, parents.end, end > first));
    }
    status[MESH_QUEUED] = end;
    launch(vec2(params.first_launch, params.end_launch), first, end);
    launch_one(LAUNCH_COUNT, 0u, end);
    launch_one(LAUNCH_TILES, 0u, end);
}
