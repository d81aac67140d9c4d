// Walks along a side of a tile, and finds the vertices that all tiles on that line agree on.
//
// The line is divided into pieces at the corners of every leaf that touches it, in view or not. A piece
// gets as many equal steps as the finest of those leaves needs. All this is done in integers, from the
// same stored numbers, so each tile gets the same vertices without a word from the others.
//
// Between patches the walk goes by the seam's own parameter x, from 0 to T_ONE. If all spans are whole
// sides (PARTIAL = 0), x is a side's t or T_ONE - t.
//
// With PLACE = 1 each vertex is also noted in the second half of its place in `vertices`, as (u, v, patch,
// NONE), or on the border of its patch as (u, v, span, x).
//
// Method: docs/camera.md, "Stitching".

#import include/fixed.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(1) var<storage, read> patches: array<PatchRecord>;
@group(0) @binding(2) var<storage, read> tiles: array<Tile>;
@group(0) @binding(8) var<storage, read> spans: array<SideSpan>;
@group(0) @binding(10) var<storage, read_write> vertices: array<vec4u>; // if PLACE == 1u

// Lavapipe silently ends an invocation's loops after 65,535 turns in all, and on any device a longer
// walk would hold up the frame.
const MAX_TURNS = 50000u;

// The stage sets these before a walk.
var<private> tile: Tile;
var<private> stretch: f32;
// About how many turns of loops the tile takes, and the place of the next vertex.
var<private> turns: u32;
var<private> next_vertex: u32;

// A range along a line, and the longest step that is allowed in it.
struct Piece {
    start: u32,
    end: u32,
    step: u32,
}

fn steps_over(length: u32, step: u32) -> u32 {
    return (length + step - 1u) / step;
}

// The (u, v) that lies at `along` on this axis and at `across` on the other.
fn on_axis(axis: u32, along: u32, across: u32) -> vec2u {
    return select(vec2(along, across), vec2(across, along), axis == 1u);
}

// The parameter that is constant along a side of the tile.
fn line_of(side: u32) -> u32 {
    return select(tile.v + side % 2u * tile.width_v, tile.u + side % 2u * tile.width_u, side >= 2u);
}

fn is_pole(side: u32) -> bool {
    return ((patches[tile.owner].poles >> side) & 1u) == 1u && line_of(side) % T_ONE == 0u;
}

// The steps of the tile's own grid along u and along v, given those on its sides.
fn grid_steps(on_sides: vec4u) -> vec2u {
    let own = vec2(steps_over(tile.width_u, stretched(tile.step_u, stretch)), steps_over(tile.width_v, stretched(tile.step_v, stretch)));
    // Without an inner vertex, a triangle could have a pole and two more points of one side as its
    // corners, and so no area. The coarsest frame must do without, so that it fits any budget.
    let is_divided = max(on_sides.xz, on_sides.yw) > vec2(1u);
    let leaves_pole = is_divided & vec2(is_pole(2u) || is_pole(3u), is_pole(0u) || is_pole(1u));
    return max(own, vec2(1u + u32(any(leaves_pole) && stretch < MAX_STRETCH)));
}

// The range along `axis`, and the step, of the leaf of a patch that holds the cell from `at` to `at` + 1.
fn leaf_at(owner: u32, at: vec2u, axis: u32) -> Piece {
    var index = patches[owner].root;
    if index == NONE {
        return Piece(0u, T_ONE, T_ONE);
    }
    var shifts = vec2(firstLeadingBit(T_ONE));
    while tiles[index].leaf_from > stretch {
        let bits = split_bits(tiles[index].split);
        shifts -= bits;
        let child = (at >> shifts) & ((vec2(1u) << bits) - 1u);
        index = tiles[index].children + (child.x << bits.y) + child.y;
        turns++;
    }
    let shift = select(shifts.x, shifts.y, axis == 1u);
    let start = (select(at.x, at.y, axis == 1u) >> shift) << shift;
    return Piece(start, start + (1u << shift), stretched(select(tiles[index].step_u, tiles[index].step_v, axis == 1u), stretch));
}

fn distance_between(a: u32, b: u32) -> u32 {
    return max(a, b) - min(a, b);
}

// How far the seam's x is from the start of a span of this length, in the span's t, rounded down.
fn along_span(length: u32, x: u32) -> u32 {
    if PARTIAL == 1u { // static
        let high = vec2(x, length) >> vec2(12u);
        let low = vec2(x, length) & vec2(0xfffu);
        return high.x * high.y + ((high.x * low.y + low.x * high.y + ((low.x * low.y) >> 12u)) >> 12u);
    } else {
        return x;
    }
}

// The longest range of x that takes at most this range of t on a span of this length.
fn seam_step(length: u32, step: u32) -> u32 {
    if PARTIAL == 1u { // static
        return u32(fraction_of(min(step, length), length)) >> 6u;
    } else {
        return step;
    }
}

// The least x that `along_span` takes to a span's t. A t outside the span counts as its end.
fn to_seam(span: SideSpan, t: u32) -> u32 {
    let length = distance_between(span.start, span.end);
    let along = distance_between(span.start, clamp(t, min(span.start, span.end), max(span.start, span.end)));
    let x = seam_step(length, along);
    return x + u32(along_span(length, x) < along);
}

fn from_seam(span: SideSpan, x: u32) -> u32 {
    let along = along_span(distance_between(span.start, span.end), x);
    return select(span.start + along, span.start - along, span.end < span.start);
}

// The last span of a side of the tile's patch that begins at or before t.
fn span_at(side: u32, t: u32) -> u32 {
    let wanted = 4u * tile.owner + side;
    if PARTIAL == 1u { // static
        var low = patches[tile.owner].first_span;
        var high = patches[tile.owner].end_span;
        while high - low > 1u {
            let middle = (low + high) / 2u;
            let span = spans[middle];
            let is_before = span.side < wanted || (span.side == wanted && min(span.start, span.end) <= t);
            low = select(low, middle, is_before);
            high = select(middle, high, is_before);
        }
        return low;
    } else {
        return wanted;
    }
}

// The piece of a span's seam that holds the cell from x to x + 1.
fn seam_piece(first: u32, x: u32) -> Piece {
    var piece = Piece(0u, T_ONE, T_ONE);
    var index = first;
    var is_round = false;
    while !is_round {
        let span = spans[index];
        let axis = span.side / 2u % 2u;
        let t = from_seam(span, x) - u32(span.end < span.start);
        let leaf = leaf_at(span.side / 4u, on_axis(axis, t, span.side % 2u * (T_ONE - 1u)), axis);
        let ends = vec2(to_seam(span, leaf.start), to_seam(span, leaf.end));
        let step = seam_step(distance_between(span.start, span.end), leaf.step);
        piece = Piece(max(piece.start, min(ends.x, ends.y)), min(piece.end, max(ends.x, ends.y)), min(piece.step, step));
        index = span.next;
        is_round = index == first;
        turns += 2u;
    }
    return piece;
}

// Returns the steps on a side of the tile. With PLACE = 1 it places the vertices between the side's
// ends, in the order of t.
fn walk_side(side: u32) -> u32 {
    let axis = side / 2u;
    let line = line_of(side);
    let is_border = line % T_ONE == 0u;
    let start = select(tile.u, tile.v, axis == 1u);
    let end = start + select(tile.width_u, tile.width_v, axis == 1u);

    // Inside a patch, the line is treated as a seam whose x is t.
    var index = NONE;
    var span = SideSpan(0u, 0u, T_ONE, 0u, 0u, 0u, 0u, 0u);
    if is_border {
        index = span_at(side, start);
        span = spans[index];
    }
    var x = to_seam(span, start);
    var total = 0u;
    var is_done = false;
    while !is_done && turns <= MAX_TURNS {
        let backwards = span.end < span.start;
        var piece: Piece;
        if is_border {
            piece = seam_piece(index, x - u32(backwards));
        } else {
            let across = leaf_at(tile.owner, on_axis(axis, x, line + side % 2u - 1u), axis);
            let own_step = stretched(select(tile.step_u, tile.step_v, axis == 1u), stretch);
            piece = Piece(x, min(end, across.end), min(own_step, across.step));
        }
        let steps = steps_over(piece.end - piece.start, piece.step);
        x = select(piece.end, piece.start, backwards);
        let ends_span = x == to_seam(span, end);
        is_done = ends_span && end <= max(span.start, span.end);
        if PLACE == 1u { // static
            for (var i = 1u; i + u32(is_done) <= steps; i++) {
                let at = piece.start + select(i, steps - i, backwards) * (piece.end - piece.start) / steps;
                let weld = select(vec2(tile.owner, NONE), vec2(index, at), is_border);
                vertices[2u * next_vertex + 1u] = vec4(on_axis(axis, from_seam(span, at), line), weld);
                next_vertex++;
            }
        }
        if PARTIAL == 1u { // static
            if ends_span && !is_done {
                index++;
                span = spans[index];
                x = to_seam(span, start);
            }
        }
        total += steps;
        // Each step is a turn here and one more when it is stitched.
        turns += 2u * steps + 3u;
    }
    return total;
}
