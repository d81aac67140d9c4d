// One invocation per patch: the first stage of a mesh under a camera. Gives the patch a root tile,
// unless the ball around it is out of view. If the control points are in the caller's buffer
// (FROM_BUFFER = 1), it also checks them, finds that ball, and writes the fixed-point net.

#import include/caller_points.wgsl // if FROM_BUFFER == 1u
#import include/camera.wgsl
#import include/float.wgsl
#import include/grid.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(1) var<storage, read_write> patches: array<PatchRecord>;
@group(0) @binding(2) var<storage, read_write> tiles: array<Tile>;
@group(0) @binding(3) var<storage, read_write> nets: array<vec4i>; // if FROM_BUFFER == 1u
@group(0) @binding(4) var<storage, read_write> status: array<atomic<u32>>;

// The margins cover this test's rounding, and that of the vertices on a neighbour's border.
fn may_be_seen(centre: vec3f, radius: f32) -> bool {
    let reach = 1.01 * radius + 32.0 * ROUNDOFF * norm(centre);
    var seen = true;
    for (var i = 0u; i < 6u; i++) { // unroll
        let plane = camera.planes[i];
        seen &= dot(plane.xyz, centre) + plane.w + 16.0 * ROUNDOFF * abs(plane.w) >= -reach;
    }
    return seen;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index >= params.patches {
        return;
    }
    let owner = params.first_patch + index;
    var seen: bool;
    if FROM_BUFFER == 1u { // static
        let first = params.first_point + index * POINTS;
        let scale = quantiser(first, POINTS);
        seen = scale.valid && may_be_seen(0.5 * (scale.low + scale.high), 0.5 * norm(scale.high - scale.low));
        if !scale.valid {
            // The largest complement is the lowest patch.
            atomicMax(&status[MESH_BAD_PATCH], ~patches[owner].index);
        }
        if seen {
            patches[owner].x = scale.origin.x;
            patches[owner].y = scale.origin.y;
            patches[owner].z = scale.origin.z;
            patches[owner].unit = scale.unit;
            for (var i = 0u; i < POINTS; i++) {
                nets[first + i] = quantised(scale, first + i);
            }
        }
    } else {
        seen = may_be_seen(vec3(patches[owner].centre_x, patches[owner].centre_y, patches[owner].centre_z), patches[owner].radius);
    }
    var root = NONE;
    if seen {
        root = atomicAdd(&status[MESH_TILES], 1u);
        tiles[root] = Tile(owner, NONE, 0u, 0u, T_ONE, T_ONE, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0 * MAX_STRETCH, 0u, 0u);
    }
    patches[owner].root = root;
}
