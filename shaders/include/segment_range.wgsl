// Reads a proposed segment's range of t from its curve's table. The arithmetic is on integers, so that
// the stage that certifies and the stage that emits cannot disagree.

#import include/fixed.wgsl // if CAMERA == 1u
#import include/pieces.wgsl // if CAMERA == 1u
#import include/segment.wgsl
#import include/segment_table.wgsl
#import include/structs.rs

struct SegmentRange {
    // In units of 1 / T_ONE.
    start: u32,
    end: u32,
    // Whether the segment is proven to be out of view.
    hidden: bool,
}

// The start and the end of segment `number` of `count`, in the table that begins at this word.
fn range_in_table(table: u32, number: u32, count: u32) -> vec2u {
    let shift = cell_shift(count);
    let cell = number >> shift;
    let start = select(proposals[table + cell - 1u], 0u, cell == 0u);
    let width = proposals[table + cell] - start;
    let mask = (1u << shift) - 1u;
    let steps = vec2(0u, 1u) + (number & mask);
    // (width * steps) >> shift, in two parts so that it does not overflow.
    let within = (width >> shift) * steps + (((width & mask) * steps) >> vec2(shift));
    let ends = start + within;
    return vec2(ends.x, select(ends.y, T_ONE, number + 1u == count));
}

fn parameter_range(segment: Segment) -> SegmentRange {
    if CAMERA == 0u { // static
        let ends = range_in_table(segment.head & ~HEAD_FIXED, segment.number, segment.count);
        return SegmentRange(ends.x, ends.y, false);
    } else {
        if segment.head == 0u {
            return SegmentRange(0u, T_ONE, true);
        }
        // Each piece ends where the one after it begins.
        var piece = segment.head;
        var end = T_ONE;
        var end_number = segment.count;
        var first_number = segment.count - proposals[piece + PIECE_SEGMENTS];
        while first_number > segment.number {
            end = proposals[piece + PIECE_START] % T_ONE;
            end_number = first_number;
            piece = proposals[piece + PIECE_BEFORE];
            first_number = segment.count - proposals[piece + PIECE_SEGMENTS];
        }
        let start_and_kind = proposals[piece + PIECE_START];
        let start = start_and_kind % T_ONE;
        let table = proposals[piece + PIECE_TABLE];
        let number = segment.number - first_number;
        let count = end_number - first_number;
        var within = vec2(0u, T_ONE);
        if table != 0u {
            within = range_in_table(table, number, count);
        } else if count > 1u {
            within = vec2(number * (T_ONE / count), select((number + 1u) * (T_ONE / count), T_ONE, number + 1u == count));
        }
        let fractions = vec2i(within) * (FRACTION_ONE / i32(T_ONE));
        let ends = start + vec2u(scaled(vec4(i32(end - start)), fractions.xyxy).xy);
        return SegmentRange(ends.x, max(ends.x, ends.y), start_and_kind / T_ONE == HIDDEN);
    }
}
