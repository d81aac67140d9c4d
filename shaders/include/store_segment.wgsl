// Writes a vertex of a frame, with the indices of a line list.

#import include/curve.wgsl
#import include/curve_params.wgsl
#import include/store_point.wgsl

// The two vertices of each segment.
@group(0) @binding(11) var<storage, read_write> indices: array<vec2u>;

// Writes a vertex and the segment that starts there, if the buffers hold them. Each earlier path has
// one vertex more than it has segments, so the segment's index is `vertex - path`.
fn store_segment_start(vertex: u32, path: u32, point: Vector) {
    if vertex < group.vertices {
        store_point(vertex * DIMENSION, point);
        indices[vertex - path] = vec2(vertex, vertex + 1u);
    }
}
