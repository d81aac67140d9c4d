//! Surfaces on a grid of given parameters, against the product of dense basis matrices.

use std::hint::black_box;

use casteljau::{GridOptions, SurfaceSamples};
use nalgebra::DMatrix;

use crate::Outcome;
use crate::device::cpu;
use crate::race::Race;
use crate::report::Report;
use crate::spline::Spline;

/// The values along each axis. The named ratios are taken at the first.
const SIZES: [usize; 2] = [1000, 100];

/// nalgebra hands a product to the SIMD kernels of matrixmultiply only if no side is shorter. A
/// smaller net is tried both as it is and padded with zeros.
const KERNEL_SIZE: usize = 6;

pub fn run(report: &mut Report) -> Outcome {
    let mut rng = fastrand::Rng::with_seed(12);
    let row = |_| (0..4).map(|_| [(); 3].map(|()| rng.f64())).collect();
    let knots = [[0.0; 4], [1.0; 4]].concat();
    let patch = Spline { rows: (0..4).map(row).collect(), knots: [knots.clone(), knots] };
    let jobs = [
        ("a bicubic patch", "grid_patch_cpu_vs_matrix_product", patch),
        ("the vase", "grid_vase_cpu_vs_matrix_product", Spline::vase()?),
    ];
    let mut rows = Vec::new();
    for (name, ratio_name, spline) in &jobs {
        for size in SIZES {
            let race = race(spline, size)?;
            let best = if race.seconds(1) < race.seconds(2) { 1 } else { 2 };
            let ratio = race.ratio(best, 0);
            let (job, shown) = (format!("{name}, {size} × {size}"), format!("{ratio:.1}"));
            rows.push(vec![job, race.time(0), race.time(best), shown]);
            if size == SIZES[0] {
                report.ratio(ratio_name, ratio);
            }
        }
    }
    let columns = ["Grid", "casteljau", "Matrix product", "Over ours"];
    report.table("Surfaces on a grid, one thread, from control points into f64", &columns, &rows);
    Ok(())
}

/// Times us, and the product without and with padding. All start from the control points, the
/// knots and the parameters, and write into warm memory.
fn race(spline: &Spline, size: usize) -> Outcome<Race> {
    let [u, v] = [0, 1].map(|axis| {
        let knots = &spline.knots[axis];
        let (from, to) = (knots[spline.degrees()[axis]], knots[spline.counts()[axis]]);
        (0..size).map(|at| from + (to - from) * at as f64 / (size - 1) as f64).collect::<Vec<_>>()
    });
    let (mut tessellator, mut samples) = (cpu(1)?, SurfaceSamples::<f64>::new());
    let [mut plain, mut padded] = [(); 2].map(|()| DMatrix::zeros(3 * size, size));
    let mut ours = || {
        let batch = black_box(spline).to_batch().expect("the surface is valid");
        let done = tessellator.evaluate_grid_into(&batch, &GridOptions::new(&u, &v), &mut samples);
        done.expect("the parameters are in the domain");
    };
    let race = Race::run(
        41,
        &mut [&mut ours, &mut || product(black_box(spline), [&u, &v], 0, &mut plain), &mut || {
            product(black_box(spline), [&u, &v], KERNEL_SIZE, &mut padded)
        }],
    );
    let agrees = |theirs: &DMatrix<f64>| {
        theirs.iter().zip(samples.points().as_flattened()).all(|(a, b)| (a - b).abs() < 1e-12)
    };
    if agrees(&plain) && agrees(&padded) { Ok(race) } else { Err("the grids differ".into()) }
}

/// Sets `out` to the grid, a column for each u, by two matrix products. The net is padded to at
/// least `min_count` points each way.
fn product(spline: &Spline, [u, v]: [&[f64]; 2], min_count: usize, out: &mut DMatrix<f64>) {
    let [rows, columns] = spline.counts().map(|count| count.max(min_count));
    let net = DMatrix::from_fn(3 * rows, columns, |at, column| {
        let point = spline.rows.get(at / 3).and_then(|row| row.get(column));
        point.map_or(0.0, |point| point[at % 3])
    });
    // Each row of the net at every v, and then the same with a column for each row of the net.
    let curves = net * basis_matrix(spline, 1, v, columns);
    let mut stacked = Vec::with_capacity(curves.len());
    for row in 0..rows {
        let points = curves.as_slice().chunks_exact(3 * rows);
        points.for_each(|points| stacked.extend_from_slice(&points[3 * row..][..3]));
    }
    let stacked = DMatrix::from_vec(3 * v.len(), rows, stacked);
    out.gemm(1.0, &stacked, &basis_matrix(spline, 0, u, rows), 0.0);
}

/// The B-spline basis along `axis`, by Cox and de Boor: `count` rows, and a column a parameter.
fn basis_matrix(spline: &Spline, axis: usize, parameters: &[f64], count: usize) -> DMatrix<f64> {
    let (knots, degree, points) =
        (&spline.knots[axis], spline.degrees()[axis], spline.counts()[axis]);
    let mut matrix = DMatrix::zeros(count, parameters.len());
    for (column, &t) in matrix.as_mut_slice().chunks_exact_mut(count).zip(parameters) {
        let span = knots[..points].partition_point(|&knot| knot <= t) - 1;
        column[span] = 1.0;
        for level in 1..=degree {
            for at in span + 1 - level..=span {
                let rising = (t - knots[at]) / (knots[at + level] - knots[at]);
                column[at - 1] += (1.0 - rising) * column[at];
                column[at] *= rising;
            }
        }
    }
    matrix
}
