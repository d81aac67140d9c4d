// One invocation per vertex, after the stitch stage. For a vertex on a seam or at a corner of its patch,
// it evaluates the seam's own curve or takes the shared corner, and writes the position. One shader does
// this for all patches, from the same numbers, so all get the same bits.

#import include/caller_points.wgsl // if FROM_BUFFER == 1u
#import include/fixed.wgsl
#import include/launched.wgsl
#import include/structs.rs
#import include/texels.wgsl // if FROM_BUFFER == 0u

@group(0) @binding(8) var<storage, read> spans: array<SideSpan>;
// Each vertex's second quad is as include/sides.wgsl says. Where that names a span, this stage writes the
// first: the position, and whether there is one.
@group(0) @binding(10) var<storage, read_write> vertices: array<vec4u>;

// The position of the curve of `count` control points, at most MOST_POINTS, that begins at `first`.
fn position_at(first: u32, count: u32, x: u32) -> vec3f {
    var points: array<vec4i, MOST_POINTS>;
    var frame: vec4f;
    if FROM_BUFFER == 1u { // static
        let scale = quantiser(first, count);
        frame = vec4(scale.origin, scale.unit);
        for (var i = 0u; i < MOST_POINTS; i++) { // unroll if SMALL
            points[i] = quantised(scale, first + min(i, count - 1u));
        }
    } else {
        frame = bitcast<vec4f>(texel(first));
        for (var i = 0u; i < MOST_POINTS; i++) { // unroll if SMALL
            points[i] = texel(first + 1u + min(i, count - 1u));
        }
    }
    for (var level = 1u; level < MOST_POINTS; level++) { // unroll if SMALL
        // The levels that a shorter curve does not have change nothing at t = 0.
        let t = select(0, i32(x) * (FRACTION_ONE / i32(T_ONE)), level < count);
        for (var i = 0u; i < MOST_POINTS - level; i++) { // unroll if SMALL
            points[i] = fixed_mix(points[i], points[i + 1u], t);
        }
    }
    return frame.xyz + frame.w * vec3f(divided(points[0]));
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let vertex = launched_item(id);
    if vertex == NONE {
        return;
    }
    let x = vertices[2u * vertex + 1u].w;
    if x == NONE {
        return;
    }
    let span = spans[vertices[2u * vertex + 1u].z];
    let corner = select(span.start_corner, span.end_corner, x == T_ONE);
    let curve = select(vec2(span.curve, span.points), vec2(corner, 1u), x % T_ONE == 0u);
    var result = vec4(0u);
    if curve.x != NONE {
        result = vec4(bitcast<vec3u>(position_at(curve.x, curve.y, x)), 1u);
    }
    vertices[2u * vertex] = result;
}
