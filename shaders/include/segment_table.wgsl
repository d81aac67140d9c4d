// The table that says where a curve's proposed segments begin and end.
//
// A curve may have thousands of segments, and its table has at most CELLS cells. So each cell covers
// a range of t that is divided into the same power of two of equal segments; that is one segment, if
// the curve has no more than CELLS. A cell is one word of `proposals`: the t at which it ends, in units
// of 1 / T_ONE. The last cell may hold fewer segments, and ends where it would if it held them all.
// The last segment always ends at t = 1, so the cell of a single segment is left unwritten.
//
// Tables lie in no order. Each curve has a word at `group.heads_start`, its head, which says where
// its table begins, and has the bit HEAD_FIXED if the curve is in fixed point. Under a camera the
// head leads to the list of include/pieces.wgsl instead.

// The base-2 logarithm of the segments in each cell, for a curve of this many segments.
fn cell_shift(segments: u32) -> u32 {
    return firstLeadingBit((segments - 1u) / CELLS * 2u + 1u);
}

fn cell_count(segments: u32) -> u32 {
    return ((segments - 1u) >> cell_shift(segments)) + 1u;
}
