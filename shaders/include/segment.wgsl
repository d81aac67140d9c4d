// Finds the proposed segment that an invocation works on, from what curves/index_segments.wgsl wrote.

#import include/curve_params.wgsl
#import include/grid.wgsl
#import include/structs.rs

// The start of the group's part of the buffer `dispatches`.
struct SegmentDispatch {
    // The range of the group's segments among all proposed ones.
    first_segment: u32,
    end_segment: u32,
    // The base-2 logarithm of the segments in a tile.
    tile_shift: u32,
    // The segments in each indirect slice of a stage in f32, and of one in fixed point.
    slice_sizes: vec2u,
}

@group(0) @binding(4) var<storage, read> proposals: array<u32>;
// For each curve: its first proposed segment, the end of those, its first vertex and its path.
@group(0) @binding(5) var<storage, read> records: array<vec4u>;
@group(0) @binding(9) var<uniform> dispatch: SegmentDispatch;

struct Segment {
    // The index of its curve in the group, or `group.curves` if the invocation has no work.
    curve: u32,
    // Which of the curve's proposed segments it is, and how many those are.
    number: u32,
    count: u32,
    // In a frame, the curve's first output vertex and its path, once frame/locate_vertices.wgsl has run.
    first_vertex: u32,
    path: u32,
    // The head of the curve's table, which include/segment_table.wgsl describes.
    head: u32,
}

// Takes the place of `begin`, and returns the invocation's segment.
fn find_segment(id: vec3u) -> Segment {
    let range = dispatch;
    group = params;
    if group.items == 0u {
        group.items = range.slice_sizes[FIXED];
        group.first_item = group.slice * group.items;
    }
    let item = item_at(invocation_index(id));
    let segment = range.first_segment + item;
    if item >= range.end_segment - range.first_segment {
        return Segment(group.curves, 0u, 1u, 0u, 0u, 0u);
    }
    // The search walks on from the curve of the tile's first segment. That curve may be in an earlier
    // group, and the walk must not cross other groups: lines write no records.
    var index = max(proposals[group.tiles_start + (segment >> range.tile_shift)], group.first_curve);
    var record = records[index];
    while segment >= record.y {
        index++;
        record = records[index];
    }
    let head = proposals[group.heads_start + index];
    var curve_index = index - group.first_curve;
    if TRANSFORMED == 1u { // static
        // Curves in f32 and curves in fixed point have a dispatch each.
        curve_index = select(group.curves, curve_index, head / HEAD_FIXED == FIXED);
    }
    return Segment(curve_index, segment - record.x, record.y - record.x, record.z, record.w, head);
}
