// One invocation per curve under a camera, lines aside. Checks the curve, and divides it into pieces
// that are in view and pieces that are not. Writes their list, its head and their number to
// `proposals`, in the form that include/pieces.wgsl describes.
//
// Method: docs/camera.md, "Curves". It walks along the curve, halves each part until it is of one
// kind, and joins it to the piece before it where that is alike.

#import include/camera.wgsl
#import include/curve_params.wgsl
#import include/fixed_part.wgsl
#import include/fixed_rounding.wgsl
#import include/pieces.wgsl
#import include/projection.wgsl
#import include/status.wgsl
#import include/structs.rs
#import include/table_space.wgsl
#import include/validation.wgsl

const MAX_PIECES = 32u;
// Lavapipe silently ends an invocation's loops after 65,535 turns in all, and a try takes up to
// 2 DEGREE + 12.
const MAX_TRIES = 28000u / (2u * DEGREE + 12u);

// The kind of a part that is to be halved.
const MIXED = 4u;

struct Verdict {
    kind: u32,
    // The planes that the part is outside of, and the range of its depths if it is shown.
    outside: u32,
    depths: vec2f,
}

// Judges a part of the group's curve of this index. The shortest part is never MIXED.
fn judge_part(index: u32, start: u32, width: u32) -> Verdict {
    cut_fixed(index, start, start + width);
    let placement = place_part();
    if placement.outside != 0u {
        return Verdict(HIDDEN, placement.outside, vec2(0.0));
    }
    let factor = coarsening();
    let tolerance = factor * camera.tolerance;
    let projection = project_part(tolerance, LEAST_SHARE);
    let limit = proposed_distance(projection.rounding, tolerance, factor);
    // A part may reach out of the viewport as long as that wastes few segments.
    let compact = placement.within_sides || projection.extent <= 0.25 * (camera.half_size.x + camera.half_size.y) + 32.0 * limit;
    let level = projection.in_front && projection.furthest <= DEPTH_RATIO * projection.nearest;
    let shown = level && compact && placement.within_depth;
    let crossing = level && crossing_passes(placement, projection, 0.5 * limit);
    let found = crossing || width == 1u || (placement.unresolved && !projection.in_front);
    let depths = select(vec2(0.0), vec2(projection.nearest, projection.furthest), shown);
    return Verdict(select(select(MIXED, CROSSING, found), SHOWN, shown), 0u, depths);
}

// Stores a piece after the one at `before`, and returns where, or 0 if there is no room.
fn store_piece(before: u32, start_and_kind: u32) -> u32 {
    let at = allocate_table(PIECE_WORDS);
    if at == 0u {
        raise_flag(FLAG_UNCERTIFIED);
    } else {
        proposals[at + PIECE_BEFORE] = before;
        proposals[at + PIECE_START] = start_and_kind;
    }
    return at;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = begin(id);
    if index >= group.curves {
        return;
    }
    // With no pieces, a curve is one segment that needs no proof.
    var head = 0u;
    var count = 0u;
    var start = select(T_ONE, 0u, coarsening() <= MAX_COARSENING);
    var width = T_ONE;
    // The last piece, which is stored once the next begins.
    var last = Verdict(HIDDEN, 0u, vec2(0.0));
    var last_start = 0u;
    // The curve is checked in each try. Checked before the loop, it would stay in registers throughout.
    for (var tries = 0u; start < T_ONE && select_and_validate(index); tries++) {
        var verdict = Verdict(LEFTOVER, 0u, vec2(0.0));
        if tries < MAX_TRIES && count + 1u < MAX_PIECES {
            verdict = judge_part(index, start, width);
        }
        if verdict.kind == MIXED {
            width /= 2u;
        } else {
            let outside = last.outside & verdict.outside;
            let depths = vec2(min(last.depths.x, verdict.depths.x), max(last.depths.y, verdict.depths.y));
            if outside != 0u || (depths.x > 0.0 && depths.y <= DEPTH_RATIO * depths.x) {
                last = Verdict(verdict.kind, outside, depths);
            } else {
                if count > 0u {
                    head = store_piece(head, last_start + T_ONE * last.kind);
                }
                last = verdict;
                last_start = start;
                count++;
            }
            start = select(start + width, T_ONE, verdict.kind == LEFTOVER);
            // The largest part of the halving that begins here.
            width = start & (0u - start);
        }
    }
    if count > 1u || last.kind != HIDDEN {
        head = store_piece(head, last_start + T_ONE * last.kind);
    }
    proposals[group.first_curve + index] = max(count, 1u);
    proposals[group.heads_start + group.first_curve + index] = head;
}
