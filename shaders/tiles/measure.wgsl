// One invocation per new tile. Finds from the tile's control points that it is out of view, or else how
// long its steps may be. A tile that needs too many steps asks for children. So does one whose children
// would round much less, and one that the bound cannot be used on, as where it passes behind the eye.
//
// Method: docs/camera.md, "The bound" and "Rounding". Splitting until a grid suffices is from M. Schwarz
// and M. Stamminger, "Fast GPU-based adaptive tessellation with CUDA" (2009).

#import include/camera.wgsl
#import include/fixed.wgsl
#import include/float.wgsl
#import include/launched.wgsl
#import include/structs.rs
#import include/tile.wgsl
#import include/tile_bound.wgsl
#import include/tile_net.wgsl

@group(0) @binding(1) var<storage, read> patches: array<PatchRecord>;
@group(0) @binding(2) var<storage, read_write> tiles: array<Tile>;
@group(0) @binding(4) var<storage, read_write> status: array<atomic<u32>>;

// The quotient rule is no use on weights that are further apart.
const MAX_WEIGHT_RATIO = 16.0;
// It wastes a share of a tile's cells that goes with the ratio of the weights less 1. A tile is split if
// that times its cells is more than this, at which the split was found to pay.
const MAX_WASTE = 6.0;
// A tile that needs more steps is treated like one without a bound. MAX_STRETCH makes this many into one.
const MAX_ESTIMATE = MAX_STRETCH / 4.0;

// What the convex hull of a tile's control points says of it.
struct Hull {
    is_out_of_view: bool,
    // For each depth plane, 1 if some of the hull is beyond it, and else 0.
    crossings: vec2f,
    // The least and the greatest W, which is the length of a pixel, and the same of the weights.
    depths: vec2f,
    weights: vec2f,
    // A box on the screen, in pixels. It means something only if the least W is positive.
    low: vec2f,
    high: vec2f,
    // Lengths in space: the radius about the first point; what rounding adds to the error of a triangle,
    // and the part of that which no split would lessen; and how well the tile's place is known.
    radius: f32,
    error: f32,
    least_error: f32,
    blur: f32,
}

fn hull_of(owner: u32) -> Hull {
    let origin = vec3(patches[owner].x, patches[owner].y, patches[owner].z) + unit * vec3f(anchor);
    let base = vec3(dot(camera.x.xyz, origin), dot(camera.y.xyz, origin), dot(camera.w.xyz, origin)) + vec3(camera.x.w, camera.y.w, camera.w.w);
    var hull = Hull(false, vec2(0.0), vec2(1e38, -1e38), vec2(1.0, 0.0), vec2(1e30), vec2(-1e30), 0.0, 0.0, 0.0, 0.0);
    var inside = array(-1e38f, -1e38f, -1e38f, -1e38f, -1e38f, -1e38f);
    var outside = vec2(1e38);
    var extent = vec3(0.0);
    for (var k = 0u; k < POINTS; k++) { // unroll if SMALL
        let point = control_point(k);
        let offset = offset_of(point);
        for (var i = 0u; i < 6u; i++) { // unroll
            inside[i] = max(inside[i], dot(camera.planes[i].xyz, offset));
        }
        outside = min(outside, vec2(dot(camera.planes[4].xyz, offset), dot(camera.planes[5].xyz, offset)));
        let clip = base + vec3(dot(camera.x.xyz, offset), dot(camera.y.xyz, offset), dot(camera.w.xyz, offset));
        let screen = clip.xy / max(max(clip.z, 1e-30), 1e-15 * max(abs(clip.x), abs(clip.y)));
        hull.low = min(hull.low, screen);
        hull.high = max(hull.high, screen);
        hull.depths = vec2(min(hull.depths.x, clip.z), max(hull.depths.y, clip.z));
        hull.weights = vec2(min(hull.weights.x, point.w), max(hull.weights.y, point.w));
        extent = max(extent, abs(offset));
    }
    hull.radius = norm(extent);
    let distance = norm(origin);
    // FIXED_ERROR is divided by a weight, which has less than that many bits of error itself.
    let weights = max(hull.weights - FIXED_ERROR / f32(FIXED_RANGE), vec2(1e-6));
    let lasting = patches[owner].gap + 2.0 * ROUNDOFF * distance;
    hull.least_error = lasting + FIXED_ERROR * unit / weights.y;
    hull.error = lasting + FIXED_ERROR * unit / weights.x + TILE_ROUNDING * hull.radius;

    let margin = hull.error + 16.0 * ROUNDOFF * (distance + hull.radius);
    for (var i = 0u; i < 6u; i++) { // unroll
        let plane = camera.planes[i];
        hull.is_out_of_view |= inside[i] + dot(plane.xyz, origin) + plane.w < -(margin + 16.0 * ROUNDOFF * abs(plane.w));
    }
    hull.crossings = vec2f(outside + vec2(dot(camera.planes[4], vec4(origin, 1.0)), dot(camera.planes[5], vec4(origin, 1.0))) < vec2(0.0));
    hull.depths.x -= margin * norm(camera.w.xyz) + 16.0 * ROUNDOFF * abs(camera.w.w);
    hull.blur = margin + 16.0 * ROUNDOFF * (abs(camera.x.w) + abs(camera.y.w) + length(camera.half_size) * abs(camera.w.w));
    return hull;
}

// The steps that a tile needs along u and v, as real numbers, and the fields of `Tile` of these names. A
// tile that asks for no children has zero in the last two.
struct Verdict {
    steps: vec2f,
    available: f32,
    rounding: f32,
    leaf_from: f32,
    split: u32,
}

fn packed(bits: vec2u) -> u32 {
    return (bits.x << 2u) | bits.y;
}

// The split that makes children about as long as they are wide.
fn even_split(hull: Hull) -> u32 {
    var bits = vec2(2u);
    if hull.weights.y <= MAX_WEIGHT_RATIO * hull.weights.x {
        let sizes = lengths();
        bits = vec2u(2.0 * sizes >= sizes.yx) + vec2u(4.0 * sizes >= sizes.yx);
    }
    return packed(bits);
}

// The grid of the fewest cells that passes, or zero if each is past MAX_STEPS. For each number of steps
// along u, the search lowers those along v as far as it can.
fn fewest_steps(bounds: Curvature) -> vec2f {
    var best = vec2(0.0);
    var tried = vec2(1.0, MAX_STEPS);
    while tried.x <= MAX_STEPS && tried.y >= 1.0 {
        if triangle_error(bounds, 1.0 / tried) <= 1.0 {
            best = select(best, tried, best.x == 0.0 || tried.x * tried.y < best.x * best.y);
            tried.y -= 1.0;
        } else {
            tried.x += 1.0;
        }
    }
    return best;
}

// Scales steps so that they just pass. The error goes with the square of their length.
fn tightened(bounds: Curvature, steps: vec2f) -> vec2f {
    return steps * sqrt(max(triangle_error(bounds, 1.0 / steps), 1e-4));
}

// The bound on a tile's triangles, in units of `available` pixels. A depth plane cuts them where it cuts
// the surface only if they are also near it in depth, so a tile that crosses one has a second turn for that.
fn bounds_of(hull: Hull, available: f32) -> Curvature {
    // Only points of triangles that are in view count.
    let blur = 2.0 * hull.blur / hull.depths.x;
    let low = clamp(hull.low - blur, -camera.half_size, camera.half_size);
    let high = clamp(hull.high + blur, -camera.half_size, camera.half_size);
    let centre = 0.5 * (low + high);
    let scale = 1.0 / max(8.0 * available * hull.depths.x, 1e-37);
    gradients = array(camera.x.xyz - centre.x * camera.w.xyz, camera.y.xyz - centre.y * camera.w.xyz, camera.w.xyz);
    var bounds = Curvature(vec4(-1e30), vec4(0.0), vec4(-1e30));
    for (var turn = 0.0; turn <= max(hull.crossings.x, hull.crossings.y); turn += 1.0) {
        for (var i = 0u; i < 3u; i++) { // unroll
            gradients[i] *= scale;
        }
        let found = curvature(0.5 * (high - low) + 0.001);
        bounds = Curvature(max(bounds.uu, found.uu), max(bounds.uv, found.uv), max(bounds.vv, found.vv));
        gradients = array(hull.crossings.x * camera.planes[4].xyz, hull.crossings.y * camera.planes[5].xyz, vec3(0.0));
    }
    return bounds;
}

// The steps at which a tile in front of the eye is within `available` pixels, or zero if there is no bound.
fn steps_within(hull: Hull, available: f32) -> vec2f {
    let deep = 2.0 * hull.radius * max(hull.crossings.x, hull.crossings.y);
    if max(distance(hull.low, hull.high), deep / hull.depths.x) + 4.0 * hull.blur / hull.depths.x <= available {
        return vec2(0.5);
    }
    if hull.weights.y > MAX_WEIGHT_RATIO * hull.weights.x {
        return vec2(0.0);
    }
    let bounds = bounds_of(hull, available);
    let fewest = fewest_steps(bounds);
    let along_u = max(abs(bounds.uu.xy), abs(bounds.uu.zw));
    let along_v = max(abs(bounds.vv.xy), abs(bounds.vv.zw));
    let estimate = sqrt(max(vec2(length(along_u), length(along_v)), vec2(1.0)));
    let steps = tightened(bounds, select(estimate, fewest, fewest.x > 0.0));
    return select(vec2(0.0), select(steps, min(steps, fewest), fewest.x > 0.0), all(steps <= vec2(MAX_ESTIMATE)));
}

fn judge(hull: Hull) -> Verdict {
    let tolerance = camera.tolerance;
    // The children of a smaller tile would be no better known.
    let is_resolved = hull.radius > 4.0 * hull.blur;
    var verdict = Verdict(vec2(0.0), 0.0, UNBOUNDED, 0.0, 0u);
    var splits_evenly = false;
    if hull.depths.x > 1e-12 * hull.blur {
        let rounding = hull.error / hull.depths.x;
        // A split is to lessen much rounding, unless the frame is so coarse that it does not matter.
        splits_evenly = is_resolved && rounding > 0.25 * tolerance && rounding > 2.0 * hull.least_error / hull.depths.y;
        // Where the tolerance cannot be proven, the tile is refined down to a small part of the bound on
        // rounding, since the real rounding is far below that bound.
        let least = max((1.0 - MAX_ROUNDING_SHARE) * tolerance, select(rounding / 16.0, 0.0, splits_evenly));
        let available = max(tolerance - rounding, least);
        let leaf_from = select(0.0, sqrt(4.0 * rounding / tolerance), splits_evenly);
        verdict = Verdict(steps_within(hull, PASS_FRACTION * available), available, rounding, leaf_from, 0u);
    }
    let most = max(verdict.steps.x, verdict.steps.y);
    if most == 0.0 {
        splits_evenly = is_resolved;
        verdict = Verdict(vec2(select(1.0, MAX_ESTIMATE, is_resolved)), 0.0, UNBOUNDED, select(0.0, MAX_STRETCH, is_resolved), 0u);
    }
    let waste = verdict.steps.x * verdict.steps.y * (hull.weights.y / hull.weights.x - 1.0) / MAX_WASTE;
    if splits_evenly {
        verdict.split = even_split(hull);
    } else if most > MAX_STEPS {
        verdict.split = packed(vec2u(verdict.steps >= vec2(0.7 * MAX_STEPS)) + vec2u(verdict.steps > vec2(2.0 * MAX_STEPS)));
    } else if most > 2.0 && waste > 1.0 {
        verdict.split = packed(vec2u(verdict.steps > vec2(min(2.0, 0.5 * most))));
        verdict.leaf_from = min(sqrt(waste), most / 2.0);
    }
    verdict.leaf_from = select(0.0, clamp(max(verdict.leaf_from, most / MAX_STEPS), 1.01, MAX_STRETCH), verdict.split != 0u);
    return verdict;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = launched_item(id);
    if index == NONE {
        return;
    }
    let owner = tiles[index].owner;
    let of_root = params.first_point + (owner - params.first_patch) * POINTS;
    select_net(select(invocation_index(id) * POINTS, of_root, params.round == 0u), patches[owner].unit);
    let hull = hull_of(owner);
    // A new tile's fields already say that it is out of view.
    if hull.is_out_of_view {
        return;
    }
    var verdict = judge(hull);
    if verdict.split != 0u && params.round + 1u == params.rounds {
        verdict = Verdict(min(verdict.steps, vec2(MAX_STEPS)), 0.0, UNBOUNDED, 0.0, 0u);
    }
    let steps = vec2(f32(tiles[index].width_u), f32(tiles[index].width_v)) / verdict.steps;
    tiles[index].step_u = steps.x;
    tiles[index].step_v = steps.y;
    tiles[index].available = verdict.available;
    // No step is shorter than 1.
    tiles[index].rounding = select(verdict.rounding, UNBOUNDED, min(steps.x, steps.y) < 1.0);
    if verdict.split != 0u {
        let bits = split_bits(verdict.split);
        tiles[index].leaf_from = verdict.leaf_from;
        tiles[index].split = verdict.split;
        atomicAdd(&status[MESH_DEMAND + class_of(verdict.leaf_from)], 1u << (bits.x + bits.y));
    }
}
