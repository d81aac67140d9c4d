// An exclusive prefix sum of `values`, in place: each becomes the sum of those before it.
//
// The values are divided into blocks, one for each workgroup. Workgroups may not wait for each other,
// so there are two dispatches. The first (REDUCE = 1) stores the sum of each block. In the second, a
// workgroup adds up the sums of the blocks before its own, and then scans its block, a round at a time:
// each invocation takes a run of QUADS quads, and the sums of the runs are scanned in workgroup
// memory. Words past the last value may hold anything: they change only the sums after them.
//
// Method: reduce, then scan.

#import include/structs.rs

@group(0) @binding(0) var<uniform> params: ScanParams;
// The values, padded to whole runs. The sum of each block follows, in the first word of a quad.
@group(0) @binding(1) var<storage, read_write> values: array<vec4u>;

// Sums stay at this value rather than wrap around, so that a total that is too large still shows.
const SATURATED = 0x7fffffffu;

// The workgroup's invocations are scanned as a square of this side.
const SIDE = 8u;
const_assert SIDE * SIDE == WORKGROUP;

var<workgroup> given: array<u32, WORKGROUP>;
var<workgroup> row_sums: array<u32, SIDE>;

// `sum` must be at most SATURATED.
fn plus(sum: u32, value: u32) -> u32 {
    return min(sum + min(value, SATURATED), SATURATED);
}

// Each invocation gives a value, and gets the sum of those before its own, and the sum of all.
fn scan_workgroup(lane: u32, value: u32) -> vec2u {
    given[lane] = value;
    workgroupBarrier();
    var before = 0u;
    for (var column = 0u; column < 7u; column++) { // unroll
        before = plus(before, select(0u, given[lane - lane % SIDE + column], column < lane % SIDE));
    }
    if lane % SIDE == SIDE - 1u {
        row_sums[lane / SIDE] = plus(before, value);
    }
    workgroupBarrier();
    var total = 0u;
    for (var row = 0u; row < 8u; row++) { // unroll
        before = plus(before, select(0u, row_sums[row], row < lane / SIDE));
        total = plus(total, row_sums[row]);
    }
    return vec2(before, total);
}

// The running sums of a run's values, each with the value itself.
fn scan_run(run: u32) -> array<vec4u, QUADS> {
    var sums: array<vec4u, QUADS>;
    var sum = 0u;
    if run < params.runs {
        for (var quad = 0u; quad < QUADS; quad++) { // unroll
            let four = values[run * QUADS + quad];
            for (var i = 0u; i < 4u; i++) { // unroll
                sum = plus(sum, four[i]);
                sums[quad][i] = sum;
            }
        }
    }
    return sums;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(workgroup_id) workgroup_id: vec3u) {
    let block = workgroup_id.x;
    let lane = id.x % WORKGROUP;
    let first_run = block * params.rounds * WORKGROUP + lane;
    let block_sums = params.runs * QUADS;
    var sum = 0u;
    if REDUCE == 1u { // static
        for (var round = 0u; round < params.rounds; round++) {
            sum = plus(sum, scan_run(first_run + round * WORKGROUP)[QUADS - 1u].w);
        }
        sum = scan_workgroup(lane, sum).y;
        if lane == 0u {
            values[block_sums + block] = vec4(sum);
        }
    } else {
        for (var earlier = lane; earlier < block; earlier += WORKGROUP) {
            sum = plus(sum, values[block_sums + earlier].x);
        }
        sum = scan_workgroup(lane, sum).y;
        for (var round = 0u; round < params.rounds; round++) {
            let run = first_run + round * WORKGROUP;
            let sums = scan_run(run);
            let scanned = scan_workgroup(lane, sums[QUADS - 1u].w);
            if run < params.runs {
                let before = plus(sum, scanned.x);
                var last = 0u;
                for (var quad = 0u; quad < QUADS; quad++) { // unroll
                    values[run * QUADS + quad] = min(before + vec4(last, sums[quad].xyz), vec4(SATURATED));
                    last = sums[quad].w;
                }
            }
            sum = plus(sum, scanned.y);
        }
    }
}
