// A team of invocations proposes close to the fewest segments that keep `curve` within a distance of 1,
// and writes their table. A proposal is only an estimate: curves/certify.wgsl proves each segment, or
// refines it.
//
// Method: the curve's density is tabulated in workgroup memory, for ENTRIES equal ranges of t, and
// each segment gets an equal share of its integral. Each invocation fills and sums a run of RUN entries.
//
// A stage calls `tabulate_density`, `integrate_density`, `share_proposal` and `write_cells`, in that
// order. The second and the third have barriers, so every invocation of the workgroup must call them.

#import include/curve_params.wgsl
#import include/density.wgsl
#import include/segment_table.wgsl
#import include/structs.rs
#import include/table_space.wgsl
#import include/team.wgsl

const ENTRIES = LANES * RUN;

// Entries are integers, so that their sums are exact and rise, whatever the densities are. They count
// this fraction of a segment, and are small enough that the sum of 128 does not overflow.
const ENTRY_UNIT = 1.0 / 4096.0;
const MAX_ENTRY = 0x1f00000u;

// For each team, the segments that each range of t needs, and later the sum of those before it.
var<workgroup> density_table: array<u32, WORKGROUP * RUN>;
var<workgroup> run_sums: array<u32, WORKGROUP>;

struct Proposal {
    segments: u32,
    // The word of `proposals` at which their table begins, or 0 for none.
    table: u32,
}

var<workgroup> team_proposals: array<Proposal, TEAMS>;

// An index past the table wraps around; the callers drop what they get there.
fn table_entry(entry: u32) -> u32 {
    return density_table[team * ENTRIES + entry % ENTRIES];
}

// Fills the invocation's run of the table from `curve`.
fn tabulate_density() {
    for (var i = 0u; i < RUN; i++) { // unroll if TINY
        let entry = lane * RUN + i;
        let needed = density_at((f32(entry) + 0.5) * (1.0 / f32(ENTRIES))) * (1.0 / (f32(ENTRIES) * ENTRY_UNIT));
        density_table[team * ENTRIES + entry] = clamp(u32(min(needed + 0.5, f32(MAX_ENTRY))), 1u, MAX_ENTRY);
    }
}

// Replaces each entry by the sum of those before it, and returns the sum of all.
fn integrate_density() -> u32 {
    workgroupBarrier();
    // An entry that falls on an inflection reads zero, so each is raised towards its neighbours.
    let first = lane * RUN;
    var before = select(table_entry(first - 1u), 0u, lane == 0u);
    var own = table_entry(first);
    var starts: array<u32, RUN>;
    var sum = 0u;
    for (var i = 0u; i < RUN; i++) { // unroll
        let after = select(table_entry(first + i + 1u), 0u, i + 1u == RUN && lane + 1u == LANES);
        starts[i] = sum;
        sum += max(own, u32(DENSITY_FLOOR * f32(before + after)));
        before = own;
        own = after;
    }
    run_sums[team * LANES + lane] = sum;
    workgroupBarrier();
    var earlier = 0u;
    var total = 0u;
    for (var other = 0u; other < LANES; other++) { // unroll
        earlier = select(earlier, total, other == lane);
        total += run_sums[team * LANES + other];
    }
    for (var i = 0u; i < RUN; i++) { // unroll
        density_table[team * ENTRIES + first + i] = earlier + starts[i];
    }
    return total;
}

// How many segments to propose for the sum of a table. `error` is the rounding in the certificate of
// the whole curve, as far as that shrinks with a segment, and is not yet taken off the distance.
fn segments_for(total: u32, error: f32) -> u32 {
    // Solves (least / n)² + 1.5 error / n = 1, for segments up to 1.5 times the mean length.
    let least = f32(total) * ENTRY_UNIT;
    let share = 0.75 * min(error, 1e6);
    let needed = select(least, share + sqrt(share * share + least * least), error > 0.0);
    // A straight curve has no density, yet may turn back up to DEGREE - 1 times. One invocation of
    // the certify stage can refine only a few such turns, so there is a segment for every eight.
    return clamp(u32(min(ceil(needed * MARGIN), f32(MAX_SEGMENTS))), DEGREE / 8u + 1u, MAX_SEGMENTS);
}

// Gives the whole team the number of segments that its first invocation has chosen, with space for
// their table if that invocation wants one.
fn share_proposal(segments: u32, tabled: bool) -> Proposal {
    if lane == 0u {
        var table = 0u;
        if tabled {
            table = allocate_table(cell_count(segments));
        }
        team_proposals[team] = Proposal(segments, table);
    }
    workgroupBarrier();
    return team_proposals[team];
}

// Where the integral of the density reaches `integral`: an entry, and the fraction of that entry.
struct TablePosition {
    entry: u32,
    fraction: f32,
}

fn invert_integral(integral: f32, total: u32) -> TablePosition {
    var entry = 0u;
    var start = 0u;
    for (var halving = 0u; halving < HALVINGS; halving++) { // unroll
        let middle = entry + (ENTRIES >> (halving + 1u));
        let reached = table_entry(middle);
        entry = select(entry, middle, f32(reached) <= integral);
        start = select(start, reached, f32(reached) <= integral);
    }
    let is_first = entry == 0u;
    let is_last = entry + 1u == ENTRIES;
    let end = select(table_entry(entry + 1u), total, is_last);
    let own = end - start;
    let before = select(start - table_entry(entry - 1u), own, is_first);
    let after = select(select(table_entry(entry + 2u), total, entry + 2u == ENTRIES) - end, own, is_last);

    // Within an entry the density is taken to be linear, with the gradient between its neighbours.
    // If g is half that gradient over the entry, a share w of its integral ends at about w + g (w - w²).
    // The clamp keeps that increasing.
    let inverse = 1.0 / f32(own);
    let gradient = clamp((f32(after) - f32(before)) * inverse * select(0.25, 0.5, is_first || is_last), -0.8, 0.8);
    let within = saturate((integral - f32(start)) * inverse);
    return TablePosition(entry, within + gradient * (within - within * within));
}

// Writes the invocation's share of the cells. `total` is what `integrate_density` returned.
fn write_cells(proposal: Proposal, total: u32) {
    let shift = cell_shift(proposal.segments);
    let last = select((proposal.segments - 1u) >> shift, 0u, proposal.table == 0u);
    let share = f32(total) * f32(1u << shift) / f32(proposal.segments);
    // Every cell first gets twice as many units of t as it can have segments. So however the rest
    // rounds, the cells are in order and no segment is empty.
    const least_width = 2u * MAX_SEGMENTS / CELLS;
    let entry_width = (T_ONE - (last + 1u) * least_width) / ENTRIES;
    for (var cell = lane + 1u; cell <= last; cell += LANES) {
        let position = invert_integral(f32(cell) * share, total);
        let within = min(u32(position.fraction * f32(entry_width)), entry_width);
        let start = cell * least_width + position.entry * entry_width + within;
        proposals[proposal.table + cell - 1u] = start;
        if cell == last {
            // The factor keeps rounding from taking the start of the last segment to t = 1.
            let stretch = 0.999999 * f32(1u << shift) / f32(proposal.segments - (last << shift));
            proposals[proposal.table + last] = start + u32(f32(T_ONE - start) * stretch);
        }
    }
}
