// One invocation per set of dispatch arguments, after coarsen.wgsl. Switches the dispatches of the next
// round of counting on or off, by their third workgroup count.

#import include/grid.wgsl
#import include/structs.rs

@group(0) @binding(0) var<uniform> params: BudgetParams;
@group(0) @binding(6) var<storage, read> refinements: array<u32>;
// The dispatches over segments, which curves/index_segments.wgsl describes and sets anew in each round.
@group(0) @binding(9) var<storage, read_write> dispatches: array<vec4u>;
// All others. The host writes their first two counts.
@group(0) @binding(16) var<storage, read_write> gates: array<vec4u>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index < params.gates {
        gates[index].z = refinements[STATUS_RECOUNT];
    }
    if index < params.dispatches && dispatches[index].w == 1u {
        dispatches[index].z = 0u;
    }
}
