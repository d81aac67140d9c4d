//! Cuts a seam or a crease, which is straight in (u, v), into segments that are within the tolerance.

use glam::DVec2;

use super::chart::Chart;
use super::track::SEGMENT_SHARE;

/// A stretch of a seam or a crease that needs more equal steps than this is halved, since its pace may vary.
const MAX_EVEN_STEPS: usize = 64;

/// The most halvings, and the most segments, of one such stretch.
const MAX_HALVINGS: u32 = 48;
const MAX_CUTS: f64 = 4e6;

impl Chart<'_> {
    /// Where a straight line in (u, v) is cut, so that triangles can stand on its segments: at its start, and
    /// within. `None` if the surface jumps there, or its bounds are of no use.
    pub fn cuts(&self, line: [DVec2; 2]) -> Option<Vec<DVec2>> {
        // However a curve bends, segments as long as the tolerance follow it.
        let needed =
            16.0 * self.size / self.tolerance + 4.0 * self.excess(line[1] - line[0], self.turn);
        let (mut cuts, mut pending) = (Vec::new(), vec![(line, 0)]);
        while let Some((ends @ [from, to], halvings)) = pending.pop() {
            if let Some(steps) = self.even_steps(ends) {
                cuts.extend(
                    (0..steps).map(|step| from + (to - from) * (step as f64 / steps as f64)),
                );
            } else if halvings < MAX_HALVINGS && (cuts.len() as f64) < MAX_CUTS.min(1024.0 + needed)
            {
                let middle = from.midpoint(to);
                pending.extend([[middle, to], [from, middle]].map(|half| (half, halvings + 1)));
            } else {
                return None;
            }
        }
        Some(cuts)
    }

    /// How many equal segments such a line needs, if a few will do.
    fn even_steps(&self, [from, to]: [DVec2; 2]) -> Option<usize> {
        let budget = SEGMENT_SHARE * self.tolerance;
        let mut steps = (self.excess(to - from, self.turn / 1.5) - 1e-6).ceil().max(1.0) as usize;
        while steps <= MAX_EVEN_STEPS {
            let error = |step: usize| {
                let ends =
                    [step, step + 1].map(|it| from + (to - from) * (it as f64 / steps as f64));
                self.segment_error(
                    ends,
                    ends.map(|end| self.surface.point(end)),
                    budget,
                    self.may_slide(),
                )
            };
            let demand = ((0..steps).map(error).fold(0.0, f64::max) / budget).sqrt();
            if demand <= 1.0 {
                return Some(steps);
            }
            steps = (steps as f64 * demand.clamp(1.05, 16.0)).ceil() as usize;
        }
        None
    }
}
