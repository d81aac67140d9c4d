// One invocation per Bézier control point of a tube around a trefoil knot. The tube is a periodic,
// uniform bicubic B-spline, so it is smooth across its patches however its de Boor points move.
//
// `knot.rs` puts `SPANS` before this text: the patches along the tube, and around it.

@group(0) @binding(0) var<uniform> seconds: f32;
@group(0) @binding(1) var<storage, read_write> points: array<vec3f>;

const TAU = 6.283185307;

// The knot winds twice about the axis of a torus of these radii, and three times through its hole.
const MAJOR = 0.28;
const MINOR = 0.125;

fn de_boor_point(index: vec2u) -> vec3f {
    let angles = TAU * vec2f(index % SPANS) / vec2f(SPANS);
    let about = 2.0 * angles.x;
    let through = 3.0 * angles.x;
    let outward = vec3(cos(about), sin(about), 0.0);
    let normal = cos(through) * outward + vec3(0.0, 0.0, sin(through));
    let sideways = vec3(-outward.y, outward.x, 0.0);
    let tangent = 2.0 * (MAJOR + MINOR * cos(through)) * sideways + 3.0 * MINOR * cross(normal, sideways);
    let binormal = normalize(cross(normal, tangent));
    let radius = 0.062 + 0.022 * sin(9.0 * angles.x - 2.5 * seconds) + 0.008 * sin(4.0 * angles.x + 1.5 * seconds);
    return MAJOR * outward + MINOR * normal + radius * (cos(angles.y) * normal + sin(angles.y) * binormal);
}

// The share of de Boor points k, k + 1 and k + 2 in Bézier point 3 k + step of a uniform cubic.
fn shares(step: u32) -> vec3f {
    return array(vec3(1.0, 4.0, 1.0), vec3(0.0, 4.0, 2.0), vec3(0.0, 2.0, 4.0))[step] / 6.0;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&points) {
        return;
    }
    let index = vec2(id.x / (3u * SPANS.y), id.x % (3u * SPANS.y));
    let along = shares(index.x % 3u);
    let around = shares(index.y % 3u);
    var point = vec3(0.0);
    for (var i = 0u; i < 9u; i++) {
        point += along[i / 3u] * around[i % 3u] * de_boor_point(index / 3u + vec2(i / 3u, i % 3u));
    }
    points[id.x] = point;
}
