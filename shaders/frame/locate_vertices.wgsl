// One invocation per curve of a frame. Runs after the prefix sum of `offsets`, and stores the curve's
// first output vertex and its path in its record, for curves/emit.wgsl. It also writes the vertices
// that are plain copies of control points: the start of a line, and the end of a path.

#import include/caller_curves.wgsl
#import include/curve_params.wgsl
#import include/frame_vertices.wgsl
#import include/store_point.wgsl
#import include/store_segment.wgsl
#import include/structs.rs

@group(0) @binding(3) var<storage, read> entries: array<CurveEntry>;
// Two pairs for each curve. This stage writes the second, unless the curve is a line.
@group(0) @binding(5) var<storage, read_write> records: array<vec2u>;
@group(0) @binding(7) var<storage, read> offsets: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = begin(id);
    if index >= group.curves {
        return;
    }
    let among_all = group.first_curve + index;
    let entry = entries[among_all];
    let vertex = offsets[entry.slot];
    load_curve_to_emit(index);
    if DEGREE > 1u { // static
        records[2u * among_all + 1u] = vec2(vertex, entry.path >> 1u);
    } else {
        store_segment_start(vertex, entry.path >> 1u, first_point);
    }
    let end = offsets[entry.slot + 1u];
    if (entry.path & 1u) == 1u && end <= group.vertices {
        store_point((end - 1u) * DIMENSION, last_point);
    }
}
