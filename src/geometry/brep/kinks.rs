//! The lines between a spline's cells across which its first derivative jumps.
//!
//! Method: docs/solids.md, "The proof".

use glam::{DVec2, DVec3, DVec4};

use super::Spline;
use super::derivatives::{Derivatives, Net};

/// A jump that moves no point by this share of the spline's size is rounding.
const ROUNDING: f64 = 1e-12;

/// The sine of the least angle between the two sides of a crease.
const CREASE: f64 = 0.01;

/// A crease needs edges along it once it moves the surface by the tolerance over this.
pub(crate) const CREASE_NEED: f64 = 16.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Kink {
    /// The parameter at which the line is.
    pub value: f64,
    /// Bounds the length of the jump.
    pub jump: f64,
    /// Whether the shape has a corner there. Otherwise only the pace changes.
    pub is_crease: bool,
}

/// One side of the line between two cells.
struct Side<'a> {
    values: &'a [DVec4],
    counts: [usize; 2],
    axis: usize,
    /// 1 for the cell that ends on the line, and 0 for the one that begins there.
    end: usize,
    /// The cell's width along `axis`.
    width: f64,
}

impl Side<'_> {
    /// The control points along the line, each with that of the derivative across it.
    fn jets(&self) -> impl Iterator<Item = [DVec4; 2]> {
        let (degree, strides) = (self.counts[self.axis] - 1, [self.counts[1], 1]);
        (0..self.counts[1 - self.axis]).map(move |line| {
            let at = |step: usize| {
                self.values[line * strides[1 - self.axis] + step * strides[self.axis]]
            };
            let before = self.end * degree.saturating_sub(1);
            [
                at(self.end * degree),
                (at(degree.min(before + 1)) - at(before)) * (degree as f64 / self.width),
            ]
        })
    }
}

/// The kinks across `axis`. On an offset surface, `normals` has for each cell a polynomial along its
/// normal and a lower bound on that one's length. `step` is raised to the distance between neighbours.
pub(super) fn kinks(
    spline: &Spline,
    normals: &[(Net, f64)],
    axis: usize,
    step: &mut f64,
) -> Vec<Kink> {
    let (count, breaks) = (spline.span_count(axis), &spline.breaks[axis]);
    let lines = usize::from(spline.closure[axis].is_none())..count;
    let kink = |after: usize| {
        let (spans, mut kink) = (
            [(after + count - 1) % count, after],
            Kink { value: breaks[after], jump: 0.0, is_crease: false },
        );
        for across in 0..spline.span_count(1 - axis) {
            let cells = spans.map(|span| spline.cell(axis, span, across));
            let side = |which: usize, values, counts| Side {
                values,
                counts,
                axis,
                end: 1 - which,
                width: breaks[spans[which] + 1] - breaks[spans[which]],
            };
            let [patch, other] = cells.map(|cell| &spline.cells[cell].patch);
            let sides = [0, 1].map(|which| side(which, spline.net(cells[which]), spline.counts));
            let mut both =
                of_points(&sides, 2.0 * patch.radius, patch.least_weight.min(other.least_weight));
            if !normals.is_empty() {
                let [a, b] = cells.map(|cell| &normals[cell]);
                let sides = [side(0, &a.0.values, a.0.counts), side(1, &b.0.values, b.0.counts)];
                both += spline.offset.abs() * of_directions(&sides, [a.1, b.1]);
            }
            *step = step.max(both.x);
            kink.jump = kink.jump.max(both.y);
            kink.is_crease = kink.is_crease
                || both.y * sides[0].width > 1e-4 * patch.radius
                    && [0.5, 0.1, 0.9]
                        .iter()
                        .any(|&along| is_crease(spline, axis, spans, across, along));
        }
        (kink.jump * spline.width(axis) > ROUNDING * spline.size).then_some(kink)
    };
    lines.filter_map(kink).collect()
}

/// Bounds the distance between two cells along their line, and the jump of the derivative. No point of
/// the line is further than `radius` from its first, and no weight is below `lightest`.
fn of_points([before, after]: &[Side; 2], radius: f64, lightest: f64) -> DVec2 {
    let pairs = || before.jets().zip(after.jets());
    let Some(([a, da], [b, db])) = pairs().next() else { return DVec2::ZERO };
    // A factor on the weights changes no point, nor does adding a multiple of the line to its derivative.
    let scale = a.w / b.w;
    let (pace, origin) = ((scale * db.w - da.w) / a.w, a.truncate() / a.w);
    let size = |it: DVec4| (it.truncate() - origin * it.w).length() + radius * it.w.abs();
    let sizes = pairs().map(|([a, da], [b, db])| {
        DVec2::new(size(scale * b - a), size(scale * db - da - pace * a))
    });
    sizes.fold(DVec2::ZERO, DVec2::max) / (lightest * scale.min(1.0))
}

/// The same for the unit vectors along two polynomials, which are at least so long.
fn of_directions([before, after]: &[Side; 2], shortest: [f64; 2]) -> DVec2 {
    let pairs = || before.jets().zip(after.jets());
    let Some(([a, da], [b, db])) = pairs().next() else { return DVec2::ZERO };
    let scale = a.length() / b.length();
    let pace = (scale * db - da).dot(a) / a.length_squared();
    let sizes = pairs().map(|([a, da], [b, db])| {
        DVec3::new(
            (scale * b - a).length(),
            (scale * db - da - pace * a).length(),
            db.length() * scale,
        )
    });
    let sizes = sizes.fold(DVec3::ZERO, DVec3::max) / shortest[0].min(scale * shortest[1]);
    DVec2::new(sizes.x, sizes.y + 3.0 * sizes.x * sizes.z)
}

/// Whether the normal of a surface, or the tangent of a curve, differs between two neighbouring cells, at a
/// share of the way `along` their line.
fn is_crease(spline: &Spline, axis: usize, spans: [usize; 2], across: usize, along: f64) -> bool {
    let [a, b] = [(spans[0], 1.0 - 1e-6), (spans[1], 1e-6)].map(|(span, share)| {
        let knots = spline.cells[spline.cell(axis, span, across)].knots;
        let mut at = DVec2::from(knots.map(|[from, to]| from + along * (to - from)));
        at[axis] = knots[axis][0] + share * (knots[axis][1] - knots[axis][0]);
        let [_, du, dv] = spline.base_jet(at);
        if spline.counts[1] == 1 { du } else { du.cross(dv) }.normalize_or_zero()
    });
    a.distance(b) > CREASE
}

impl Derivatives {
    /// The kinks across `axis` strictly between `from` and `to`, which are at most a turn apart. On a
    /// closed axis their values are in that turn.
    #[inline]
    pub fn kinks_within(
        &self,
        spline: &Spline,
        axis: usize,
        [from, to]: [f64; 2],
    ) -> impl Iterator<Item = Kink> {
        let (all, width) = (&self.kinks[axis][..], spline.width(axis));
        let is_closed = spline.closure[axis].is_some() && !all.is_empty();
        let first =
            if is_closed { ((from - spline.breaks[axis][0]) / width).floor() * width } else { 0.0 };
        (0..=usize::from(is_closed)).flat_map(move |turn| {
            let shift = first + turn as f64 * width;
            let later = &all[all.partition_point(|kink| kink.value + shift <= from)..];
            later
                .iter()
                .map(move |kink| Kink { value: kink.value + shift, ..*kink })
                .take_while(move |kink| kink.value < to)
        })
    }
}

impl Kink {
    /// Bounds how far the jump moves a point from linear interpolation between `from` and `to`.
    #[inline]
    pub fn deviation(&self, [from, to]: [f64; 2]) -> f64 {
        self.jump * (self.value - from) * (to - self.value) / (to - from)
    }
}
