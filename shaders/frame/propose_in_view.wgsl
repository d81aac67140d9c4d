// A team of invocations per curve under a camera, lines aside. Runs after find_pieces.wgsl, and proposes
// segments for each piece, from the last to the first. Completes the list that include/pieces.wgsl
// describes, and replaces the curve's number of pieces in `proposals` by that of its segments.
//
// Method: docs/camera.md, "Curves".

#import include/camera.wgsl
#import include/certificate.wgsl
#import include/curve_params.wgsl
#import include/fixed_part.wgsl
#import include/fixed_rounding.wgsl
#import include/pieces.wgsl
#import include/projection.wgsl
#import include/proposal.wgsl
#import include/status.wgsl
#import include/structs.rs
#import include/team.wgsl

// The equal steps for a piece of the kind LEFTOVER.
const LEFTOVER_SEGMENTS = 256u;

var<workgroup> piece_counts: array<u32, TEAMS>;

// The most pieces that a team of the workgroup has. Each team's first invocation gives its own.
fn most_pieces(own: u32) -> u32 {
    if lane == 0u {
        piece_counts[team] = own;
    }
    let counts = workgroupUniformLoad(&piece_counts);
    var most = 0u;
    for (var other = 0u; other < TEAMS; other++) { // unroll
        most = max(most, counts[other]);
    }
    return most;
}

struct Shown {
    // Whether the piece may be one segment, and the `error` of `segments_for`.
    passes_whole: bool,
    error: f32,
}

// Projects a shown piece of the group's curve of this index, and tabulates its density.
fn tabulate_piece(index: u32, start: u32, end: u32) -> Shown {
    cut_fixed(index, start, end);
    let factor = coarsening();
    let tolerance = factor * camera.tolerance;
    // The control points of joined parts can lie far from the curve, and so behind the eye.
    let projection = project_part(tolerance, 1.0 / DEPTH_RATIO);
    let limit = proposed_distance(projection.rounding, tolerance, factor);
    let error = projection.part_error / limit;
    scale_part(limit);
    curve = part;
    tabulate_density();
    return Shown(passes() && projection.in_front && error < 0.5, error);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) workgroup_id: vec3u) {
    if is_idle(workgroup_id) {
        return;
    }
    let index = begin_team(id);
    // If the pieces did not all fit, which ones did is left to chance. Every piece then counts as
    // one segment, so that the frame's report is the same each time.
    var piece = 0u;
    var pieces = 0u;
    if index < group.curves && (atomicLoad(&refinements[STATUS_FLAGS]) & FLAG_UNCERTIFIED) == 0u {
        piece = proposals[group.heads_start + group.first_curve + index];
        if lane == 0u && piece != 0u {
            pieces = proposals[group.first_curve + index];
        }
    }
    var end = T_ONE;
    var all_segments = 0u;
    for (var left = most_pieces(pieces); left > 0u; left--) {
        let start_and_kind = select(0u, proposals[piece + PIECE_START], piece != 0u);
        let start = start_and_kind % T_ONE;
        let kind = start_and_kind / T_ONE;
        var shown = Shown(true, 0.0);
        if kind == SHOWN {
            shown = tabulate_piece(index, start, end);
        }
        let total = integrate_density();
        var segments = select(segments_for(total, shown.error), 1u, shown.passes_whole);
        segments = select(segments, LEFTOVER_SEGMENTS, kind == LEFTOVER);
        segments = max(min(segments, min(end - start, MAX_SEGMENTS - min(all_segments, MAX_SEGMENTS))), 1u);
        let proposal = share_proposal(segments, kind == SHOWN && segments > 1u);
        write_cells(proposal, total);
        // The next piece's densities take the place of these.
        workgroupBarrier();
        if piece != 0u {
            all_segments += proposal.segments;
            if lane == 0u {
                proposals[piece + PIECE_SEGMENTS] = all_segments;
                proposals[piece + PIECE_TABLE] = proposal.table;
                proposals[group.first_curve + index] = all_segments;
            }
            piece = proposals[piece + PIECE_BEFORE];
        }
        end = start;
    }
}
