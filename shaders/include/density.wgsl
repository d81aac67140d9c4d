// Estimates how many segments `curve` needs per unit of t to stay within a distance of 1: its density.
//
// Method: a chord of parameter length h is about h² |P'' across P'| / 8 from its curve, so the density
// is sqrt(|P'' across P'| / 8). R. Levien, "Flattening quadratic Béziers" (2019), integrates that in
// closed form for parabolas.

#import include/curve.wgsl

// The three points that De Casteljau's recurrence has left before its last two levels, for each row
// of `curve`. No proof rests on them, so they are summed by Horner's rule, which takes DEGREE steps
// in place of DEGREE² / 2.
fn last_three_points(s: f32, t: f32) -> array<vec3f, DIMENSION + RATIONAL> {
    var points: array<vec3f, DIMENSION + RATIONAL>;
    for (var axis = 0u; axis < DIMENSION + RATIONAL; axis++) { // unroll
        points[axis] = vec3(curve[axis][0], curve[axis][1], curve[axis][2]);
    }
    // The binomial coefficient (DEGREE - 2 over i), times t^i.
    var factor = 1.0;
    for (var i = 1u; i < DEGREE - 1u; i++) { // unroll
        factor *= t * (f32(DEGREE - 1u - i) / f32(i));
        for (var axis = 0u; axis < DIMENSION + RATIONAL; axis++) { // unroll
            points[axis] = s * points[axis] + factor * vec3(curve[axis][i], curve[axis][i + 1u], curve[axis][i + 2u]);
        }
    }
    return points;
}

fn density_at(t: f32) -> f32 {
    let s = 1.0 - t;
    var homogeneous = last_three_points(s, t);
    for (var axis = 0u; axis < DIMENSION + RATIONAL; axis++) { // unroll
        let p = homogeneous[axis];
        let pair = s * p.xy + t * p.yz;
        let second = f32(DEGREE * (DEGREE - 1u)) * ((p.z - p.y) - (p.y - p.x));
        homogeneous[axis] = vec3(s * pair.x + t * pair.y, f32(DEGREE) * (pair.y - pair.x), second);
    }
    let jet = jet_of(homogeneous);
    var speed = 1e-20;
    var along = 0.0;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        speed += jet.first[axis] * jet.first[axis];
        along += jet.first[axis] * jet.second[axis];
    }
    along /= speed;
    var across = 0.0;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        let part = jet.second[axis] - along * jet.first[axis];
        across += part * part;
    }
    return sqrt(0.125 * sqrt(across));
}
