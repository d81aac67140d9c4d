//! The parameters at which a spline comes nearest to a point.
//!
//! Method: Gauss–Newton descent, from samples of the cells whose boxes are near enough.

use glam::{DVec2, DVec3};

use super::Spline;

/// A descent ends once a step moves by less than this share of the spline's size.
const SETTLED: f64 = 1e-10;

/// A point of a spline, with its parameters and its distance from the point that was sought.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Nearest {
    pub at: DVec2,
    pub point: DVec3,
    pub distance: f64,
}

impl Spline {
    /// The nearest point to `target`. A descent from the `hint` is trusted if it ends within `enough`,
    /// and then the result is a local minimum only.
    pub fn nearest(&self, target: DVec3, hint: Option<DVec2>, enough: f64) -> Nearest {
        let none = Nearest { at: self.domain[0], point: self.origin, distance: f64::INFINITY };
        let mut best = hint.map_or(none, |start| self.descend(target, start));
        let enough = enough.max(100.0 * SETTLED * self.size);
        if best.distance <= enough {
            return best;
        }
        let apart = |node: usize| {
            let [min, max] = self.boxes[node];
            target.distance(target.max(min).min(max)) - self.offset.abs()
        };
        let mut pending = vec![1];
        while let Some(node) = pending.pop().filter(|_| best.distance > enough) {
            if apart(node) >= 0.999 * best.distance {
                continue;
            } else if node < self.cells.len() {
                let nearer = 2 * node + usize::from(apart(2 * node + 1) < apart(2 * node));
                pending.extend([nearer ^ 1, nearer]);
                continue;
            }
            for start in self.seeds(node - self.cells.len(), target) {
                let found = self.descend(target, start);
                best = if found.distance < 0.999 * best.distance { found } else { best };
                if best.distance <= enough {
                    break;
                }
            }
        }
        best
    }

    /// The few samples of a cell that are nearest to `target`, the nearest first.
    fn seeds(&self, cell: usize, target: DVec3) -> impl Iterator<Item = DVec2> {
        let [u, v] = self.cells[cell].knots;
        let [rows, columns] = self.counts.map(|count| count.saturating_sub(1).clamp(1, 16));
        let mut best = [(f64::INFINITY, DVec2::ZERO); 3];
        for index in 0..rows * columns {
            let along = |ends: [f64; 2], step: usize, steps: usize| {
                ends[0] + (ends[1] - ends[0]) * (step as f64 + 0.5) / steps as f64
            };
            let at =
                DVec2::new(along(u, index / columns, rows), along(v, index % columns, columns));
            let mut found = (self.point(at).distance_squared(target), at);
            for kept in &mut best {
                if found.0 < kept.0 {
                    std::mem::swap(kept, &mut found);
                }
            }
        }
        best.into_iter().filter(|seed| seed.0.is_finite()).map(|seed| self.in_domain(seed.1))
    }

    /// Moves `at` by whole turns of the closed axes, to where the domain is.
    fn in_domain(&self, mut at: DVec2) -> DVec2 {
        for axis in (0..2).filter(|&axis| self.closure[axis].is_some()) {
            let middle = self.domain[0][axis].midpoint(self.domain[1][axis]);
            at[axis] += ((middle - at[axis]) / self.width(axis)).round() * self.width(axis);
        }
        at
    }

    /// The local minimum of the distance that is reached from `start`.
    pub fn descend(&self, target: DVec3, start: DVec2) -> Nearest {
        let is_free = [0, 1].map(|axis| self.is_periodic(axis)).into();
        let low = DVec2::select(is_free, DVec2::NEG_INFINITY, self.domain[0]);
        let high = DVec2::select(is_free, DVec2::INFINITY, self.domain[1]);
        let longest = (self.domain[1] - self.domain[0]) / 4.0;
        let floor = SETTLED * self.size / longest;
        let mut at = start.max(low).min(high);
        let mut jet = self.jet::<3>(at);
        for _ in 0..48 {
            let [point, du, dv] = jet;
            let (residual, uv) = (target - point, du.dot(dv));
            let pull = DVec2::new(residual.dot(du), residual.dot(dv));
            // The damping gives a step where a tangent vanishes, or the two are parallel.
            let squares = DVec2::new(du.length_squared(), dv.length_squared());
            let squares = squares * (1.0 + 1e-12) + floor * floor + 1e-150;
            let is_held =
                at.cmple(low) & pull.cmplt(DVec2::ZERO) | at.cmpge(high) & pull.cmpgt(DVec2::ZERO);
            let mut step = match is_held.any() {
                true => DVec2::select(is_held, DVec2::ZERO, pull / squares),
                false => {
                    let mixed = DVec2::new(
                        pull.x * squares.y - pull.y * uv,
                        pull.y * squares.x - pull.x * uv,
                    );
                    mixed / (squares.x * squares.y - uv * uv)
                }
            };
            step = step.max(-longest).min(longest);
            let distance = residual.length();
            let closer = (0..12).find_map(|_| {
                let next = (at + step).max(low).min(high);
                let moves = (du * (next.x - at.x) + dv * (next.y - at.y)).length();
                if moves.is_nan() || moves <= SETTLED * self.size + 1e-7 * distance {
                    return Some(None);
                }
                step /= 3.0;
                let jet = self.jet::<3>(next);
                (jet[0].distance(target) < distance).then_some(Some((next, jet)))
            });
            let Some(Some(closer)) = closer else { break };
            (at, jet) = closer;
        }
        Nearest { at, point: jet[0], distance: jet[0].distance(target) }
    }
}
