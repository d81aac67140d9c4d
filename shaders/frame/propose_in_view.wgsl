// One invocation per curve under a camera, lines aside. Checks the curve, divides it into pieces that
// are in view and pieces that are not, and proposes segments for each. Writes their count, the list
// of pieces and its head to `proposals`, in the form that include/segment_table.wgsl describes.
//
// Method: docs/camera.md, "Curves".

#import include/camera.wgsl
#import include/certificate.wgsl
#import include/curve_params.wgsl
#import include/fixed_part.wgsl
#import include/fixed_rounding.wgsl
#import include/projection.wgsl
#import include/proposal.wgsl
#import include/segment_table.wgsl
#import include/status.wgsl
#import include/structs.rs
#import include/validation.wgsl

// Lavapipe silently ends an invocation's loops after 65,535 turns in all. A piece takes up to 950,
// and a try up to 2 DEGREE + 12.
const MAX_PIECES = 32u;
const MAX_TRIES = 28000u / (2u * DEGREE + 12u);

// The most that depth varies in a piece, so that one table of densities describes it.
const DEPTH_RATIO = 4.0;

// The equal steps for what is left of a curve when the pieces or the tries run out.
const LEFTOVER_SEGMENTS = 256u;

// The kinds of piece: out of view; to be divided by its density; a single short segment across a
// depth plane; and left over.
const HIDDEN = 0u;
const SHOWN = 1u;
const CROSSING = 2u;
const LEFTOVER = 3u;

// Each piece's end in units of 1 / T_ONE, times 4, plus its kind.
var<private> pieces: array<u32, MAX_PIECES>;

// Fills `pieces`, and returns their number. It walks along the curve, halves each part until it is of
// one kind, and joins it to the piece before it where that is alike.
fn find_pieces(tolerance: f32, factor: f32) -> u32 {
    var count = 0u;
    var start = 0u;
    var width = T_ONE;
    // Of the last piece: the planes that it is outside of, or the range of its depths if it is shown.
    var outside = 0u;
    var depths = vec2(0.0);
    for (var tries = 0u; start < T_ONE && tries < MAX_TRIES && count + 1u < MAX_PIECES; tries++) {
        cut_fixed(start, start + width);
        let placement = place_part();
        var kind = HIDDEN;
        var found = true;
        var own_depths = vec2(0.0);
        if placement.outside == 0u {
            let projection = project_part(tolerance, LEAST_SHARE);
            let limit = proposed_distance(projection.rounding, tolerance, factor);
            // A part may reach out of the viewport as long as that wastes few segments.
            let compact = placement.within_sides || projection.extent <= 0.25 * (camera.half_size.x + camera.half_size.y) + 32.0 * limit;
            let level = projection.in_front && projection.furthest <= DEPTH_RATIO * projection.nearest;
            let shown = level && compact && placement.within_depth;
            let crossing = level && crossing_passes(placement, projection, 0.5 * limit);
            found = shown || crossing || width == 1u || (placement.unresolved && !projection.in_front);
            kind = select(CROSSING, SHOWN, shown);
            own_depths = select(vec2(0.0), vec2(projection.nearest, projection.furthest), shown);
        }
        if found {
            let both = vec2(min(depths.x, own_depths.x), max(depths.y, own_depths.y));
            let joins = (outside & placement.outside) != 0u || (both.x > 0.0 && both.y <= DEPTH_RATIO * both.x);
            outside = select(placement.outside, outside & placement.outside, joins);
            depths = select(own_depths, both, joins);
            count += u32(!joins);
            start += width;
            pieces[count - 1u] = 4u * start + kind;
            // The largest part of the halving that begins here.
            width = start & (0u - start);
        } else {
            width /= 2u;
        }
    }
    if start < T_ONE {
        pieces[count] = 4u * T_ONE + LEFTOVER;
        count++;
    }
    return count;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = begin(id);
    if index >= group.curves {
        return;
    }
    let factor = coarsening();
    let tolerance = min(factor, MAX_COARSENING) * camera.tolerance;
    // With no pieces, a curve is one segment that needs no proof.
    var count = 0u;
    if select_and_validate(index) && factor <= MAX_COARSENING {
        load_fixed_curve();
        count = find_pieces(tolerance, factor);
        count = select(count, 0u, pieces[0] == 4u * T_ONE + HIDDEN);
    }

    var head = 0u;
    var start = 0u;
    var all_segments = 0u;
    for (var piece = 0u; piece < count; piece++) {
        let end = pieces[piece] / 4u;
        let kind = pieces[piece] % 4u;
        var segments = select(1u, LEFTOVER_SEGMENTS, kind == LEFTOVER);
        var total = 0.0;
        if kind == SHOWN {
            // The control points of joined parts can lie far from the curve, and so behind the eye.
            cut_fixed(start, end);
            let projection = project_part(tolerance, 1.0 / DEPTH_RATIO);
            let limit = proposed_distance(projection.rounding, tolerance, factor);
            let error = projection.part_error / limit;
            scale_part(limit);
            curve = part;
            if !(passes() && projection.in_front && error < 0.5) {
                total = tabulate_density();
                segments = u32(segments_for(total, error));
            }
        }
        segments = clamp(segments, 1u, min(end - start, max(MAX_SEGMENTS, all_segments + 1u) - all_segments));
        let tabled = kind == SHOWN && segments > 1u;
        let at = allocate_table(PIECE_WORDS + select(0u, cell_count(segments), tabled));
        if at != 0u {
            proposals[at] = head;
            proposals[at + 1u] = start | select(0u, PIECE_TABLED, tabled) | select(0u, PIECE_HIDDEN, kind == HIDDEN);
            proposals[at + 2u] = all_segments;
            if tabled {
                write_cells(at + PIECE_WORDS, segments, total);
            }
        }
        head = at;
        start = end;
        all_segments += segments;
    }
    proposals[group.first_curve + index] = max(all_segments, 1u);
    proposals[group.heads_start + group.first_curve + index] = head;
}
