// One invocation per curve, lines aside. Proposes close to the fewest segments that keep the
// tolerance, and writes their count, their table and the table's head to `proposals`.

#import include/certificate.wgsl
#import include/curve_params.wgsl
#import include/local_curves.wgsl
#import include/proposal.wgsl
#import include/segment_table.wgsl
#import include/structs.rs

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = begin(id);
    if index >= group.curves {
        return;
    }
    let among_all = group.first_curve + index;
    load_local_curve(index);
    // What frame/localize.wgsl has left in the head.
    var mark = 0u;
    mark = proposals[group.heads_start + among_all]; // if FRAME == 1u
    let error = PART_ROUNDING * bitcast<f32>(mark & ~HEAD_FIXED);

    let total = tabulate_density();
    // A curve that passes whole is one segment.
    part = curve;
    let segments = clamp(u32(select(segments_for(total, error), 1.0, passes() && error < 0.5)), 1u, MAX_SEGMENTS);
    let table = allocate_table(cell_count(segments));
    proposals[among_all] = segments;
    proposals[group.heads_start + among_all] = table | (mark & HEAD_FIXED);
    if table != 0u {
        write_cells(table, segments, total);
    }
}
