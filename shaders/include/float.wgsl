// The rounding of f32, and sizes of vectors that neither overflow nor vanish.

// The unit roundoff of f32.
const ROUNDOFF = 0x1p-24f;

// The largest size of a coordinate.
fn largest(vector: vec3f) -> f32 {
    return max(max(abs(vector.x), abs(vector.y)), abs(vector.z));
}

// The length of a vector whose squares might overflow or vanish.
fn norm(vector: vec3f) -> f32 {
    let size = max(largest(vector), 1e-30);
    return size * length(vector / size);
}
