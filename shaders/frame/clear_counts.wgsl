// One invocation per line, before a further round of counting. A line proposes no segments, but the
// prefix sum of the round before has overwritten its count.

#import include/curve_params.wgsl
#import include/structs.rs

@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = begin(id);
    if index < group.curves {
        proposals[group.first_curve + index] = 0u;
    }
}
