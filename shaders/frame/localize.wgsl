// One invocation per curve of a frame, lines aside. Does what the host does for a one-call job: checks
// the curve, and writes it to `local_curves` in the form that include/local_curves.wgsl describes.
// The caller's transform is applied here, so the later stages measure distances after it.

#import de_casteljau.wgsl
#import include/caller_curves.wgsl
#import include/curve.wgsl
#import include/curve_params.wgsl
#import include/fixed_rounding.wgsl // if DIMENSION == SPATIAL
#import include/status.wgsl
#import include/structs.rs
#import include/transform.wgsl
#import include/validation.wgsl

@group(0) @binding(1) var<storage, read_write> local_curves: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;

// The distance that a segment of the selected curve must keep: the tolerance less the host's error, and
// less a bound on rounding. If those leave too little, the status says that the tolerance is unproven,
// and the curve is drawn all the same.
//
// Where the rounding of f32 would take a quarter of the tolerance, the curve is certified and evaluated
// in fixed point instead. Its head in `proposals` then gets HEAD_FIXED, with its radius in local units.
fn distance_limit(index: u32, valid: bool) -> f32 {
    // The largest coordinate of a control point from the first, and of the first from zero.
    var extent = 0.0;
    var offset = 0.0;
    if valid {
        for (var axis = 0u; axis < DIMENSION; axis++) { // unroll if SMALL
            let origin = control_word(0u, axis);
            for (var i = 1u; i < DEGREE + 1u; i++) { // unroll
                extent = max(extent, abs(control_word(i, axis) - origin));
            }
            offset = max(offset, abs(origin));
        }
    }
    // The last term keeps the limit from zero for a curve that is a single point.
    let rounding = EXTENT_ROUNDING * extent + OFFSET_ROUNDING * offset + 1.0 / MAX_FRAME_COORDINATE;
    let factor = min(coarsening(), MAX_COARSENING);
    let tolerance = coarsened_tolerance(factor);
    // The limit is in proportion to the factor, so that frame/coarsen.wgsl can tell how the segments fall.
    let available = tolerance - min(factor * transform.host_error, 0.5 * tolerance);
    var proven = tolerance >= 2.0 * transform.host_error && available >= 2.0 * factor * rounding;
    var limit = max(available - factor * rounding, factor * rounding);
    var head = 0u;
    if DIMENSION == SPATIAL { // static
        if valid && (factor * EXTENT_ROUNDING * extent > 0.25 * available || !proven) {
            choose_quantization();
            let in_fixed = rounding_in_space(quantization.least_weight);
            // Weights that differ widely magnify the rounding of fixed point, and not that of f32.
            if in_fixed.bound < rounding + transform.host_error {
                proven = tolerance >= least_tolerance(in_fixed, factor);
                limit = proposed_distance(in_fixed, tolerance, factor);
                head = HEAD_FIXED | bitcast<u32>(sqrt(f32(DIMENSION)) * extent / limit);
                raise_flag(FLAG_FIXED);
            }
        }
    }
    if !proven {
        raise_flag(FLAG_UNPROVEN);
    }
    proposals[group.heads_start + group.first_curve + index] = head;
    return limit;
}

// Transforms and scales `curve`, makes its largest weight 1, and stores it as the curve of this index.
fn store_local_curve(index: u32, valid: bool, limit: f32) {
    var weights: Row;
    var heaviest = 0.0;
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        weights[i] = select(1.0, curve[POINT_WORDS - 1u][i], RATIONAL == 1u && valid);
        heaviest = max(heaviest, weights[i]);
    }
    var words: array<f32, 4u * LOCAL_QUADS>;
    for (var i = 0u; i < DEGREE; i++) { // unroll if SMALL
        var spatial = vec3f();
        for (var axis = 0u; axis < SPATIAL; axis++) { // unroll
            spatial[axis] = curve[axis][i + 1u];
        }
        spatial = transform.linear * spatial;
        for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
            let value = select(curve[axis][i + 1u] * transform.scale, spatial[min(axis, 2u)], axis < 3u);
            words[axis * DEGREE + i] = value / heaviest / limit;
        }
    }
    if RATIONAL == 1u { // static
        for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
            words[DIMENSION * DEGREE + i] = weights[i] / heaviest;
        }
    }
    for (var quad = 0u; quad < LOCAL_QUADS; quad++) { // unroll if SMALL
        let i = 4u * quad;
        local_curves[group.local_start / 4u + index * LOCAL_QUADS + quad] =
            vec4(words[i], words[i + 1u], words[i + 2u], words[i + 3u]);
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = begin(id);
    if index >= group.curves {
        return;
    }
    // An invalid curve is not loaded. It stays all zeros, which takes one segment. So does every
    // curve, once no coarsening has made the frame fit its budget.
    let valid = select_and_validate(index) && coarsening() <= MAX_COARSENING;
    // The limit comes first, so that the control points need not stay in registers beside `curve`.
    let limit = distance_limit(index, valid);
    if valid {
        load_selected_curve();
    }
    store_local_curve(index, valid, limit);
}
