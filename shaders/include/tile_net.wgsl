// The control points of the tile that an invocation measures.
//
// The points are measured from the tile's first one while they are still integers. So the rounding of
// f32 is a share of the tile's size, and not of the patch's.

#import include/fixed.wgsl
#import include/float.wgsl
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
