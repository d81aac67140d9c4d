// Draws each segment as a rectangle, shaded by the distance to the segment.

@group(0) @binding(1) var<storage> vertices: array<f32>;
@group(0) @binding(2) var<storage> segments: array<vec2u>;
@group(0) @binding(3) var<storage> path_offsets: array<u32>;

const BACKGROUND = vec3(0.07, 0.08, 0.1);
const DOT_RADIUS = 2.4;

struct Fragment {
    @builtin(position) position: vec4f,
    // Pixels past the segment's start, before its end, and beside it.
    @location(0) place: vec3f,
    // The colour, and half the line's width.
    @location(1) @interpolate(flat) pen: vec4f,
}

fn clip_position(vertex: u32) -> vec4f {
    let at = vertex * frame.dimension;
    var point = vec3(vertices[at], vertices[at + 1u], 0.0);
    if frame.dimension == 3u {
        point.z = vertices[at + 2u];
    }
    return to_clip(point);
}

// From the middle of the canvas.
fn pixel(clip: vec4f) -> vec2f {
    return 0.5 * frame.size * clip.xy / clip.w;
}

fn pen(vertex: u32) -> vec4f {
    let path = frame.chosen;
    if path < arrayLength(&path_offsets) && path_offsets[path] <= vertex && vertex < path_offsets[path + 1u] {
        return vec4(0.3, 0.62, 1.0, 1.6 * frame.pixels_per_point);
    }
    return vec4(0.72, 0.77, 0.84, 0.75 * frame.pixels_per_point);
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, @builtin(instance_index) segment: u32) -> Fragment {
    let ends = segments[segment];
    // The rectangle is made in pixels, so the segment is clipped first: to the near plane, and to sides
    // so far outside the canvas that the cut ends do not show.
    var first = clip_position(ends.x);
    var last = clip_position(ends.y);
    let planes = array(
        vec4(0.0, 0.0, -1.0, 1.0),
        vec4(1.0, 0.0, 0.0, 2.0), vec4(-1.0, 0.0, 0.0, 2.0),
        vec4(0.0, 1.0, 0.0, 2.0), vec4(0.0, -1.0, 0.0, 2.0),
    );
    for (var i = 0; i < 5; i++) {
        let inside = vec2(dot(planes[i], first), dot(planes[i], last));
        if all(inside < vec2(0.0)) {
            return Fragment(vec4(0.0, 0.0, 0.0, 1.0), vec3(0.0), vec4(0.0));
        } else if inside.x < 0.0 {
            first = mix(last, first, inside.y / (inside.y - inside.x));
        } else if inside.y < 0.0 {
            last = mix(first, last, inside.x / (inside.x - inside.y));
        }
    }
    let start = pixel(first);
    let chord = pixel(last) - start;
    let span = length(chord);
    let along = select(vec2(1.0, 0.0), chord / span, span > 1e-6);

    let side = array(vec2(0.0, -1.0), vec2(0.0, 1.0), vec2(1.0, -1.0), vec2(1.0, 1.0))[corner % 3u + corner / 3u];
    let margin = DOT_RADIUS * frame.pixels_per_point + 1.0;
    let offset = vec2(mix(-margin, span + margin, side.x), side.y * margin);
    let position = start + offset.x * along + offset.y * vec2(-along.y, along.x);
    let clip = vec4(2.0 * position / frame.size, 0.0, 1.0);
    return Fragment(clip, vec3(offset.x, span - offset.x, offset.y), pen(ends.x));
}

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let inside = min(in.place.x, in.place.y);
    let to_segment = length(vec2(min(inside, 0.0), in.place.z));
    let line = saturate(in.pen.w + 0.5 - to_segment);
    let to_vertex = length(vec2(inside, in.place.z));
    let spot = f32(frame.vertices) * saturate(DOT_RADIUS * frame.pixels_per_point + 0.5 - to_vertex);
    return vec4(mix(mix(BACKGROUND, in.pen.rgb, line), vec3(1.0), spot), 1.0);
}
