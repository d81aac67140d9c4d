// One invocation per path of a frame, after all vertices are written. Stores where the path's vertices
// end. The last path's invocation also writes the totals to the status, and the draw arguments.

#import include/curve_params.wgsl
#import include/structs.rs

@group(0) @binding(3) var<storage, read> entries: array<CurveEntry>;
@group(0) @binding(6) var<storage, read_write> refinements: array<u32>;
// The first vertex of each curve, in the caller's order, and then the number of vertices.
@group(0) @binding(7) var<storage, read> offsets: array<u32>;
// The same for each path. The host writes the first word, which is 0.
@group(0) @binding(13) var<storage, read_write> path_offsets: array<u32>;
// The host writes the words that do not depend on the counts.
@group(0) @binding(14) var<storage, read_write> draws: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let path = begin(id);
    // This stage has no group of curves, and gets the number of paths in that field.
    let paths = group.curves;
    if path >= paths {
        return;
    }
    let end = offsets[entries[group.all_curves + path].slot];
    path_offsets[path + 1u] = end;
    if path + 1u == paths {
        // Added vertices whose list nodes did not fit are in no count, but need space all the same.
        let unlisted = max(refinements[STATUS_NODES], group.node_capacity) - group.node_capacity;
        var vertices = end + unlisted;
        var flags = refinements[STATUS_FLAGS];
        if (flags & FLAG_UNCERTIFIED) != 0u {
            // Far too many segments were proposed to certify them, so those that would fail are guessed.
            vertices = max(vertices + vertices / 8u, group.vertices + 1u);
        }
        refinements[STATUS_VERTICES] = vertices;
        refinements[STATUS_SEGMENTS] = vertices - paths;
        if vertices > group.vertices {
            flags |= FLAG_OVERFLOWED;
        } else if unlisted > 0u {
            // The host reserves a node for each vertex that fits, up to the device's limit on a
            // buffer. So that limit is the cause.
            flags |= FLAG_TOO_LARGE;
        }
        refinements[STATUS_FLAGS] = flags;

        // Half a drawing could pass for the whole, so a frame that does not fit is not drawn.
        let fits = (flags & (FLAG_OVERFLOWED | FLAG_TOO_LARGE)) == 0u;
        draws[DRAW_LINES] = select(0u, 2u * (end - paths), fits);
        draws[DRAW_POINTS] = select(0u, end, fits);
        draws[DRAW_QUADS + 1u] = select(0u, end - paths, fits);
    }
}
