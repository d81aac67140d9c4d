// The list of a curve's pieces under a camera, in `proposals`.
//
// The curve's head leads to its last piece, or is 0 for a curve that is one segment out of view. A
// piece is PIECE_WORDS words. frame/find_pieces.wgsl writes the first two, and
// frame/propose_in_view.wgsl the others.

// Where the piece before it is, or 0.
const PIECE_BEFORE = 0u;
// Its first t in units of 1 / T_ONE, plus T_ONE times its kind.
const PIECE_START = 1u;
// How many segments it and the later pieces have.
const PIECE_SEGMENTS = 2u;
// Where its segment table is, which spans its own range of t. Without one, its segments are equal steps.
const PIECE_TABLE = 3u;

// The kinds of piece: proven to be out of view; to be divided by its density; a single short segment
// across a depth plane; and what is left of a curve when the pieces or the tries run out.
const HIDDEN = 0u;
const SHOWN = 1u;
const CROSSING = 2u;
const LEFTOVER = 3u;

// The most that depth varies in a piece, so that one table of densities describes it.
const DEPTH_RATIO = 4.0;
