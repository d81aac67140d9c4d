// Holds `fixed_part` against the camera: where it lies in the frustum, and what it is on the screen.
// There it is a rational plane curve, so `part` has DIMENSION = 2 and RATIONAL = 1.
//
// Method: docs/camera.md, "Curves".

#import include/camera.wgsl
#import include/certificate.wgsl
#import include/fixed_part.wgsl
#import include/fixed_rounding.wgsl
#import include/float.wgsl

struct Placement {
    // A bit for each plane of the frustum that the part and its segment are both wholly outside of.
    outside: u32,
    // Whether, but for rounding, all of the part is inside the four sides, all of it is between the
    // depth planes, and one of its ends is between them.
    within_sides: bool,
    within_depth: bool,
    ends_within_depth: bool,
    // Whether it is no larger than the rounding, so that cutting it smaller tells nothing.
    unresolved: bool,
}

fn place_part() -> Placement {
    let radius = fixed_part.radius;
    let moved = rounding_in_space(fixed_part.least_weight).bound;
    let margin = moved + 8.0 * ROUNDOFF * (norm(fixed_part.base) + 2.0 * radius);
    var placement = Placement(0u, true, true, true, radius <= margin);
    var ends_within = vec2(true);
    for (var side = 0u; side < 6u; side++) { // unroll if FIXED_UNROLLED
        let plane = camera.planes[side];
        // The distances of the control points from the plane, less that of the base.
        let first = dot(plane.xyz, fixed_part.points[0].xyz) / fixed_part.points[0].w;
        var last = first;
        var range = vec2(first);
        for (var i = 1u; i < DEGREE + 1u; i++) { // unroll
            last = dot(plane.xyz, fixed_part.points[i].xyz) / fixed_part.points[i].w;
            range = vec2(min(range.x, last), max(range.y, last));
        }
        let base = dot(plane, vec4(fixed_part.base, 1.0));
        let error = margin + 8.0 * ROUNDOFF * abs(plane.w);
        placement.outside |= u32(base + range.y < -error) << side;
        // Inside and outside overlap, so that a curve that lies in the plane is one or the other.
        let inside = base + vec3(range.x, first, last) >= vec3(-3.0 * error);
        placement.within_sides &= inside.x || side >= 4u;
        placement.within_depth &= inside.x || side < 4u;
        ends_within &= inside.yz | vec2(side < 4u);
    }
    placement.ends_within_depth = any(ends_within);
    return placement;
}

struct Projection {
    // Whether the whole part is in front of the eye. If not, the other fields are only estimates.
    in_front: bool,
    // The least and the largest length in space of a pixel on the part.
    nearest: f32,
    furthest: f32,
    // In pixels: no control point is further from the base; the errors that do not shrink with the
    // part; and a bound on those that do.
    extent: f32,
    rounding: Rounding,
    part_error: f32,
}

// Sets `part` to the projection of `fixed_part`, in pixels from its base. A control point counts as
// in front of the eye if its depth is at least `least_share` of the base's.
fn project_part(tolerance: f32, least_share: f32) -> Projection {
    let base = vec4(fixed_part.base, 1.0);
    let radius = fixed_part.radius;
    let in_space = rounding_in_space(fixed_part.least_weight);
    let slope = length(camera.w.xyz);
    let magnitude = norm(base.xyz) + 2.0 * radius;
    let terms = magnitude + abs(camera.x.w) + abs(camera.y.w);
    let depth_error = 8.0 * ROUNDOFF * (slope * magnitude + abs(camera.w.w));
    // The floor keeps every quotient finite.
    let base_depth = dot(camera.w, base);
    let depth = max(base_depth, 1e-12 * terms + 1e-30);
    let inverse = 1.0 / depth;
    let centre = vec2(dot(camera.x, base), dot(camera.y, base)) * inverse;
    let across = camera.x.xyz - centre.x * camera.w.xyz;
    let up = camera.y.xyz - centre.y * camera.w.xyz;

    // Depths are taken as shares of the base's.
    var shares = vec2(1.0);
    var extent = 0.0;
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        let weight = fixed_part.points[i].w;
        let offset = fixed_part.points[i].xyz * inverse;
        let point = vec3(dot(across, offset), dot(up, offset), weight + dot(camera.w.xyz, offset));
        shares = vec2(min(shares.x, point.z / weight), max(shares.y, point.z / weight));
        extent = max(extent, max(abs(point.x), abs(point.y)) / max(point.z, least_share * weight));
        for (var axis = 0u; axis < 3u; axis++) { // unroll
            part[axis][i] = point[axis];
        }
    }
    extent = min(1.42 * extent, 1e15);
    let least = shares.x - (depth_error + slope * in_space.bound) * inverse;
    let in_front = least >= least_share && base_depth == depth && extent < 1e15;
    let nearest = depth * max(least, least_share);
    let furthest = depth * shares.y;

    // A pixel is shorter beyond the viewport, where the rest of a part that is in view may lie.
    let pixel = nearest / (1.0 + slope * min(tolerance + 2.0 * extent, 1e9));
    let rounding = Rounding(in_space.bound / pixel, in_space.resolution / furthest, in_space.noise / pixel);
    // An error in `centre` only shifts the picture, except as far as the depth varies.
    let off_axis = abs(centre.x) + abs(centre.y);
    let shift = (16.0 * ROUNDOFF * terms + off_axis * depth_error) / nearest;
    let of_base = shift * max(shares.y - 1.0, 1.0 - shares.x) + extent * (depth_error / nearest);
    let part_error = 2.0 * of_base + PART_ROUNDING * (1.0 + slope * off_axis) * (radius / nearest);
    return Projection(in_front, nearest, furthest, extent, rounding, part_error);
}

// Makes `pixels` the unit of `part`.
fn scale_part(pixels: f32) {
    let inverse = 1.0 / pixels;
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        part[0][i] *= inverse;
        part[1][i] *= inverse;
    }
}

// The share of the base's depth below which a control point is not projected.
const LEAST_SHARE = 1.0 / 1024.0;

// Whether a part that crosses a depth plane may be one segment. The plane cuts the two at different
// places, so all of the part must be within `limit` pixels of an end that is not cut away.
fn crossing_passes(placement: Placement, projection: Projection, limit: f32) -> bool {
    return placement.ends_within_depth && 2.0 * projection.extent <= limit;
}
