//! The scene of the frame rows: a field of hilly bicubic patches, and cameras on it.

use casteljau::glam::{DMat4, DVec3, DVec4, dvec3, dvec4};
use casteljau::{Patch, SurfaceBatch, View};

use crate::Outcome;

/// The tolerance of every frame.
pub const PIXELS: f64 = 0.5;

/// No hill is higher than this, and no valley deeper. A patch is 1 by 1.
const RELIEF: f64 = 0.5;

/// How many pixels wide a patch is in a parallel view: 100 of them fill 2,000.
const PATCH_PIXELS: f64 = 20.0;

/// Patches side by side about the origin, with z up.
pub struct Field {
    pub batch: SurfaceBatch,
    rows: usize,
}

/// A perspective camera.
pub struct Camera {
    pub view: View,
    pub eye: DVec3,
    /// The pixels that a length of 1 takes at a distance of 1, in the middle of the picture.
    pub focal_length: f64,
}

impl Field {
    /// This many patches along x and along y.
    pub fn new(columns: usize, rows: usize) -> Outcome<Self> {
        let mut batch = SurfaceBatch::new();
        for (column, row) in (0..columns).flat_map(|i| (0..rows).map(move |j| (i, j))) {
            let points: [DVec3; 16] = std::array::from_fn(|at| {
                let x = (3 * column + at / 4) as f64 / 3.0 - columns as f64 / 2.0;
                let y = (3 * row + at % 4) as f64 / 3.0 - rows as f64 / 2.0;
                let waves =
                    0.7 * (1.3 * x).sin() * (1.1 * y).sin() + 0.3 * (2.3 * x + 1.7 * y).sin();
                dvec3(x, y, RELIEF * waves)
            });
            batch.push(Patch::new([4, 4], &points)?);
        }
        Ok(Self { batch, rows })
    }

    /// A parallel view from 45° above, of all rows of this many columns in the middle. Each patch in
    /// it takes the same pixels, however many there are.
    pub fn parallel_view(&self, columns: usize) -> View {
        let slant = std::f64::consts::FRAC_1_SQRT_2;
        let (width, height) = (columns as f64, slant * (self.rows as f64 + 2.0 * RELIEF));
        let x = dvec4(2.0 / width, 0.0, 0.0, 0.0);
        let y = dvec4(0.0, slant, slant, 0.0) * 2.0 / height;
        let z = dvec4(0.0, slant, -slant, height) / (2.0 * height);
        let size = [width, height].map(|side| (side * PATCH_PIXELS).round() as u32);
        View::new(DMat4::from_cols(x, y, z, DVec4::W).transpose().to_cols_array_2d(), size)
    }
}

impl Camera {
    /// Stands in the middle of a field, two patches above it, and looks across it.
    pub fn inside() -> Outcome<Self> {
        let (eye, fov, size) = (dvec3(0.3, 0.2, 2.0), 45f64, [1920, 1080]);
        let file = serde_json::json!({"eye": eye.to_array(), "target": [8, 5, 0], "fov": fov, "size": size});
        let view = casteljau::formats::read_view(file.to_string().as_bytes())?;
        let focal_length = f64::from(size[1]) / 2.0 / (fov.to_radians() / 2.0).tan();
        Ok(Self { view, eye, focal_length })
    }
}
