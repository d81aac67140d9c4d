// One invocation per vertex: the last stage of a mesh under a camera. Evaluates the patch at the (u, v)
// that the stitch stage has noted, and writes the position, unless the weld stage has, the unit normal
// and the texture coordinates.
//
// Method: De Casteljau's recurrence gives the weight of each control point, the Bernstein basis, so that
// the work on the net grows only with its size. Positions are summed in fixed point, and tangents in f32.

#import include/fixed.wgsl
#import include/float.wgsl
#import include/launched.wgsl
#import include/normal.wgsl
#import include/structs.rs
#import include/texels.wgsl // if FROM_BUFFER == 0u
#import include/tile.wgsl

@group(0) @binding(1) var<storage, read> patches: array<PatchRecord>; // if FROM_BUFFER == 1u
@group(0) @binding(3) var<storage, read> nets: array<vec4i>; // if FROM_BUFFER == 1u
@group(0) @binding(8) var<storage, read> spans: array<SideSpan>;
@group(0) @binding(10) var<storage, read_write> vertices: array<vec4u>;

const TO_FRACTION = FRACTION_ONE / i32(T_ONE);

// The basis along u and along v as fractions, and that of one degree less.
var<private> basis: array<vec2i, MOST + 1u>;
var<private> lower: array<vec2f, MOST>;

// Each level passes the share t of every weight on to the next point, so the weights sum to 1 exactly.
fn find_basis(at: vec2i) {
    const degrees = vec2(DEGREE_U, DEGREE_V);
    basis[0] = vec2(FRACTION_ONE);
    for (var level = 0u; level < MOST; level++) { // unroll if SMALL
        let t = select(vec2(0), at, vec2(level) < degrees);
        var carried = vec2(0);
        lower[level] = vec2(0.0);
        for (var i = 0u; i < level + 1u; i++) { // unroll if SMALL
            lower[i] = select(lower[i], vec2f(basis[i]) * (1.0 / f32(FRACTION_ONE)), vec2(level + 1u) == degrees);
            let moved = scaled(basis[i].xyxy, t.xyxy).xy;
            basis[i] += carried - moved;
            carried = moved;
        }
        basis[level + 1u] = carried;
    }
}

fn net_quad(quad: u32) -> vec4i {
    return nets[quad]; // if FROM_BUFFER == 1u
    return texel(quad); // if FROM_BUFFER == 0u
}

struct SurfacePoint {
    point: vec3i,
    // Along du x dv, in units of the last bit.
    normal: vec3f,
}

// Evaluates the net that begins at this quad.
fn evaluate(net: u32, at: vec2i) -> SurfacePoint {
    find_basis(at);
    var sum = vec4(0);
    var du = vec4(0.0);
    var dv = vec4(0.0);
    var row_before = vec4(0);
    for (var i = 0u; i < DEGREE_U + 1u; i++) { // unroll if SMALL
        var before = net_quad(net + i * (DEGREE_V + 1u));
        var row = scaled(before, vec4(basis[0].y));
        var slope = vec4(0.0);
        for (var j = 0u; j < DEGREE_V; j++) { // unroll if SMALL
            let point = net_quad(net + i * (DEGREE_V + 1u) + j + 1u);
            row += scaled(point, vec4(basis[j + 1u].y));
            slope += lower[j].y * vec4f(point - before);
            before = point;
        }
        sum += scaled(row, vec4(basis[i].x));
        dv += f32(basis[i].x) * (f32(DEGREE_V) / f32(FRACTION_ONE)) * slope;
        du += select(0.0, f32(DEGREE_U) * lower[max(i, 1u) - 1u].x, i > 0u) * vec4f(row - row_before);
        row_before = row;
    }
    if RATIONAL == 1u { // static
        // The quotient rule, but for the division by the weight, which would only magnify the noise.
        let point = divided(sum);
        let share = vec3f(point) * (1.0 / f32(FIXED_RANGE));
        return SurfacePoint(point, scaled_cross(du.xyz - share * du.w, dv.xyz - share * dv.w));
    } else {
        return SurfacePoint(sum.xyz, scaled_cross(du.xyz, dv.xyz));
    }
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let vertex = launched_item(id);
    if vertex == NONE {
        return;
    }
    let note = vertices[2u * vertex + 1u];
    var owner = note.z;
    var welded = vec4(0u);
    if note.w != NONE {
        owner = spans[note.z].side / 4u;
        welded = vertices[2u * vertex];
    }
    var net = params.first_point + (owner - params.first_patch) * POINTS;
    let uv = vec2f(note.xy) * (1.0 / f32(T_ONE));
    var frame: vec4f;
    var texture = uv;
    var noise = CALLER_NOISE;
    if FROM_BUFFER == 1u { // static
        frame = vec4(patches[owner].x, patches[owner].y, patches[owner].z, patches[owner].unit);
    } else {
        frame = bitcast<vec4f>(texel(HEADER_QUADS * owner));
        let ends = bitcast<vec4f>(texel(HEADER_QUADS * owner + 1u));
        texture = (1.0 - uv) * ends.xy + uv * ends.zw;
        noise = bitcast<f32>(texel(HEADER_QUADS * owner + 2u).x);
        net += HEADER_QUADS * params.all_patches;
    }

    // The first turn evaluates the vertex itself. Where du x dv is lost in rounding there, as at a pole,
    // later turns take the normal from nearer to (INTERIOR_U, INTERIOR_V). If all are lost, the largest is
    // kept, or +z if all are zero.
    //
    // With its condition at the top, the loop would take lavapipe a second turn. With it at the end, Mesa's
    // OpenGL may lose what the last turn computes, so each turn stores the vertex.
    var best = SurfacePoint(vec3(0), vec3(0.0, 0.0, EPSILON));
    var nudge = 0.0;
    loop {
        let moved = vec2i(nudge * f32(FRACTION_ONE) * (vec2(INTERIOR_U, INTERIOR_V) - uv));
        let found = evaluate(net, vec2i(note.xy) * TO_FRACTION + moved);
        best.point = select(best.point, found.point, nudge == 0.0);
        best.normal = select(best.normal, found.normal, largest(found.normal) > largest(best.normal));

        let own = frame.xyz + frame.w * vec3f(best.point);
        let normal = normalize(best.normal / largest(best.normal));
        vertices[2u * vertex] = vec4(select(bitcast<vec3u>(own), welded.xyz, welded.w == 1u), bitcast<u32>(normal.x));
        vertices[2u * vertex + 1u] = bitcast<vec4u>(vec4(normal.yz, texture));
        nudge = next_nudge(nudge);
        if nudge >= 0.5 || largest(best.normal) > noise {
            break;
        }
    }
}
