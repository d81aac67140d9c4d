// The table that says where a curve's proposed segments begin and end.
//
// A curve may have thousands of segments, and its table has at most CELLS cells. So each cell covers
// a range of t that is divided into the same power of two of equal segments; that is one segment, if
// the curve has no more than CELLS. A cell is one word of `proposals`: the low half is the t at which
// it starts, and the high half its width less one, both in units of 1 / CELL_ONE.
//
// Tables lie in no order. Each curve has a word at `group.heads_start`, its head, which says where
// its table begins, and has the bit HEAD_FIXED if the curve is in fixed point.
//
// Under a camera each piece of a curve has a table, over its own range of t. The head leads to the last
// piece, or is 0 for a curve that is one segment out of view. A piece is three words: where the piece
// before it is; its first t in units of 1 / T_ONE, with the flags below; and the number of its first
// segment. Its cells follow.

const CELL_ONE = 65536u;

const PIECE_WORDS = 3u;
// The piece has cells. Without them, its segments are equal steps.
const PIECE_TABLED = 1u << 30u;
// The piece is proven to be out of view.
const PIECE_HIDDEN = 1u << 31u;

// The base-2 logarithm of the segments in each cell, for a curve of this many segments.
fn cell_shift(segments: u32) -> u32 {
    return firstLeadingBit((segments - 1u) / CELLS * 2u + 1u);
}

fn cell_count(segments: u32) -> u32 {
    return ((segments - 1u) >> cell_shift(segments)) + 1u;
}
