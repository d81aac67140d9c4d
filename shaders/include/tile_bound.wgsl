// The bound that a tile's control points give on the error of a triangle, on the screen.
//
// Method: docs/camera.md, "The bound".

#import include/float.wgsl
#import include/interval.wgsl
#import include/tile.wgsl
#import include/tile_net.wgsl

// The gradients of three linear functions of space: X - cW and Y - cW for a point c of the screen, and W.
// Or two others, and zero.
var<private> gradients: array<vec3f, 3>;

// Control point (i, j) of the three functions times the weight, and of the weight.
fn projected(i: u32, j: u32) -> vec4f {
    let point = control_point(i * COLUMNS + j);
    return vec4(dot(gradients[0], point.xyz), dot(gradients[1], point.xyz), dot(gradients[2], point.xyz), point.w);
}

// The quotient rule in intervals is loose in proportion to the function and its slopes. So for a rational
// tile it is used on what is left of the functions less the bilinear one through their corners, these.
var<private> corners: array<vec3f, 4>;

// Control point (i, j) of that rest, whose degrees are one higher. All have a common factor, which cancels.
fn rest_point(i: u32, j: u32) -> vec4f {
    var sum = vec4(0.0);
    for (var a = 0u; a < 2u; a++) { // unroll
        for (var b = 0u; b < 2u; b++) { // unroll
            // The share is zero where the clamp acts.
            let share = select(DEGREE_U + 1u - i, i, a == 1u) * select(DEGREE_V + 1u - j, j, b == 1u);
            let point = projected(clamp(i, a, DEGREE_U + a) - a, clamp(j, b, DEGREE_V + b) - b);
            sum += f32(share) * (point - vec4(corners[2u * a + b] * point.w, 0.0));
        }
    }
    return sum;
}

// The degrees of the net whose derivatives are bounded. A small rest is worked out once, into `rest`.
const NET_U = DEGREE_U + RATIONAL;
const NET_V = DEGREE_V + RATIONAL;
var<private> rest: array<vec4f, max(SMALL * RATIONAL * (NET_U + 1u) * (NET_V + 1u), 1u)>;

fn find_rest() {
    for (var corner = 0u; corner < 4u; corner++) { // unroll
        let point = projected(corner / 2u * DEGREE_U, corner % 2u * DEGREE_V);
        corners[corner] = point.xyz / point.w;
    }
    if RATIONAL + SMALL == 2u { // static
        for (var i = 0u; i < DEGREE_U + 2u; i++) { // unroll
            for (var j = 0u; j < DEGREE_V + 2u; j++) { // unroll
                rest[i * (NET_V + 1u) + j] = rest_point(i, j);
            }
        }
    }
}

fn net_point(i: u32, j: u32) -> vec4f {
    return projected(i, j); // if RATIONAL == 0u
    return rest_point(i, j); // if RATIONAL > SMALL
    return rest[i * (NET_V + 1u) + j]; // if RATIONAL + SMALL == 2u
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
    find_rest(); // if RATIONAL == 1u
    var values = empty_interval();
    var u = values;
    var v = values;
    var uv = values;
    // Along an axis of degree 1 there is no second difference, and the derivative is zero.
    var uu = Interval(vec4(0.0), vec4(0.0));
    var vv = uu;
    uu = values; // if DEGREE_U + RATIONAL > 1u
    vv = values; // if DEGREE_V + RATIONAL > 1u
    var inverse_weights = values;
    for (var i = 0u; i < DEGREE_U + RATIONAL + 1u; i++) { // unroll if SMALL
        for (var j = 0u; j < DEGREE_V + RATIONAL + 1u; j++) { // unroll if SMALL
            let here = net_point(i, j);
            values = including(values, here / here.w);
            inverse_weights = including(inverse_weights, vec4(1.0 / here.w));
            if i > 0u {
                let step = here - net_point(max(i, 1u) - 1u, j);
                u = including(u, step);
                if i > 1u {
                    uu = including(uu, step - (net_point(max(i, 1u) - 1u, j) - net_point(max(i, 2u) - 2u, j)));
                }
                if j > 0u {
                    uv = including(uv, step - (net_point(i, max(j, 1u) - 1u) - net_point(max(i, 1u) - 1u, max(j, 1u) - 1u)));
                }
            }
            if j > 0u {
                let step = here - net_point(i, max(j, 1u) - 1u);
                v = including(v, step);
                if j > 1u {
                    vv = including(vv, step - (net_point(i, max(j, 1u) - 1u) - net_point(i, max(j, 2u) - 2u)));
                }
            }
        }
    }
    // A second difference has the rounding of its two first differences.
    uu = multiple(f32(NET_U * (NET_U - 1u)), widened(uu, 4.0 * ROUNDOFF * magnitude(u)));
    vv = multiple(f32(NET_V * (NET_V - 1u)), widened(vv, 4.0 * ROUNDOFF * magnitude(v)));
    uv = multiple(f32(NET_U * NET_V), widened(uv, 4.0 * ROUNDOFF * magnitude(u)));
    if RATIONAL == 1u { // static
        // The quotient rule. The last number of each interval is that derivative of the weight.
        u = multiple(f32(NET_U), u);
        v = multiple(f32(NET_V), v);
        values = rounded_out(values);
        let along_u = times_last(minus(u, times_last(values, u)), inverse_weights);
        let along_v = times_last(minus(v, times_last(values, v)), inverse_weights);
        uu = minus(minus(uu, times_last(values, uu)), multiple(2.0, times_last(along_u, u)));
        vv = minus(minus(vv, times_last(values, vv)), multiple(2.0, times_last(along_v, v)));
        uv = minus(minus(minus(uv, times_last(values, uv)), times_last(along_u, v)), times_last(along_v, u));
        uu = times_last(uu, inverse_weights);
        vv = times_last(vv, inverse_weights);
        // The bilinear function has no second derivative but this.
        let twist = vec4((corners[0] - corners[1]) - (corners[2] - corners[3]), 0.0);
        uv = minus(times_last(uv, inverse_weights), Interval(-twist, -twist));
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
