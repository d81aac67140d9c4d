// Shades triangles, and draws their edges on request.

// Position, normal and texture coordinates: eight numbers a vertex.
@group(0) @binding(1) var<storage> vertices: array<f32>;
@group(0) @binding(2) var<storage> indices: array<u32>;

struct Fragment {
    @builtin(position) position: vec4f,
    @location(0) normal: vec3f,
    // Each is zero along one edge.
    @location(1) barycentric: vec3f,
}

fn vector(at: u32) -> vec3f {
    return vec3(vertices[at], vertices[at + 1u], vertices[at + 2u]);
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32) -> Fragment {
    let at = 8u * indices[corner];
    let normal = (frame.rotation * vec4(vector(at + 3u), 0.0)).xyz;
    return Fragment(to_clip(vector(at)), normal, vec3f(vec3(corner % 3u) == vec3(0u, 1u, 2u)));
}

@fragment
fn fragment(in: Fragment, @builtin(front_facing) is_front: bool) -> @location(0) vec4f {
    let normal = normalize(in.normal) * select(-1.0, 1.0, is_front);
    let light = normalize(vec3(-0.45, -0.6, -0.65));
    let halfway = normalize(light + vec3(0.0, 0.0, -1.0));
    let diffuse = 0.06 + 0.2 * abs(normal.z) + 0.75 * max(dot(normal, light), 0.0);
    let gloss = 0.35 * pow(max(dot(normal, halfway), 1e-6), 60.0);
    // The side that the normal points to is blue, and the other amber.
    let paint = select(vec3(0.85, 0.42, 0.13), vec3(0.12, 0.36, 0.85), is_front);
    let colour = pow(paint * diffuse + gloss, vec3(1.0 / 2.2));

    let to_edges = in.barycentric / max(fwidth(in.barycentric), vec3(1e-9));
    let to_edge = min(min(to_edges.x, to_edges.y), to_edges.z);
    let edge = f32(frame.wireframe) * saturate(0.5 * frame.pixels_per_point + 0.4 - to_edge);
    return vec4(mix(colour, vec3(0.04, 0.06, 0.1), 0.8 * edge), 1.0);
}
