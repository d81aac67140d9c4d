// One invocation per vertex of a mesh. Evaluates the patch at the vertex's (u, v), and writes its
// position, unit normal and texture coordinates.
//
// Method: De Casteljau's recurrence in u on each column of control points, and then in v on the
// results (G. Farin, "Curves and Surfaces for CAGD", 5th edition, 2002).

#import de_casteljau.wgsl as in_u of DEGREE_U
#import de_casteljau.wgsl as in_v of DEGREE_V
#import include/float.wgsl
#import include/grid.wgsl
#import include/normal.wgsl
#import include/structs.rs
#import include/task.wgsl

// Control nets as (w x, w y, w z, w), v fastest, each from its patch's first point and in a scale
// near 1; and lists of parameters as (1 - t, t).
@group(0) @binding(2) var<storage, read> inputs: array<f32>;
@group(0) @binding(3) var<storage, read_write> vertices: array<f32>;

struct SurfacePoint {
    point: vec3f,
    // du x dv, divided by the size of the longer tangent so that it cannot overflow.
    normal: vec3f,
    // The size of `normal`, which is about that of the shorter tangent unless the two are parallel.
    magnitude: f32,
}

// Evaluates the net that begins at this word of `inputs`. `u` and `v` are (1 - t, t).
fn evaluate(net: u32, u: vec2f, v: vec2f) -> SurfacePoint {
    // For each homogeneous coordinate, its value and its derivatives along u and v.
    var jets: array<vec3f, 4>;
    for (var axis = 0u; axis < 3u + RATIONAL; axis++) { // unroll if SMALL
        // The control points of the curve in v at this u, and of the derivative along u.
        var curve: in_v_Row;
        var tangents: in_v_Row;
        for (var column = 0u; column < DEGREE_V + 1u; column++) { // unroll if SMALL
            var points: in_u_Row;
            for (var row = 0u; row < DEGREE_U + 1u; row++) { // unroll
                points[row] = inputs[net + 4u * (row * (DEGREE_V + 1u) + column) + axis];
            }
            let triangle = in_u_recurrence(points, u.x, u.y);
            curve[column] = triangle.rest[0];
            tangents[column] = triangle.first_derivative;
        }
        let along_v = in_v_recurrence(curve, v.x, v.y);
        let along_u = in_v_recurrence(tangents, v.x, v.y);
        jets[axis] = vec3(along_v.rest[0], along_u.rest[0], along_v.first_derivative);
    }
    var point = vec3(jets[0].x, jets[1].x, jets[2].x);
    var du = vec3(jets[0].y, jets[1].y, jets[2].y);
    var dv = vec3(jets[0].z, jets[1].z, jets[2].z);
    if RATIONAL == 1u { // static
        // The homogeneous divide, and the quotient rule.
        let w = jets[3];
        point = point / w.x;
        du = (du - point * w.y) / w.x;
        dv = (dv - point * w.z) / w.x;
    }
    let across = scaled_cross(du, dv);
    return SurfacePoint(point, across, largest(across));
}

// The (1 - t, t) at this word of `inputs`.
fn parameter(at: u32) -> vec2f {
    return vec2(inputs[at], inputs[at + 1u]);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = invocation_index(id);
    if index >= params.invocations {
        return;
    }
    let task = tasks[task_of(index)];
    let within = index - task.start;
    let row = within / task.columns;
    let u = parameter(task.u + 2u * row);
    let v = parameter(task.v + 2u * (within - row * task.columns));

    // The first turn evaluates the vertex itself. Where du x dv is lost in rounding there, as at a
    // pole, later turns take the normal from `nudge` of the way towards (INTERIOR_U, INTERIOR_V), which is
    // near the patch's middle. If all are lost, the largest is kept, or +z if all are zero. A thin
    // patch has a wider net for its normals, so its first turn gives only the position.
    var best = SurfacePoint(vec3(0.0), vec3(0.0, 0.0, EPSILON), EPSILON);
    var nudge = 0.0;
    while nudge < 0.5 && best.magnitude <= task.noise {
        let found = evaluate(
            select(task.normal_net, task.net, nudge == 0.0),
            u + nudge * (vec2(1.0 - INTERIOR_U, INTERIOR_U) - u),
            v + nudge * (vec2(1.0 - INTERIOR_V, INTERIOR_V) - v),
        );
        if nudge == 0.0 {
            best.point = found.point;
        }
        if found.magnitude > best.magnitude && (nudge > 0.0 || task.normal_net == task.net) {
            best = SurfacePoint(best.point, found.normal, found.magnitude);
        }
        nudge = next_nudge(nudge);
    }

    let position = vec3(task.x, task.y, task.z) + task.size * best.point;
    let normal = normalize(best.normal / best.magnitude);
    let first = VERTEX_WORDS * (task.first_vertex + within);
    for (var axis = 0u; axis < 3u; axis++) { // unroll
        vertices[first + axis] = position[axis];
        vertices[first + 3u + axis] = normal[axis];
    }
    vertices[first + 6u] = u.x * task.u_from + u.y * task.u_to;
    vertices[first + 7u] = v.x * task.v_from + v.y * task.v_to;
}
