//! Checks parsed control points, weights and knots, and adds them to a drawing.

use std::borrow::Cow;
use std::sync::Arc;

use super::{MAX_PIECES, extend_labels};
use crate::formats::{Drawing, Label};
use crate::geometry::{Batch, Curve, Fault, Nurbs, NurbsSurface, Patch, SurfaceBatch};

/// The most control points that the patches of one spline may have. At high degrees, converting to
/// patches multiplies the points in the file by thousands.
const MAX_PATCH_POINTS: usize = 100_000_000;

/// The share of their range by which knots may fall. Programs write at least ten digits of them.
const KNOT_ROUNDING: f64 = 1e-9;

pub(super) fn check_pieces(count: usize) -> Result<(), String> {
    if count as u64 > MAX_PIECES {
        return Err(format!(
            "the file is past the limit of {} million pieces",
            MAX_PIECES / 1_000_000
        ));
    }
    Ok(())
}

/// Rows of `width` numbers.
#[derive(Debug, Default)]
pub(super) struct Points {
    pub values: Vec<f64>,
    pub width: usize,
}

impl Points {
    pub fn count(&self) -> usize {
        self.values.len() / self.width.max(1)
    }

    pub fn rows(&self) -> Vec<&[f64]> {
        self.values.chunks_exact(self.width.max(1)).collect()
    }
}

#[derive(Debug, Default)]
pub(super) enum Weights {
    #[default]
    None,
    Listed(Vec<f64>),
    /// The points are (w·x, w·y, …, w).
    Homogeneous,
}

/// The unchecked control points of a Bézier curve or patch, or of a spline.
#[derive(Debug, Default)]
pub(super) struct ControlNet {
    pub points: Points,
    pub weights: Weights,
    pub name: Option<Arc<str>>,
}

impl ControlNet {
    pub fn new(points: Points) -> Self {
        Self { points, ..Self::default() }
    }

    /// Splits rows (x, y, …, w) into points and weights.
    pub fn weighted(rows: &Points) -> Self {
        let mut points = Points { values: Vec::new(), width: rows.width.saturating_sub(1) };
        let mut weights = Vec::new();
        for (weight, point) in rows.rows().into_iter().filter_map(<[f64]>::split_last) {
            points.values.extend(point);
            weights.push(*weight);
        }
        Self { points, weights: Weights::Listed(weights), name: None }
    }

    fn label(&self) -> Label {
        Label { name: self.name.clone(), ..Label::default() }
    }
}

impl Drawing {
    /// Adds a Bézier curve, or a spline if there are knots. The first curve sets the dimension.
    pub(super) fn add_curve(
        &mut self,
        net: &ControlNet,
        knots: Option<&[f64]>,
    ) -> Result<(), String> {
        check_pieces(self.batch.curve_count() + knots.map_or(1, |k| spans(k, net.points.count())))?;
        let before = self.batch.path_count();
        let knots = knots.map(without_rounding_falls);
        push_curve(&mut self.batch, net, knots.as_deref()).map_err(|f| f.to_string())?;
        extend_labels(&mut self.labels, before..self.batch.path_count(), &net.label());
        Ok(())
    }

    /// Adds a surface of `counts` control points along u and v, which are listed with v fastest. Its
    /// patches have four vertices at least, and a mesh may have `max_vertices`.
    pub(super) fn add_surface(
        &mut self,
        net: &ControlNet,
        counts: [usize; 2],
        knots: Option<[&[f64]; 2]>,
        max_vertices: Option<u64>,
    ) -> Result<(), String> {
        let before = self.surfaces.surface_count();
        let patches =
            knots.map_or(1, |[u, v]| spans(u, counts[0]).saturating_mul(spans(v, counts[1])));
        if let Some(limit) = max_vertices.filter(|limit| {
            patches > 1 && (self.surfaces.patch_count() + patches) as u64 > limit / 4
        }) {
            return Err(format!(
                "its {patches} pairs of knot spans are past the limit of {limit} vertices; raise it with --max-vertices"
            ));
        }
        knots.map_or(Ok(()), |knots| check_patch_points(counts, knots))?;
        check_pieces(self.surfaces.patch_count().saturating_add(patches))?;
        let level = knots.map(|knots| knots.map(without_rounding_falls));
        let knots = level.as_ref().map(|[u, v]| [&u[..], &v[..]]);
        push_surface(&mut self.surfaces, net, counts, knots).map_err(|f| f.to_string())?;
        extend_labels(&mut self.surface_labels, before..before + 1, &net.label());
        Ok(())
    }
}

/// Refuses a spline surface whose patches would have too many control points.
pub(super) fn check_patch_points(counts: [usize; 2], knots: [&[f64]; 2]) -> Result<(), String> {
    let [m, n] = [0, 1].map(|axis| spans(knots[axis], counts[axis]));
    let orders = [0, 1].map(|axis| knots[axis].len().saturating_sub(counts[axis]));
    if orders.into_iter().fold(m.saturating_mul(n), usize::saturating_mul) > MAX_PATCH_POINTS {
        return Err("its patches are past the limit of 100 million control points".into());
    }
    Ok(())
}

/// How many non-empty knot spans lie in the domain of a spline with this many control points.
pub(super) fn spans(knots: &[f64], points: usize) -> usize {
    let degree = knots.len().saturating_sub(points).saturating_sub(1);
    let drawn = knots.get(degree..=points).unwrap_or_default();
    drawn.windows(2).filter(|pair| pair[0] < pair[1]).count()
}

/// The knots, with each that is less than the one before it only by rounding raised to that one.
pub(super) fn without_rounding_falls(knots: &[f64]) -> Cow<'_, [f64]> {
    let (false, &[first, .., last]) = (knots.is_sorted(), knots) else { return knots.into() };
    let rounding =
        KNOT_ROUNDING * (last - first) + 8.0 * f64::EPSILON * first.abs().max(last.abs());
    let raise = |before: &mut f64, &knot: &f64| {
        *before = if (0.0..=rounding).contains(&(*before - knot)) { *before } else { knot };
        Some(*before)
    };
    knots.iter().scan(first, raise).collect()
}

fn push_curve(batch: &mut Batch, net: &ControlNet, knots: Option<&[f64]>) -> Result<(), Fault> {
    let (points, weights) = (&net.points.rows(), &net.weights);
    if batch.is_empty() {
        let width = points.first().ok_or(Fault::NoPoints)?.len();
        *batch = Batch::new(width - usize::from(matches!(weights, Weights::Homogeneous)))?;
    }
    match (weights, knots) {
        (Weights::None, None) => batch.push(points),
        (Weights::Listed(weights), None) => batch.push_rational(points, weights),
        (Weights::Homogeneous, None) => batch.push_curve(&Curve::homogeneous(points)?),
        (Weights::None, Some(knots)) => batch.push_nurbs(&Nurbs::new(points, knots)?),
        (Weights::Listed(w), Some(knots)) => batch.push_nurbs(&Nurbs::rational(points, w, knots)?),
        (Weights::Homogeneous, Some(k)) => batch.push_nurbs(&Nurbs::homogeneous(points, k)?),
    }
    .map_err(|error| error.fault)
}

fn push_surface(
    batch: &mut SurfaceBatch,
    net: &ControlNet,
    counts: [usize; 2],
    knots: Option<[&[f64]; 2]>,
) -> Result<(), Fault> {
    let points = &net.points.rows();
    let Some(knots) = knots else {
        batch.push(match &net.weights {
            Weights::None => Patch::new(counts, points),
            Weights::Listed(weights) => Patch::rational(counts, points, weights),
            Weights::Homogeneous => Patch::homogeneous(counts, points),
        }?);
        return Ok(());
    };
    let spline = match &net.weights {
        Weights::None => NurbsSurface::new(counts, points, knots),
        Weights::Listed(weights) => NurbsSurface::rational(counts, points, weights, knots),
        Weights::Homogeneous => NurbsSurface::homogeneous(counts, points, knots),
    }?;
    batch.push_nurbs(&spline).map_err(|error| error.fault)
}
