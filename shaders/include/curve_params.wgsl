// The uniform of every stage that works on a group of curves.

#import include/grid.wgsl
#import include/structs.rs

@group(0) @binding(0) var<uniform> params: CurveParams;

// A copy of `params`, which `begin` makes. The stages read only this.
var<private> group: CurveParams;

// The item, such as a curve or a vertex, at this place in the dispatch. It is counted among all slices
// of the stage, and is NONE past the end of this one.
fn item_at(place: u32) -> u32 {
    return select(NONE, group.first_item + place, place < group.items);
}

// Every curve stage calls this first. It returns the invocation's item, and copies the uniform before
// any branch, where every compiler can see that it is the same for all invocations and need be loaded
// only once.
fn begin(id: vec3u) -> u32 {
    group = params;
    return item_at(invocation_index(id));
}

// Returns (index / group.samples, index % group.samples): the curve and the sample of an invocation.
// No GPU divides integers in hardware, so the quotient is estimated twice and then corrected.
fn curve_and_sample(index: u32) -> vec2u {
    let samples = i32(group.samples);
    var quotient = i32(f32(index) * group.inverse_samples);
    quotient += i32(f32(i32(index) - quotient * samples) * group.inverse_samples);
    let remainder = i32(index) - quotient * samples;
    let carry = i32(remainder >= samples) - i32(remainder < 0);
    return vec2u(vec2(quotient + carry, remainder - carry * samples));
}
