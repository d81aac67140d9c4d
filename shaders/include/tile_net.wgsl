// The control points of the tile that an invocation measures, and the bound that they give on the
// error of a triangle.
//
// The points are measured from the tile's first one while they are still integers. So the rounding of
// f32 is a share of the tile's size, and not of the patch's.
//
// Method: docs/camera.md, "The bound".

#import include/fixed.wgsl
#import include/interval.wgsl
#import include/tile.wgsl

// For roots the patches' nets, and else those that the cut stage has written.
@group(0) @binding(3) var<storage, read> nets: array<vec4i>;

const COLUMNS = DEGREE_V + 1u;

// The tile's first quad of `nets`, its first point, and the length of the last bit.
var<private> first_quad: u32;
var<private> anchor: vec3i;
var<private> unit: f32;
// A small net is read once into these registers.
var<private> cache: array<vec4f, max(SMALL * POINTS, 1u)>;

// Control point number k, v fastest, as (w (P - anchor), w) in the caller's units.
fn read_point(k: u32) -> vec4f {
    let point = nets[first_quad + k];
    if RATIONAL == 1u { // static
        let offset = point.xyz - scaled(vec4(anchor, 0), vec4(2 * point.w)).xyz;
        return vec4(vec3f(offset) * unit, f32(point.w) * (1.0 / f32(FIXED_RANGE)));
    } else {
        return vec4(vec3f(point.xyz - anchor) * unit, 1.0);
    }
}

fn select_net(first: u32, last_bit: f32) {
    first_quad = first;
    unit = last_bit;
    anchor = nets[first].xyz;
    if RATIONAL == 1u { // static
        anchor = clamp(divided(nets[first]), vec3(-FIXED_RANGE), vec3(FIXED_RANGE));
    }
    if SMALL == 1u { // static
        for (var k = 0u; k < POINTS; k++) { // unroll
            cache[k] = read_point(k);
        }
    }
}

fn control_point(k: u32) -> vec4f {
    if SMALL == 1u { // static
        return cache[k];
    } else {
        return read_point(k);
    }
}

// P - anchor. The clamp only catches what rounding makes of a weight that has no digits left.
fn offset_of(point: vec4f) -> vec3f {
    if RATIONAL == 1u { // static
        let most = vec3(2.0 * f32(FIXED_RANGE) * unit * point.w);
        return clamp(point.xyz, -most, most) / point.w;
    } else {
        return point.xyz;
    }
}

// Estimates the tile's lengths in space along u and along v.
fn lengths() -> vec2f {
    var longest = vec2(0.0);
    for (var k = 0u; k < POINTS; k++) {
        let here = offset_of(read_point(k));
        let along_u = offset_of(read_point(select(k, k + COLUMNS, k + COLUMNS < POINTS)));
        let along_v = offset_of(read_point(select(k, k + 1u, k % COLUMNS < DEGREE_V)));
        longest = max(longest, vec2(norm(along_u - here), norm(along_v - here)));
    }
    return longest * vec2(f32(DEGREE_U), f32(DEGREE_V));
}

// The gradients of three linear functions of space: X - cW and Y - cW for a point c of the screen, and W.
var<private> gradients: array<vec3f, 3>;

// Control point (i, j) of the three functions times the weight, and of the weight.
fn projected(i: u32, j: u32) -> vec4f {
    let point = control_point(i * COLUMNS + j);
    return vec4(dot(gradients[0], point.xyz), dot(gradients[1], point.xyz), dot(gradients[2], point.xyz), point.w);
}

// Upper bounds on the tile's second derivatives, towards +x, +y, -x and -y on the screen. That of the
// mixed derivative bounds its size.
struct Curvature {
    uu: vec4f,
    uv: vec4f,
    vv: vec4f,
}

fn towards_each_side(second: Interval, radius: vec2f) -> vec4f {
    return vec4(second.high.xy, -second.low.xy) + radius.xyxy * magnitude(second).z;
}

// Bounds the second derivatives of the functions in `gradients`, for every c that is within `radius` of
// the one that they were made for.
fn curvature(radius: vec2f) -> Curvature {
    var values = empty_interval();
    var u = values;
    var v = values;
    var uv = values;
    // Along an axis of degree 1 there is no second difference, and the derivative is zero.
    var uu = Interval(vec4(0.0), vec4(0.0));
    var vv = uu;
    uu = values; // if DEGREE_U > 1u
    vv = values; // if DEGREE_V > 1u
    var inverse_weights = values;
    for (var i = 0u; i < DEGREE_U + 1u; i++) { // unroll if SMALL
        for (var j = 0u; j < DEGREE_V + 1u; j++) { // unroll if SMALL
            let here = projected(i, j);
            values = including(values, here / here.w);
            inverse_weights = including(inverse_weights, vec4(1.0 / here.w));
            if i > 0u {
                let step = here - projected(max(i, 1u) - 1u, j);
                u = including(u, step);
                if i > 1u {
                    uu = including(uu, step - (projected(max(i, 1u) - 1u, j) - projected(max(i, 2u) - 2u, j)));
                }
                if j > 0u {
                    uv = including(uv, step - (projected(i, max(j, 1u) - 1u) - projected(max(i, 1u) - 1u, max(j, 1u) - 1u)));
                }
            }
            if j > 0u {
                let step = here - projected(i, max(j, 1u) - 1u);
                v = including(v, step);
                if j > 1u {
                    vv = including(vv, step - (projected(i, max(j, 1u) - 1u) - projected(i, max(j, 2u) - 2u)));
                }
            }
        }
    }
    // A second difference has the rounding of its two first differences.
    uu = multiple(f32(DEGREE_U * (DEGREE_U - 1u)), widened(uu, 4.0 * ROUNDOFF * magnitude(u)));
    vv = multiple(f32(DEGREE_V * (DEGREE_V - 1u)), widened(vv, 4.0 * ROUNDOFF * magnitude(v)));
    uv = multiple(f32(DEGREE_U * DEGREE_V), widened(uv, 4.0 * ROUNDOFF * magnitude(u)));
    if RATIONAL == 1u { // static
        // The quotient rule. The last number of each interval is that derivative of the weight.
        u = multiple(f32(DEGREE_U), u);
        v = multiple(f32(DEGREE_V), v);
        values = rounded_out(values);
        let along_u = times_last(minus(u, times_last(values, u)), inverse_weights);
        let along_v = times_last(minus(v, times_last(values, v)), inverse_weights);
        uu = minus(minus(uu, times_last(values, uu)), multiple(2.0, times_last(along_u, u)));
        vv = minus(minus(vv, times_last(values, vv)), multiple(2.0, times_last(along_v, v)));
        uv = minus(minus(minus(uv, times_last(values, uv)), times_last(along_u, v)), times_last(along_v, u));
        uu = times_last(uu, inverse_weights);
        vv = times_last(vv, inverse_weights);
        uv = times_last(uv, inverse_weights);
    }
    let mixed = towards_each_side(uv, radius);
    return Curvature(towards_each_side(uu, radius), max(mixed, mixed.zwxy), towards_each_side(vv, radius));
}

// Eight times the most that a triangle can be off if it spans these shares of the tile in u and in v.
fn triangle_error(bounds: Curvature, shares: vec2f) -> f32 {
    let mixed = bounds.uv * (shares.x * shares.y);
    let along_u = max(bounds.uu * (shares.x * shares.x) + mixed, vec4(0.0));
    let along_v = max(bounds.vv * (shares.y * shares.y) + mixed, vec4(0.0));
    let error = along_u + along_v;
    return length(max(error.xy, error.zw));
}
