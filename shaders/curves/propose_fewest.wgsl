// A team of invocations per curve, lines aside. Proposes close to the fewest segments that keep the
// tolerance, and writes their count, their table and the table's head to `proposals`.

#import include/certificate.wgsl
#import include/curve_params.wgsl
#import include/local_curves.wgsl
#import include/proposal.wgsl
#import include/structs.rs
#import include/team.wgsl

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) workgroup_id: vec3u) {
    if is_idle(workgroup_id) {
        return;
    }
    let index = begin_team(id);
    let among_all = group.first_curve + index;
    // What frame/localize.wgsl has left in the head.
    var mark = 0u;
    var passes_whole = false;
    if index < group.curves {
        load_local_curve(index);
        tabulate_density();
        if lane == 0u {
            mark = proposals[group.heads_start + among_all]; // if FRAME == 1u
            part = curve;
            passes_whole = passes();
        }
    }
    let total = integrate_density();
    let error = PART_ROUNDING * bitcast<f32>(mark & ~HEAD_FIXED);
    let segments = select(segments_for(total, error), 1u, passes_whole && error < 0.5);
    let proposal = share_proposal(segments, index < group.curves);
    if lane == 0u && index < group.curves {
        proposals[among_all] = segments;
        proposals[group.heads_start + among_all] = proposal.table | (mark & HEAD_FIXED);
    }
    write_cells(proposal, total);
}
