// The parts of finding a patch's normal that do not depend on how the patch is evaluated.

#import include/float.wgsl

// Keeps a divisor from zero.
const EPSILON = 1e-20;

// du x dv, divided by the size of the longer tangent so that it cannot overflow. Its size is about
// that of the shorter tangent, unless the two are parallel.
fn scaled_cross(du: vec3f, dv: vec3f) -> vec3f {
    return cross(du / max(max(largest(du), largest(dv)), EPSILON), dv);
}

// Where a normal is lost in rounding, it is tried ever further towards the patch's middle. This gives
// the share of the way for the next try. The tries end at one half.
fn next_nudge(nudge: f32) -> f32 {
    return max(16.0 * nudge, 1.0 / 2048.0);
}
