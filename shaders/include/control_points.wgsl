// Reads a curve of a frame, in the caller's coordinates. Its words are each control point's AXES
// coordinates and then, if WEIGHTED = 1, that point's weight. The coordinates are not multiplied by it.
//
// A batch is uploaded into a texture (TEXTURE = 1): neighbouring invocations read the same few
// texels, which is what a texture cache is for. Else the curves are in the caller's own buffer. That
// is read four words at a time if each curve begins at a multiple of four (ALIGNED = 1, as in the
// texture), and else word by word.

#import include/curve_params.wgsl
#import include/structs.rs

@group(0) @binding(2) var control_points: texture_2d<f32>; // if TEXTURE == 1u
@group(0) @binding(2) var<storage, read> control_points: array<vec4f>; // if ALIGNED > TEXTURE
@group(0) @binding(2) var<storage, read> control_points: array<f32>; // if ALIGNED == 0u

const POINT_WORDS = AXES + WEIGHTED;

// The selected curve's first word. If it is small and aligned, it is read at once into `control_quads`.
var<private> first_word: u32;
var<private> control_quads: array<vec4f, max(CONTROL_QUADS, 1u)>;

// Never called if ALIGNED = 0, where the conversion only lets it compile.
fn control_quad(quad: u32) -> vec4f {
    if TEXTURE == 1u { // static
        return textureLoad(control_points, vec2(quad % TEXTURE_WIDTH, quad / TEXTURE_WIDTH), 0);
    } else {
        return vec4f(control_points[quad]);
    }
}

// Makes `control_word` read the group's curve of this index. It does no arithmetic on the numbers.
fn select_curve(index: u32) {
    first_word = group.control_start + index * CONTROL_WORDS;
    for (var quad = 0u; quad < CONTROL_QUADS; quad++) { // unroll
        control_quads[quad] = control_quad(first_word / 4u + quad);
    }
}

// One coordinate of a control point of the selected curve. Column AXES is its weight.
fn control_word(point: u32, column: u32) -> f32 {
    let word = point * POINT_WORDS + column;
    if CONTROL_QUADS > 0u { // static
        return control_quads[word / 4u][word % 4u];
    } else {
        if ALIGNED == 1u { // static
            return control_quad((first_word + word) / 4u)[word % 4u];
        } else {
            return control_points[first_word + word];
        }
    }
}
