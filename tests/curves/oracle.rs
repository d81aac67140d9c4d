//! Curves as Bernstein sums, and distances by brute force. It shares no code with the library.

use casteljau::Batch;
use fastrand::Rng;

pub type Point = Vec<f64>;

#[derive(Debug, Clone)]
pub struct Bezier {
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
}

impl Bezier {
    pub fn plane(points: &[[f64; 2]]) -> Self {
        Self {
            points: points.iter().map(|p| p.to_vec()).collect(),
            weights: vec![1.0; points.len()],
        }
    }

    pub fn weighted(self, weights: &[f64]) -> Self {
        Self { weights: weights.to_vec(), ..self }
    }

    /// Within ±100, with weights from ⅓ to 3 if it is rational.
    pub fn random(rng: &mut Rng, degree: usize, dimension: usize, rational: bool) -> Self {
        let points = (0..=degree)
            .map(|_| (0..dimension).map(|_| rng.f64() * 200.0 - 100.0).collect())
            .collect();
        let weights = (0..=degree)
            .map(|_| if rational { 3f64.powf(rng.f64() * 2.0 - 1.0) } else { 1.0 })
            .collect();
        Self { points, weights }
    }

    pub fn moved(&self, scale: f64, offset: f64) -> Self {
        let points = self.points.iter().map(|p| p.iter().map(|x| x * scale + offset).collect());
        Self { points: points.collect(), ..self.clone() }
    }

    /// Pressed towards the line on which all coordinates are equal, to `factor` of its distance.
    pub fn flattened(&self, factor: f64) -> Self {
        let pressed = |point: &Point| {
            let mean = point.iter().sum::<f64>() / point.len() as f64;
            point.iter().map(|x| mean + factor * (x - mean)).collect()
        };
        Self { points: self.points.iter().map(pressed).collect(), ..self.clone() }
    }

    pub fn at(&self, t: f64) -> Point {
        self.mix(1.0 - t, t)
    }

    fn mix(&self, s: f64, t: f64) -> Point {
        let degree = self.points.len() - 1;
        let (mut sum, mut denominator, mut binomial) = (vec![0.0; self.points[0].len()], 0.0, 1.0);
        for (i, (point, weight)) in self.points.iter().zip(&self.weights).enumerate() {
            let term = binomial * s.powi((degree - i) as i32) * t.powi(i as i32) * weight;
            sum.iter_mut().zip(point).for_each(|(sum, x)| *sum += term * x);
            denominator += term;
            binomial *= (degree - i) as f64 / (i + 1) as f64;
        }
        sum.iter().map(|x| x / denominator).collect()
    }

    /// The first and second derivative, by central differences.
    pub fn derivatives(&self, t: f64) -> [Point; 2] {
        const STEP: f64 = 2e-5;
        let [a, b, c] = [t - STEP, t, t + STEP].map(|t| self.at(t));
        let first = (0..b.len()).map(|i| (c[i] - a[i]) / (2.0 * STEP)).collect();
        [first, (0..b.len()).map(|i| (a[i] - 2.0 * b[i] + c[i]) / (STEP * STEP)).collect()]
    }

    /// Points that follow the curve to about `error`. They are spaced in log(t / s), so that they
    /// find it however its weights crowd it towards an end.
    pub fn dense(&self, error: f64) -> Vec<Point> {
        let at = |x: f64| self.mix(1.0 / (1.0 + x.exp()), 1.0 / (1.0 + (-x).exp()));
        let even = (1..256).map(|i| (f64::from(i) / f64::from(256 - i)).ln());
        let mut ahead: Vec<f64> =
            even.chain((3..200).flat_map(|i| [-2.0, 2.0].map(|x| x * f64::from(i)))).collect();
        ahead.sort_by(|a, b| b.total_cmp(a));
        let (mut behind, mut points) = (-400.0, vec![self.at(0.0)]);
        while let Some(&next) = ahead.last() {
            let (middle, last, point) =
                (f64::midpoint(behind, next), &points[points.len() - 1], at(next));
            if next - behind > 1e-9 && to_segment(&at(middle), last, &point) > error {
                ahead.push(middle);
                continue;
            }
            if distance(last, &point) > error / 100.0 {
                points.push(point);
            }
            behind = ahead.pop().unwrap();
        }
        points.push(self.at(1.0));
        points
    }

    /// The two-sided distance from a polyline, to about `error`.
    pub fn distance_from(&self, polyline: &[Point], error: f64) -> f64 {
        let origin = &self.points[0];
        let local = |points: &[Point]| -> Vec<Point> {
            points.iter().map(|p| p.iter().zip(origin).map(|(x, o)| x - o).collect()).collect()
        };
        let (dense, polyline) =
            (Self { points: local(&self.points), ..self.clone() }.dense(error), local(polyline));
        let probes = polyline.windows(2).flat_map(|ends| {
            (0..=4).map(|i| {
                ends[0]
                    .iter()
                    .zip(&ends[1])
                    .map(|(a, b)| a + (b - a) * f64::from(i) / 4.0)
                    .collect()
            })
        });
        furthest(&dense, &polyline).max(furthest(&probes.collect::<Vec<_>>(), &dense))
    }
}

/// The largest distance of one of the points from a polyline.
fn furthest(points: &[Point], polyline: &[Point]) -> f64 {
    let (count, mut hint, mut worst) = (polyline.len() - 1, 0, 0.0);
    for point in points {
        // A segment nearer than the worst so far settles it, and the last one often is.
        let (start, mut nearest) = (hint, f64::INFINITY);
        for i in (start..count).chain(0..start) {
            let distance = to_segment(point, &polyline[i], &polyline[i + 1]);
            if distance < nearest {
                (nearest, hint) = (distance, i);
            }
            if nearest <= worst {
                break;
            }
        }
        worst = nearest.max(worst);
    }
    worst
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

pub fn to_segment(point: &[f64], a: &[f64], b: &[f64]) -> f64 {
    let dot = |p: &[f64]| (0..a.len()).map(|i| (p[i] - a[i]) * (b[i] - a[i])).sum::<f64>();
    let along = if dot(b) > 0.0 { (dot(point) / dot(b)).clamp(0.0, 1.0) } else { 0.0 };
    (0..a.len()).map(|i| (point[i] - a[i] - along * (b[i] - a[i])).powi(2)).sum::<f64>().sqrt()
}

pub fn batch_of(curves: &[Bezier]) -> Batch {
    let mut batch = Batch::new(curves[0].points[0].len()).unwrap();
    for curve in curves {
        batch.push_rational(&curve.points, &curve.weights).unwrap();
    }
    batch
}

/// Paths of lines, quadratics, cubics, conics and quintics, some of them closed.
pub fn mixed_paths(rng: &mut Rng, paths: usize) -> Batch {
    let mut batch = Batch::new(2).unwrap();
    for _ in 0..paths {
        batch.move_to([rng.f64() * 100.0, rng.f64() * 100.0]).unwrap();
        for _ in 0..rng.usize(1..8) {
            let (degree, rational) =
                [(1, false), (2, false), (3, false), (3, false), (2, true), (5, false)]
                    [rng.usize(..6)];
            let curve = Bezier::random(rng, degree, 2, rational);
            batch.rational_to(&curve.points[1..], &curve.weights).unwrap();
        }
        if rng.bool() {
            batch.close().unwrap();
        }
    }
    batch
}

/// Paths of so many curves of one degree and of any size, each after up to `most_lines` lines.
pub fn outlines(rng: &mut Rng, degree: usize, curves: usize, most_lines: usize) -> Batch {
    let (mut batch, mut at) = (Batch::new(2).unwrap(), [0.0; 2]);
    for index in 0..curves {
        let (size, lines, choice) =
            (200.0 * rng.f64().powi(2), rng.usize(..=most_lines), rng.u8(..8));
        let mut next = || {
            at = at.map(|x| 0.9 * x + size * (rng.f64() - 0.5));
            at
        };
        if index > 0 && choice == 0 {
            batch.close().unwrap();
        }
        if index == 0 || choice < 2 {
            batch.move_to(next()).unwrap();
        }
        (0..lines).for_each(|_| batch.line_to(next()).unwrap());
        batch.curve_to(&Vec::from_iter((0..degree).map(|_| next()))).unwrap();
    }
    batch
}

pub fn rows<T: Copy + Into<f64>>(values: &[T], dimension: usize) -> Vec<Point> {
    values.chunks_exact(dimension).map(|row| row.iter().map(|&x| x.into()).collect()).collect()
}

pub const CUBIC: [[f64; 2]; 4] = [[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]];
