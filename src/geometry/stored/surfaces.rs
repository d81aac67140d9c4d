//! The stored forms of [`Patch`], [`NurbsSurface`] and [`SurfaceBatch`].

use glam::{DVec3, DVec4};
use serde::{Deserialize, Serialize};

use super::curves::directions_flag;
use super::rows::Rows;
use super::{Refusal, check_each, require};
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
    surfaces: Vec<Vec<PieceForm>>,
}

stored_as!(SurfaceBatch, SurfaceBatchForm);

/// One patch of a surface. See [`BatchPatch`], whose `spread` is the `extent`.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Piece", deny_unknown_fields)]
struct PieceForm {
    patch: NetForm,
    uv: [[f64; 2]; 2],
    extent: f64,
}

impl SurfaceBatchForm {
    fn of(batch: &SurfaceBatch) -> Self {
        let form = |piece: &BatchPatch| PieceForm {
            patch: NetForm::of(&piece.patch),
            uv: piece.range,
            extent: piece.spread,
        };
        let surfaces = batch.pieces.chunk_by(|a, b| a.surface == b.surface);
        Self { surfaces: surfaces.map(|pieces| pieces.iter().map(form).collect()).collect() }
    }

    fn check(self) -> Result<SurfaceBatch, Refusal> {
        let mut batch = SurfaceBatch::new();
        check_each("surface", self.surfaces, |pieces| {
            require(!pieces.is_empty(), "it has no patch")?;
            let surface = batch.surface_count();
            check_each("patch", pieces, |PieceForm { patch, uv, extent }| {
                let ascends = uv.iter().all(|&[from, to]| [0.0, from, to, 1.0].is_sorted());
                require(ascends, "`uv` must hold two ranges within 0 to 1")?;
                require(extent >= 0.0 && extent.is_finite(), "`extent` must be a finite size")?;
                let patch = patch.check()?;
                batch.pieces.push(BatchPatch { patch, surface, range: uv, spread: extent });
                Ok(())
            })
        })?;
        Ok(batch)
    }
}
