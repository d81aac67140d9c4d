//! A B-spline surface as a user holds it, and what each library makes of it.

use casteljau::{NurbsSurface, SurfaceBatch};
use curvo::prelude::NurbsSurface3D;

use crate::Outcome;

pub struct Spline {
    /// The control points, a row for each u.
    pub rows: Vec<Vec<[f64; 3]>>,
    pub knots: [Vec<f64>; 2],
}

impl Spline {
    /// The bundled vase, which is bicubic and has 400 patches.
    pub fn vase() -> Outcome<Self> {
        let file: serde_json::Value =
            serde_json::from_str(include_str!("../../samples/vase.json"))?;
        let field = |name: &str| file["surfaces"][0][name].clone();
        let rows = serde_json::from_value(field("points"))?;
        Ok(Self { rows, knots: serde_json::from_value(field("knots"))? })
    }

    pub fn counts(&self) -> [usize; 2] {
        [self.rows.len(), self.rows[0].len()]
    }

    pub fn degrees(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.knots[axis].len() - self.counts()[axis] - 1)
    }

    /// Checks the surface and inserts its knots.
    pub fn to_batch(&self) -> Outcome<SurfaceBatch> {
        let ([u, v], mut batch) = (&self.knots, SurfaceBatch::new());
        batch.push_nurbs(&NurbsSurface::new(self.counts(), &self.rows.concat(), [u, v])?)?;
        Ok(batch)
    }

    pub fn to_curvo(&self) -> NurbsSurface3D<f64> {
        let homogeneous =
            |row: &Vec<[f64; 3]>| row.iter().map(|&[x, y, z]| [x, y, z, 1.0].into()).collect();
        let ([m, n], [u, v]) = (self.degrees(), self.knots.clone());
        NurbsSurface3D::new(m, n, u, v, self.rows.iter().map(homogeneous).collect())
    }
}
