// LANES invocations per tile. Writes the tile's own control points to `tile_nets`, for the measure stage.
// Each invocation cuts a line of the patch's net along u, and then a line of the result along v. Every
// tile is cut from the whole patch, so rounding does not add up from pass to pass.
//
// Method: De Casteljau's recurrence in fixed point, twice on each line, as in include/certificate.wgsl.

#import include/fixed.wgsl
#import include/launched.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(2) var<storage, read> tiles: array<Tile>;
@group(0) @binding(3) var<storage, read> nets: array<vec4i>;
// The nets of this dispatch's tiles, one after another.
@group(0) @binding(9) var<storage, read_write> tile_nets: array<vec4i>;

const COLUMNS = DEGREE_V + 1u;

var<private> line: array<vec4i, max(DEGREE_U, DEGREE_V) + 1u>;

// Replaces `line`, of this degree, by its part from `start` over `width`.
fn cut_line(degree: u32, start: u32, width: u32) {
    let end = start + width;
    let at_end = i32(end) * (FRACTION_ONE / i32(T_ONE));
    for (var level = 0u; level < MOST; level++) { // unroll if SMALL
        for (var k = 0u; k < MOST - level; k++) { // unroll if SMALL
            let i = MOST - k;
            if i <= degree {
                line[i] = fixed_mix(line[i - 1u], line[i], at_end);
            }
        }
    }
    let at_start = fraction_of(start, end);
    for (var level = 0u; level < MOST; level++) { // unroll if SMALL
        for (var i = 0u; i < MOST - level; i++) { // unroll if SMALL
            if i + level < degree {
                line[i] = fixed_mix(line[i], line[i + 1u], at_start);
            }
        }
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    // A tile's invocations are in one workgroup, so that they can wait for each other.
    let invocation = invocation_index(id);
    let within = invocation % WORKGROUP;
    let number = invocation / WORKGROUP * (WORKGROUP / LANES) + within / LANES;
    let index = launches[params.first_launch].first + number;
    let has_work = within / LANES < WORKGROUP / LANES && index < launches[params.first_launch].end;
    let lane = within % LANES;
    let first = number * POINTS;
    var tile: Tile;
    if has_work {
        tile = tiles[index];
        let net = params.first_point + (tile.owner - params.first_patch) * POINTS;
        for (var column = lane; column < COLUMNS; column += LANES) {
            for (var i = 0u; i < DEGREE_U + 1u; i++) { // unroll if SMALL
                line[i] = nets[net + i * COLUMNS + column];
            }
            cut_line(DEGREE_U, tile.u, tile.width_u);
            for (var i = 0u; i < DEGREE_U + 1u; i++) { // unroll if SMALL
                tile_nets[first + i * COLUMNS + column] = line[i];
            }
        }
    }
    storageBarrier();
    if has_work {
        for (var row = lane; row < DEGREE_U + 1u; row += LANES) {
            for (var i = 0u; i < DEGREE_V + 1u; i++) { // unroll if SMALL
                line[i] = tile_nets[first + row * COLUMNS + i];
            }
            cut_line(DEGREE_V, tile.v, tile.width_v);
            for (var i = 0u; i < DEGREE_V + 1u; i++) { // unroll if SMALL
                tile_nets[first + row * COLUMNS + i] = line[i];
            }
        }
    }
}
