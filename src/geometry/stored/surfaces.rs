//! The stored forms of [`Patch`], [`NurbsSurface`] and [`SurfaceBatch`].

use glam::{DVec3, DVec4};
use serde::{Deserialize, Serialize};

use super::curves::directions_flag;
use super::rows::Rows;
use super::{Refusal, check_each, require};
use crate::geometry::fault::check_increasing;
use crate::geometry::surfaces::net::weighted_points;
use crate::geometry::{BatchPatch, NurbsSurface, Patch, SurfaceBatch};

/// A control net, as `points[u][v]` and `weights[u][v]`.
#[derive(Deserialize)]
#[serde(rename = "Patch", deny_unknown_fields)]
struct NetForm {
    points: Rows<'static, [f64; 3]>,
    weights: Option<Rows<'static>>,
    directions: Option<bool>,
}

serialize_form!([] NetForm, "Patch", [points], optional [weights, directions]);
stored_as!(Patch, NetForm);

impl NetForm {
    fn of(patch: &Patch) -> Self {
        Self::new(patch.counts[1], &patch.points)
    }

    fn check(self) -> Result<Patch, Refusal> {
        let (counts, net) = self.weighted_points()?;
        Ok(Patch::from_net(counts, net)?)
    }

    /// From weighted points (P, w), v fastest.
    fn new(columns: usize, net: &[DVec4]) -> Self {
        let points: Vec<_> = net.iter().map(|point| point.truncate().to_array()).collect();
        let weights: Vec<_> = net.iter().map(|point| point.w).collect();
        Self {
            directions: directions_flag(points.iter().map(|point| &point[..]), Some(&weights)),
            points: Rows::new(columns, points),
            weights: weights.iter().any(|w| *w != 1.0).then(|| Rows::new(columns, weights)),
        }
    }

    /// The checked net's counts along u and v, and its weighted points (P, w).
    fn weighted_points(self) -> Result<([usize; 2], Vec<DVec4>), Refusal> {
        let counts @ [rows, columns] = [self.points.iter().len(), self.points.width];
        let fit = self.weights.as_ref().is_none_or(|weights| weights.has_shape(rows, columns));
        require(fit, "the weights are not laid out like the points")?;
        let (points, weights) = (self.points.values, self.weights.map(|weights| weights.values));
        let mut net = weighted_points(counts, &points, weights.as_deref())?;
        if let (Some(true), Some(weights)) = (self.directions, weights) {
            let given = points.iter().zip(&*weights).map(|(p, w)| DVec3::from(*p).extend(*w));
            net = given.collect();
        }
        Ok((counts, net))
    }
}

#[derive(Deserialize)]
#[serde(rename = "NurbsSurface", deny_unknown_fields)]
struct NurbsSurfaceForm {
    points: Rows<'static, [f64; 3]>,
    knots: [Vec<f64>; 2],
    weights: Option<Rows<'static>>,
    directions: Option<bool>,
}

serialize_form!([] NurbsSurfaceForm, "NurbsSurface", [points, knots], optional [weights, directions]);
stored_as!(NurbsSurface, NurbsSurfaceForm);

impl NurbsSurfaceForm {
    fn of(spline: &NurbsSurface) -> Self {
        let NetForm { points, weights, directions } =
            NetForm::new(spline.counts[1], &spline.points);
        Self { points, knots: spline.knots.clone(), weights, directions }
    }

    fn check(self) -> Result<NurbsSurface, Refusal> {
        let Self { points, knots: [u, v], weights, directions } = self;
        let (counts, net) = NetForm { points, weights, directions }.weighted_points()?;
        Ok(NurbsSurface::from_net(counts, net, [&u, &v])?)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "SurfaceBatch", deny_unknown_fields)]
struct SurfaceBatchForm {
    surfaces: Vec<SurfaceForm>,
}

stored_as!(SurfaceBatch, SurfaceBatchForm);

impl SurfaceBatchForm {
    fn of(batch: &SurfaceBatch) -> Self {
        let surfaces = batch.pieces.chunk_by(|a, b| a.surface == b.surface);
        Self { surfaces: surfaces.map(SurfaceForm::of).collect() }
    }

    fn check(self) -> Result<SurfaceBatch, Refusal> {
        let mut batch = SurfaceBatch::new();
        check_each("surface", self.surfaces, |surface| surface.add_to(&mut batch))?;
        Ok(batch)
    }
}

/// One surface of a batch: a rectangle of patches of equal degrees, v fastest.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Surface", deny_unknown_fields)]
struct SurfaceForm {
    patches: Vec<NetForm>,
    /// The surface's u and its v at the borders of the patches.
    knots: [Vec<f64>; 2],
    /// Each patch's [`spread`](BatchPatch::spread).
    extents: Vec<f64>,
}

impl SurfaceForm {
    fn of(pieces: &[BatchPatch]) -> Self {
        let span = |piece: &BatchPatch, axis: usize| piece.knots[axis];
        let columns = pieces.partition_point(|piece| span(piece, 0) == span(&pieces[0], 0));
        let lines = [pieces.iter().step_by(columns), pieces[..columns].iter().step_by(1)];
        let knots = |axis: usize| {
            let ends = lines[axis].clone().map(|piece| span(piece, axis)[1]);
            [span(&pieces[0], axis)[0]].into_iter().chain(ends).collect()
        };
        Self {
            patches: pieces.iter().map(|piece| NetForm::of(&piece.patch)).collect(),
            knots: [0, 1].map(knots),
            extents: pieces.iter().map(|piece| piece.spread).collect(),
        }
    }

    fn add_to(self, batch: &mut SurfaceBatch) -> Result<(), Refusal> {
        let Self { patches, knots: all, extents } = self;
        all.iter().try_for_each(|knots| check_increasing(knots))?;
        let [rows, columns] = all.each_ref().map(|knots| knots.len().saturating_sub(1));
        let count = rows.saturating_mul(columns);
        let fit = count > 0 && patches.len() == count && extents.len() == count;
        require(fit, "it needs a patch and an extent for each pair of knot spans")?;
        let (surface, mut degrees) = (batch.surface_count(), None);
        check_each("patch", patches.into_iter().enumerate(), |(index, form)| {
            let (patch, spread) = (form.check()?, extents[index]);
            let is_alike = *degrees.get_or_insert(patch.degrees()) == patch.degrees();
            require(is_alike, "its degrees are not those of the first")?;
            require(spread >= 0.0 && spread.is_finite(), "its extent is not a finite size")?;
            let spans = [index / columns, index % columns];
            let knots = [0, 1].map(|axis| [0, 1].map(|end| all[axis][spans[axis] + end]));
            let range = [0, 1].map(|axis| {
                let (first, last) = (all[axis][0], all[axis][all[axis].len() - 1]);
                knots[axis].map(|knot| (knot - first) / (last - first))
            });
            batch.pieces.push(BatchPatch { patch, surface, range, knots, spread });
            Ok(())
        })
    }
}
