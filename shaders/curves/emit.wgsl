// One invocation per proposed segment. Evaluates and writes the vertex at the segment's start, and
// those that certify.wgsl added inside it. The import for a frame, in f32 or in fixed point, or for the
// host gives `emit_step` and `emit_at`.

#import include/curve_params.wgsl
#import include/fixed_vertices.wgsl // if FIXED == 1u
#import include/frame_vertices.wgsl // if FRAME > FIXED
#import include/host_vertices.wgsl // if FRAME == 0u
#import include/segment.wgsl
#import include/segment_range.wgsl // if CELLS > 0u
#import include/structs.rs

// The lists of added vertices, which certify.wgsl describes.
@group(0) @binding(6) var<storage, read> refinements: array<vec2u>;
@group(0) @binding(7) var<storage, read> offsets: array<u32>; // if FRAME == 0u

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let segment = find_segment(id);
    if segment.curve >= group.curves {
        return;
    }
    // The vertex at t = 0 is not written for the host. It counts as the one before the curve's first,
    // which for the first curve wraps around on purpose.
    let unrefined = offsets[group.first_curve + segment.curve] - 1u + segment.number; // if FRAME == 0u
    let unrefined = segment.first_vertex + segment.number; // if FRAME == 1u
    load_curve_to_emit(segment.curve);
    if CELLS == 0u { // static
        // Equal steps have no table, and are never refined.
        emit_step(unrefined, segment.path, segment.number, segment.count);
    } else {
        let range = parameter_range(segment);
        let head = refinements[STATUS_WORDS / 2u + group.first_curve + segment.curve].y;
        var parameter = range.start;
        loop {
            // The curve's list is in no order, so one walk finds both how many added vertices come up
            // to this one, which moves it along in the output, and the parameter of the next.
            // The lists are short, since few segments fail and a curve turns back under 64 times.
            var vertex = unrefined;
            var next = range.end;
            for (var at = head; at != 0u;) {
                let node = refinements[at];
                vertex += u32(node.x <= parameter);
                next = select(min(next, node.x), next, node.x <= parameter);
                at = node.y;
            }
            emit_at(vertex, segment.path, parameter);
            if next == range.end {
                break;
            }
            parameter = next;
        }
    }
}
