//! Splines as sums of Cox and de Boor's basis functions. It shares no code with the library.

use casteljau::{Batch, Nurbs};
use fastrand::Rng;

use crate::oracle::{Point, distance};

pub struct Spline {
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
    pub knots: Vec<f64>,
}

impl Spline {
    /// Unclamped, with uneven knots from about 5 on, some of them double.
    pub fn random(rng: &mut Rng, degree: usize, dimension: usize, rational: bool) -> Self {
        let count = degree + rng.usize(3..8);
        let point = |_| (0..dimension).map(|_| rng.f64() * 200.0 - 100.0).collect();
        let points = (0..count).map(point).collect();
        let weights =
            (0..count).map(|_| if rational { 0.3 + 2.0 * rng.f64() } else { 1.0 }).collect();
        let mut knots = vec![5.0];
        for index in 0..count + degree {
            let double = degree > 1 && index % 3 == 0;
            knots.push(knots[index] + if double { 0.0 } else { 0.5 + 3.0 * rng.f64() });
        }
        Self { points, weights, knots }
    }

    pub fn nurbs(&self) -> Nurbs {
        match self.weights.iter().all(|weight| *weight == 1.0) {
            true => Nurbs::new(&self.points, &self.knots).unwrap(),
            false => Nurbs::rational(&self.points, &self.weights, &self.knots).unwrap(),
        }
    }

    /// The derivative of this `order` of basis function `i` of `degree`, from the right.
    fn basis(&self, i: usize, degree: usize, order: usize, u: f64) -> f64 {
        let k = &self.knots;
        if degree == 0 {
            return f64::from(order == 0 && k[i] <= u && u < k[i + 1]);
        }
        let lower = |i: usize| match k[i + degree] - k[i] {
            0.0 => 0.0,
            width => self.basis(i, degree - 1, order.saturating_sub(1), u) / width,
        };
        match order {
            0 => (u - k[i]) * lower(i) + (k[i + degree + 1] - u) * lower(i + 1),
            _ => degree as f64 * (lower(i) - lower(i + 1)),
        }
    }

    /// The point and its first two derivatives.
    pub fn jet(&self, u: f64) -> [Point; 3] {
        let degree = self.knots.len() - self.points.len() - 1;
        let sums = |value: &dyn Fn(usize) -> f64| {
            let term = |i, order| self.basis(i, degree, order, u) * self.weights[i] * value(i);
            [0, 1, 2].map(|order| (0..self.points.len()).map(|i| term(i, order)).sum::<f64>())
        };
        let [w, w1, w2] = sums(&|_| 1.0);
        let axis = |axis: usize| {
            let [h, h1, h2] = sums(&|i| self.points[i][axis]);
            let cross = h1 * w - h * w1;
            [h / w, cross / (w * w), ((h2 * w - h * w2) * w - 2.0 * w1 * cross) / w.powi(3)]
        };
        let axes: Vec<_> = (0..self.points[0].len()).map(axis).collect();
        [0, 1, 2].map(|order| axes.iter().map(|jet| jet[order]).collect())
    }
}

pub fn batch_of_splines(splines: &[Nurbs]) -> Batch {
    let mut batch = Batch::new(splines[0].dimension()).unwrap();
    splines.iter().for_each(|spline| batch.push_nurbs(spline).unwrap());
    batch
}

#[track_caller]
pub fn assert_near(found: &[f64], expected: &[f64], limit: f64) {
    assert_eq!(found.len(), expected.len());
    assert!(distance(found, expected) <= limit, "{found:?} is not {expected:?}");
}

pub fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}
