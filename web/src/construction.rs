//! One plane curve for the page's figure of De Casteljau's construction.
//!
//! Points cross into JavaScript as flat arrays: x, y, x, y and so on.

use casteljau::{Backend, Batch, Curve, FlattenOptions, Tessellator, TessellatorOptions};
use wasm_bindgen::prelude::*;

/// A rational Bézier curve in the plane, and what the construction shows of it.
#[wasm_bindgen]
pub struct Construction {
    curve: Curve,
    /// The weights as a curve in one dimension, whose triangle holds every point's weight.
    denominator: Curve,
    /// For each control point, the curve in one dimension that is 1 there and 0 at the others.
    basis: Vec<Curve>,
}

#[wasm_bindgen]
impl Construction {
    /// Takes one weight for each point, and throws if they make no curve.
    #[wasm_bindgen(constructor)]
    pub fn new(points: &[f64], weights: &[f64]) -> Result<Construction, JsError> {
        let curve = Curve::rational(&points.chunks(2).collect::<Vec<_>>(), weights)?;
        let denominator = Curve::new(weights.as_chunks::<1>().0)?;
        let basis_function = |index| {
            let mut values = vec![[0.0]; weights.len()];
            values[index] = [1.0];
            Curve::rational(&values, weights)
        };
        let basis = (0..weights.len()).map(basis_function).collect::<Result<_, _>>()?;
        Ok(Self { curve, denominator, basis })
    }

    /// The triangle at `t`, level after level, with four numbers for each point: x, y, its weight,
    /// and how far along its parents' edge it lies. The last is 0 for a control point, and a point
    /// of weight zero has no finite x and y.
    pub fn scheme(&self, t: f64) -> Vec<f64> {
        let weights = self.denominator.triangle_scheme(t);
        let weight =
            |level: usize, index: usize| weights[level][index].as_ref().map_or(0.0, |w| w[0]);
        let mut values = Vec::new();
        for (level, points) in self.curve.triangle_scheme(t).into_iter().enumerate() {
            for (index, point) in points.into_iter().enumerate() {
                let own = weight(level, index);
                let along = if level == 0 { 0.0 } else { t * weight(level - 1, index + 1) / own };
                values.extend(point.unwrap_or_else(|| vec![f64::NAN; 2]));
                values.extend([own, along]);
            }
        }
        values
    }

    /// The first derivative at `t`.
    pub fn derivative(&self, t: f64) -> Vec<f64> {
        self.curve.derivative(t)
    }

    /// The curve's points at `steps + 1` even values of t.
    pub fn samples(&self, steps: u16) -> Vec<f64> {
        even_parameters(steps).flat_map(|t| self.curve.eval_array::<2>(t)).collect()
    }

    /// A polyline within `tolerance` of the curve.
    pub fn polyline(&self, tolerance: f64) -> Result<Vec<f64>, JsError> {
        flatten(&self.curve, tolerance)
    }

    /// A polyline within `tolerance` of the curve from 0 to `t`.
    #[wasm_bindgen(js_name = polylineBefore)]
    pub fn polyline_before(&self, t: f64, tolerance: f64) -> Result<Vec<f64>, JsError> {
        flatten(&self.curve.split(t)?.0, tolerance)
    }

    /// A polyline within `tolerance` of the curve from `t` to 1.
    #[wasm_bindgen(js_name = polylineAfter)]
    pub fn polyline_after(&self, t: f64, tolerance: f64) -> Result<Vec<f64>, JsError> {
        flatten(&self.curve.split(t)?.1, tolerance)
    }

    /// Each control point's share in the point at `t`. With equal weights these are the Bernstein
    /// polynomials.
    pub fn basis(&self, t: f64) -> Vec<f64> {
        self.basis.iter().map(|function| function.eval_array::<1>(t)[0]).collect()
    }

    /// The shares at `steps + 1` even values of t, control point after control point.
    #[wasm_bindgen(js_name = basisSamples)]
    pub fn basis_samples(&self, steps: u16) -> Vec<f64> {
        let mut values = Vec::new();
        for function in &self.basis {
            values.extend(even_parameters(steps).flat_map(|t| function.eval_array::<1>(t)));
        }
        values
    }
}

fn even_parameters(steps: u16) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| f64::from(step) / f64::from(steps.max(1)))
}

/// Flattens on the CPU, so that the figure works in a browser without WebGPU.
fn flatten(curve: &Curve, tolerance: f64) -> Result<Vec<f64>, JsError> {
    let mut batch = Batch::new(2)?;
    batch.push_curve(curve)?;
    let options = TessellatorOptions::default().with_backend(Backend::Cpu);
    let mut tessellator = Tessellator::with_options(&options)?;
    Ok(tessellator.flatten(&batch, &FlattenOptions::tolerance(tolerance))?.into_vec())
}
