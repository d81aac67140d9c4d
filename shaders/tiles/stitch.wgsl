// One invocation per tile. For a tile that is drawn, it notes each vertex's (u, v) as include/sides.wgsl
// describes, and writes the triangles. No triangle is wider in u or v than the tile's step.
//
// The vertices are: the corner at the least u and v; the border counter-clockwise from there; the border
// clockwise; the opposite corner; and the inner vertices of the tile's grid, v fastest.
//
// Method: docs/camera.md, "Stitching".

#import include/launched.wgsl
#import include/sides.wgsl
#import include/structs.rs
#import include/tile.wgsl

@group(0) @binding(11) var<storage, read_write> indices: array<u32>;
// The vertices and the triangles of each tile, with those of its descendants.
@group(0) @binding(12) var<storage, read> counts: array<vec2u>;
// The first vertex of each patch, and then its first triangle plus the number of all vertices.
@group(0) @binding(13) var<storage, read> offsets: array<u32>;
// The first words of `status`. A stage may have only eight storage buffers.
@group(0) @binding(14) var<uniform> status: array<vec4u, 2>;

// A row of vertices. Those between its ends lie `stride` apart from `second` on.
struct Chain {
    first: u32,
    second: u32,
    stride: u32,
    last: u32,
    steps: u32,
}

var<private> next_triangle: u32;
// The tile's sides that have shrunk to a point. A chain of no steps stands for none.
var<private> poles: array<Chain, 2>;

fn chain_vertex(chain: Chain, k: u32) -> u32 {
    return select(select(chain.second + (k - 1u) * chain.stride, chain.last, k == chain.steps), chain.first, k == 0u);
}

// The chain of these steps from `first` on.
fn regular_chain(first: u32, stride: u32, steps: u32) -> Chain {
    return Chain(first, first + stride, stride, first + stride * steps, steps);
}

fn add_triangle(corners: vec3u) {
    indices[3u * next_triangle] = corners.x;
    indices[3u * next_triangle + 1u] = corners.y;
    indices[3u * next_triangle + 2u] = corners.z;
    next_triangle++;
}

fn has_edge_on(side: Chain, corners: vec3u) -> bool {
    let on = vec3u(corners == vec3(side.first)) | vec3u(corners == vec3(side.last)) | vec3u(corners - side.second < vec3(side.steps - 1u));
    return side.steps > 0u && on.x + on.y + on.z > 1u;
}

fn parameter(vertex: u32, axis: u32) -> u32 {
    return vertices[2u * vertex + 1u][axis];
}

// Fills the strip between two chains that ascend along `axis`, always going on to the nearer vertex. The
// first and the last step are the outer chain's. The inner chain lies on its left unless `is_mirrored`.
fn zip(outer: Chain, inner: Chain, axis: u32, is_mirrored: bool) {
    var done = vec2(0u);
    while done.x < outer.steps {
        let next_outer = chain_vertex(outer, done.x + 1u);
        let next_inner = chain_vertex(inner, min(done.y + 1u, inner.steps));
        let is_nearer = parameter(next_inner, axis) <= parameter(next_outer, axis);
        let takes_inner = done.x > 0u && done.y < inner.steps && (is_nearer || done.x + 1u == outer.steps);
        let corners = vec3(chain_vertex(outer, done.x), select(next_outer, next_inner, takes_inner), chain_vertex(inner, done.y));
        if !has_edge_on(poles[0], corners) && !has_edge_on(poles[1], corners) {
            add_triangle(select(corners, corners.xzy, is_mirrored));
        }
        done += select(vec2(1u, 0u), vec2(0u, 1u), takes_inner);
    }
}

// Notes the vertex at the start or the end (0 or 1) of the tile along u and along v.
fn place_corner(vertex: u32, ends: vec2u) {
    let at = vec2(tile.u, tile.v) + ends * vec2(tile.width_u, tile.width_v);
    var weld = vec2(tile.owner, NONE);
    if any(at % T_ONE == vec2(0u)) {
        let is_along_u = at.y % T_ONE == 0u;
        let t = select(at.y, at.x, is_along_u);
        let span = span_at(select(2u + at.x / T_ONE, at.y / T_ONE, is_along_u), t);
        weld = vec2(span, to_seam(spans[span], t));
    }
    vertices[2u * vertex + 1u] = vec4(at, weld);
}

// The first vertex and triangle of a tile: those of its patch, after all that come before it in the tree.
fn first_output(index: u32) -> vec2u {
    var first = vec2(offsets[tile.owner], offsets[params.all_patches + tile.owner] - offsets[params.all_patches]);
    for (var child = index; tiles[child].parent != NONE; child = tiles[child].parent) {
        for (var sibling = tiles[tiles[child].parent].children; sibling < child; sibling++) {
            first += counts[sibling];
        }
    }
    return first;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = launched_item(id);
    if index == NONE {
        return;
    }
    tile = tiles[index];
    stretch = stretch_of(status[MESH_STRETCH / 4u][MESH_STRETCH % 4u]);
    if !is_drawn(tile, stretch) {
        return;
    }
    let first = first_output(index);
    next_triangle = first.y;

    // The sides in the order 0, 3, 2, 1. A corner follows each but side 3, which ends where side 1 does.
    var seconds = vec4(0u);
    var steps = vec4(0u);
    next_vertex = first.x + 1u;
    for (var turn = 0u; turn < 4u; turn++) {
        let side = (4u - turn) % 4u;
        let is_this = vec4(0u, 1u, 2u, 3u) == vec4(side);
        seconds = select(seconds, vec4(next_vertex), is_this);
        steps = select(steps, vec4(walk_side(side)), is_this);
        next_vertex += u32(side != 3u);
    }
    // Corner 2u + v lies at the ends (u, v).
    let corners = vec4(first.x, seconds[1] - 1u, seconds[3] - 1u, next_vertex - 1u);
    for (var corner = 0u; corner < 4u; corner++) {
        place_corner(corners[corner], vec2(corner / 2u, corner % 2u));
    }
    var sides: array<Chain, 4>;
    for (var side = 0u; side < 4u; side++) { // unroll
        sides[side] = Chain(corners[vec4(0, 1, 0, 2)[side]], seconds[side], 1u, corners[vec4(2, 3, 1, 3)[side]], steps[side]);
        if is_pole(side) {
            poles[side % 2u] = sides[side];
        }
    }

    let grid = grid_steps(steps);
    if min(grid.x, grid.y) == 1u {
        // There is no inner vertex, so the two halves of the border are joined along the tile's length.
        let counter_clockwise = Chain(corners[0], seconds[0], 1u, corners[3], steps[0] + steps[3]);
        zip(counter_clockwise, regular_chain(seconds[2], 1u, steps[2] + steps[1] - 2u), u32(grid.y > 1u), false);
        return;
    }
    let inner = next_vertex;
    let columns = grid.y - 1u;
    for (var i = 1u; i < grid.x; i++) {
        let u = tile.u + i * tile.width_u / grid.x;
        for (var j = 1u; j < grid.y; j++) {
            vertices[2u * next_vertex + 1u] = vec4(u, tile.v + j * tile.width_v / grid.y, tile.owner, NONE);
            if i > 1u && j > 1u {
                add_triangle(next_vertex - vec3(columns + 1u, 1u, 0u));
                add_triangle(next_vertex - vec3(columns + 1u, 0u, columns));
            }
            next_vertex++;
        }
    }
    for (var side = 0u; side < 4u; side++) {
        let axis = side / 2u;
        let strides = on_axis(axis, columns, 1u);
        let lengths = on_axis(axis, grid.x, grid.y) - 2u;
        let row = regular_chain(inner + side % 2u * lengths.y * strides.y, strides.x, lengths.x);
        zip(sides[side], row, axis, side == 1u || side == 2u);
    }
}
