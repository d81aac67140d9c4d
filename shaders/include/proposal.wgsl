// Proposes close to the fewest segments that keep `curve` within a distance of 1, and writes their
// table. A proposal is only an estimate: curves/certify.wgsl proves each segment, or refines it.
//
// Method: a chord of parameter length h is about h² |P'' across P'| / 8 from its curve. So the curve
// needs sqrt(|P'' across P'| / 8) segments per unit of t, its density. The density is tabulated, and
// each segment gets an equal share of its integral. R. Levien, "Flattening quadratic Béziers" (2019),
// does this in closed form for parabolas.

#import include/curve.wgsl
#import include/curve_params.wgsl
#import include/segment_table.wgsl
#import include/status.wgsl
#import include/structs.rs

@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;

// How many segments each of ENTRIES equal ranges of t needs. One further entry stays 0, as the last
// one's neighbour.
var<private> densities: array<f32, ENTRIES + 1u>;
const ENTRY_WIDTH = 1.0 / f32(ENTRIES);

fn density_at(t: f32) -> f32 {
    let jet = jet_at(1.0 - t, t);
    var speed = 1e-20;
    var along = 0.0;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        speed += jet.first[axis] * jet.first[axis];
        along += jet.first[axis] * jet.second[axis];
    }
    along /= speed;
    var across = 0.0;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        let part = jet.second[axis] - along * jet.first[axis];
        across += part * part;
    }
    return sqrt(0.125 * sqrt(across));
}

// Fills `densities`, and returns their sum.
fn tabulate_density() -> f32 {
    // The clamp keeps each entry and its inverse finite.
    for (var i = 0u; i < ENTRIES; i++) { // unroll if TINY
        densities[i] = clamp(density_at((f32(i) + 0.5) * ENTRY_WIDTH) * ENTRY_WIDTH, 1e-4, 1e4);
    }
    // An entry that falls on an inflection reads zero, so each is raised towards its neighbours.
    var before = 0.0;
    var total = 0.0;
    for (var i = 0u; i < ENTRIES; i++) { // unroll if TABLE_UNROLLED
        let least = DENSITY_FLOOR * (before + densities[i + 1u]);
        before = densities[i];
        densities[i] = max(before, least);
        total += densities[i];
    }
    return total;
}

// How many segments to propose for a sum of densities. `error` is the rounding in the certificate of
// the whole curve, as far as that shrinks with a segment, and is not yet taken off the distance.
fn segments_for(total: f32, error: f32) -> f32 {
    // Solves (total / n)² + 1.5 error / n = 1, for segments up to 1.5 times the mean length.
    let share = 0.75 * min(error, 1e6);
    let needed = select(total, share + sqrt(share * share + total * total), error > 0.0);
    // A straight curve has no density, yet may turn back up to DEGREE - 1 times. One invocation of
    // the certify stage can refine only a few such turns, so there is a segment for every eight.
    return clamp(ceil(needed * MARGIN), f32(DEGREE / 8u + 1u), f32(MAX_SEGMENTS));
}

// Takes words of `proposals` for a table, and returns the first, or 0 if there is no room. They are
// counted all the same, so that curves/index_segments.wgsl sees it.
fn allocate_table(words: u32) -> u32 {
    let taken = atomicAdd(&refinements[STATUS_TABLE_WORDS], words);
    return select(0u, group.tables_start + taken, taken < group.table_capacity && words <= group.table_capacity - taken);
}

// Writes the cells of this many segments, from the word `table` on. `total` is the sum of `densities`.
fn write_cells(table: u32, segments: u32, total: f32) {
    // Within an entry the density is taken to be linear, with the gradient between its neighbours.
    // If g is half that gradient over the entry, a share w of its integral ends at about w + g (w - w²).
    // The clamp keeps that increasing.
    var inverses: array<f32, ENTRIES>;
    var gradients: array<f32, ENTRIES>;
    for (var i = 0u; i < ENTRIES; i++) { // unroll if TABLE_UNROLLED
        inverses[i] = 1.0 / densities[i];
        let low = max(i, 1u) - 1u;
        let high = min(i + 1u, ENTRIES - 1u);
        gradients[i] = clamp((densities[high] - densities[low]) * inverses[i] * (0.5 / f32(high - low)), -0.8, 0.8);
    }

    // Each cell of the table ends at the t where the integral reaches its share.
    let shift = cell_shift(segments);
    let last = (segments - 1u) >> shift;
    let share = total * f32(1u << shift) / f32(segments);
    var start = 0u;
    var cell = 0u;
    loop {
        // `t` counts the entries that the integral passes, and a fraction of the one it ends in.
        var left = f32(cell + 1u) * share;
        var t = 0.0;
        for (var i = 0u; i < ENTRIES; i++) { // unroll if TABLE_UNROLLED
            let within = saturate(left * inverses[i]);
            t += within + gradients[i] * (within - within * within);
            left -= densities[i];
        }
        // This cell and each later one must be at least one unit wide.
        let end = clamp(u32(t * (ENTRY_WIDTH * f32(CELL_ONE))), start + 1u, CELL_ONE - last + cell);
        // The last cell may hold fewer segments, and is as wide as if it held them all.
        let whole = f32((CELL_ONE - start) << shift) / f32(segments - (cell << shift));
        let cell_width = select(end - start, clamp(u32(whole), 1u, CELL_ONE), cell == last);
        proposals[table + cell] = start | ((cell_width - 1u) << 16u);
        start = end;
        cell++;
        if cell > last {
            break;
        }
    }
}
