// One invocation per curve, lines aside. Runs after the prefix sum has turned the counts in
// `proposals` into each curve's first segment, and prepares the stages that have one invocation per
// segment: it records the curve's range of segments, and sizes the group's indirect dispatches.
//
// So that an invocation finds its curve quickly, the segments of all curves are divided into tiles,
// and `proposals` gets the curve of each tile's first segment. A tile is the smallest power of two of
// segments for which the list of tiles is long enough. include/segment.wgsl does the search.

#import include/curve_params.wgsl
#import include/status.wgsl
#import include/structs.rs

@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;
// Two pairs for each curve. This stage writes the first: the start and the end of its segments.
@group(0) @binding(5) var<storage, read_write> records: array<vec2u>;
// For each group, the `SegmentDispatch` of include/segment.wgsl in two quads, and then four sets of
// arguments for each slice of its segments: to certify in f32 and in fixed point, and to emit likewise.
// The fourth word of a set is 1 if it is to certify.
@group(0) @binding(9) var<storage, read_write> dispatches: array<vec4u>;

// Below this, no sum of segments or vertices overflows.
const MAX_TOTAL = 1u << 30u;

// The segments in each slice, if there are so many and a slice may have `most`. The host's `slice_size`
// in src/gpu/curves/slices.rs is the same.
fn slice_size(segments: u32, most: u32) -> u32 {
    let slices = max((segments + most - 1u) / most, 1u);
    return max((segments + slices - 1u) / slices, min(most, FULL_DISPATCH));
}

fn size_dispatches(start: u32, end: u32, total: u32, shift: u32) {
    let has_tables = atomicLoad(&refinements[STATUS_TABLE_WORDS]) <= group.table_capacity;
    let fits = total < MAX_TOTAL && total <= group.max_segments && has_tables && end - start <= group.segment_capacity;
    if !fits {
        raise_flag(select(FLAG_TOO_LARGE, FLAG_UNCERTIFIED, total < MAX_TOTAL));
    }
    let has_fixed = CAMERA == 1u || (atomicLoad(&refinements[STATUS_FLAGS]) & FLAG_FIXED) != 0u;
    let at = group.dispatch_start / 4u;
    // Each pair is for the stages in f32 and for those in fixed point.
    let sizes = vec2(slice_size(end - start, group.max_slice), slice_size(end - start, group.max_fixed_slice));
    dispatches[at] = vec4(start, end, shift, 0u);
    dispatches[at + 1u] = vec4(sizes, 0u, 0u);
    var left = vec2(select(0u, end - start, fits));
    for (var slice = 0u; slice < group.slices; slice++) {
        let segments = min(left, sizes);
        left -= segments;
        for (var kind = 0u; kind < 4u; kind++) { // unroll
            let workgroups = (segments[kind % 2u] + WORKGROUP - 1u) / WORKGROUP;
            let grid = vec2(min(workgroups, ROW_WORKGROUPS), (workgroups + ROW_WORKGROUPS - 1u) / ROW_WORKGROUPS);
            dispatches[at + 2u + 4u * slice + kind] = vec4(grid, u32(kind % 2u == 0u || has_fixed), u32(kind < 2u));
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = begin(id);
    if index >= group.curves {
        return;
    }
    let among_all = group.first_curve + index;
    let start = proposals[among_all];
    let end = proposals[among_all + 1u];
    records[2u * among_all] = vec2(start, end);

    let total = proposals[group.all_curves];
    let shift = select(firstLeadingBit(total / group.tiles) + 1u, 0u, total < group.tiles);
    for (var tile = (start + (1u << shift) - 1u) >> shift; tile << shift < end; tile++) {
        proposals[group.tiles_start + tile] = among_all;
    }

    // The curve's list of added vertices begins empty.
    atomicStore(&refinements[STATUS_WORDS + 2u * among_all + 1u], 0u);
    if index == 0u {
        size_dispatches(start, proposals[among_all + group.curves], total, shift);
    }
}
