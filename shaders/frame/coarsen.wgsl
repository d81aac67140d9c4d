// One invocation, after the segments of a frame with a budget are certified. If they are too many, it
// raises the factor on the tolerance and clears the status, for the next round of counting.
//
// Method: docs/camera.md, "Curves".

#import include/structs.rs

@group(0) @binding(0) var<uniform> params: BudgetParams;
@group(0) @binding(4) var<storage, read> proposals: array<u32>;
@group(0) @binding(6) var<storage, read_write> refinements: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    if id.x > 0u {
        return;
    }
    // The vertices inside curves. Only these depend on the tolerance.
    let nodes = refinements[STATUS_NODES];
    let inner = proposals[params.all_curves] - params.nonlinear_curves + nodes;
    let certified = (refinements[STATUS_FLAGS] & (FLAG_UNCERTIFIED | FLAG_TOO_LARGE)) == 0u;
    let fits = certified && inner <= params.inner_vertices && nodes <= params.node_capacity;
    refinements[STATUS_RECOUNT] = u32(!fits);
    if !fits {
        // Their number falls at least as the root of the tolerance. A curve has half a vertex fewer inside
        // than that root makes of it, on average. The first round counts that for every curve that may have
        // any, which matters where most have few.
        let before = max(bitcast<f32>(refinements[STATUS_COARSENING]), 1.0);
        let halves = 0.5 * f32(select(1u, min(inner, params.nonlinear_curves), before == 1.0));
        let excess = params.slack * max((f32(inner) + halves) / (f32(params.inner_vertices) + max(halves, 0.5)), 1.0);
        let factor = min(before * excess * excess, MAX_COARSENING);
        refinements[STATUS_COARSENING] = bitcast<u32>(select(factor, 2.0 * MAX_COARSENING, params.last == 1u));
        refinements[STATUS_FLAGS] = 0u;
        refinements[STATUS_NODES] = 0u;
        refinements[STATUS_TABLE_WORDS] = 0u;
    }
}
