//! Surfaces: both back ends, and curvo.

use std::hint::black_box;

use casteljau::glam::{DVec2, DVec3};
use casteljau::{GpuMesher, Mesh, MeshOptions, SurfaceBatch, Tessellator};
use curvo::prelude::{
    AdaptiveTessellationOptions, NurbsSurface3D, SurfaceTessellation3D, Tessellation,
};

use crate::Outcome;
use crate::device::{Device, cores, cpu};
use crate::race::Race;
use crate::report::Report;
use crate::spline::Spline;

/// The names of the ratios, and their tolerances. The vase is 3.3 high.
const JOBS: [(&str, f64); 2] = [("mesh_cpu_vs_curvo", 0.001), ("mesh_coarse_cpu_vs_curvo", 0.005)];

pub fn run(report: &mut Report) -> Outcome {
    let (spline, mut rows) = (Spline::vase()?, Vec::new());
    let model = Model { peer: spline.to_curvo(), spline };
    for (name, tolerance) in JOBS {
        report.ratio(name, against_curvo(&model, tolerance, report.has_tables(), &mut rows)?);
    }
    if report.has_tables() {
        let columns = ["Method", "Triangles", "Measured error", "Time", "Over ours"];
        report.table("The vase, one thread, from control points to a new mesh", &columns, &rows);
        back_ends(&model.spline.to_batch()?, report)?;
    }
    Ok(())
}

fn ours(mut tessellator: Tessellator, batch: &SurfaceBatch, options: &MeshOptions) -> impl FnMut() {
    let mut mesh = Mesh::new();
    move || tessellator.mesh_into(batch, options, black_box(&mut mesh)).expect("the vase is valid")
}

/// Adds our row and those of curvo's smallest grid and, if `adaptive`, its adaptive mesh, which
/// takes a hundred times as long as the grid. Returns the least ratio.
///
/// Both sides start from the control points and knots, keep nothing from one round to the next,
/// and free all that they made.
fn against_curvo(
    model: &Model,
    tolerance: f64,
    adaptive: bool,
    rows: &mut Vec<Vec<String>>,
) -> Outcome<f64> {
    let (spline, options) = (&model.spline, MeshOptions::tolerance(tolerance));
    let make = || Outcome::Ok(cpu(1)?.mesh(&black_box(spline).to_batch()?, &options)?);
    let mesh = make()?;
    let (error, mut least) = (model.our_error(&mesh), f64::INFINITY);
    let adaptive = adaptive.then(|| model.coarsest(error, |it| Setting::Adaptive(16.0 / it)));
    for setting in [model.smallest_grid(error), adaptive.flatten()].into_iter().flatten() {
        let mut peer = || drop(black_box(setting.run(&black_box(spline).to_curvo())));
        let rounds = if matches!(setting, Setting::Grid(_)) { 61 } else { 3 };
        let race = Race::run(rounds, &mut [&mut || drop(black_box(make())), &mut peer]);
        let row = |name: String, triangles: usize, error: f64, rival: usize| {
            let ratio = format!("{:.1}", race.ratio(rival, 0));
            vec![name, triangles.to_string(), format!("{error:.2e}"), race.time(rival), ratio]
        };
        if least.is_infinite() {
            rows.push(row(format!("casteljau, T = {tolerance}"), mesh.triangle_count(), error, 0));
        }
        let triangles = setting.run(&model.peer).faces().len();
        rows.push(row(format!("curvo, {setting}"), triangles, model.peer_error(setting), 1));
        least = least.min(race.ratio(1, 0));
    }
    if least.is_finite() { Ok(least) } else { Err("curvo does not reach the error".into()) }
}

fn back_ends(batch: &SurfaceBatch, report: &Report) -> Outcome {
    let (device, mut rows) = (Device::open()?, Vec::new());
    let mut mesher = GpuMesher::new(&device.device, &device.queue)?;
    let jobs = [
        ("T = 0.001", MeshOptions::tolerance(1e-3)),
        ("T = 0.00003", MeshOptions::tolerance(3e-5)),
        ("48 segments", MeshOptions::segments(48)),
    ];
    for (name, options) in jobs {
        mesher.prepare(batch, &options)?;
        let race = Race::run(
            9,
            &mut [
                &mut ours(cpu(1)?, batch, &options),
                &mut ours(cpu(cores())?, batch, &options),
                &mut ours(device.tessellator()?, batch, &options),
                &mut || device.run(|encoder| mesher.record(encoder)),
            ],
        );
        // Rounding takes more of the tolerance in f32, so each has a count of its own.
        let triangles = cpu(1)?.mesh(batch, &options)?.triangle_count();
        let read_back = device.tessellator()?.mesh(batch, &options)?.triangle_count();
        let counts = [triangles, triangles, read_back, mesher.triangle_count()];
        let rate = |at: usize| format!("{:.1}", counts[at] as f64 / race.seconds(at) / 1e6);
        rows.push(
            [name.into(), triangles.to_string()].into_iter().chain((0..4).map(rate)).collect(),
        );
    }
    let columns =
        ["Job", "Triangles", "CPU, one thread", "CPU, all", "GPU, one call", "GPU, shaders alone"];
    report.table("The vase, million triangles a second", &columns, &rows);
    Ok(())
}

/// A surface, and curvo's copy of it, on which the errors of both libraries are measured.
struct Model {
    spline: Spline,
    peer: NurbsSurface3D<f64>,
}

impl Model {
    /// The furthest that the surface is from a triangle's plane, at the triangle's centre and the
    /// middles of its edges. A vertex is a position and the spline's parameters.
    fn error(&self, triangles: impl Iterator<Item = [(DVec3, DVec2); 3]>) -> f64 {
        let distances = triangles.flat_map(|[(a, p), (b, q), (c, r)]| {
            let normal = (b - a).cross(c - a).normalize_or_zero();
            [p.midpoint(q), q.midpoint(r), r.midpoint(p), (p + q + r) / 3.0].map(|at| {
                let point: [f64; 3] = self.peer.point_at(at.x, at.y).into();
                (DVec3::from(point) - a).dot(normal).abs()
            })
        });
        distances.fold(0.0, f64::max)
    }

    fn our_error(&self, mesh: &Mesh) -> f64 {
        let (u, v) = self.peer.knots_domain();
        let (low, high) = (DVec2::new(u.0, v.0), DVec2::new(u.1, v.1));
        let vertex = |at: u32| {
            let uv = DVec2::from(mesh.uvs()[at as usize].map(f64::from));
            (mesh.positions()[at as usize].into(), low + (high - low) * uv)
        };
        self.error(mesh.triangles().iter().map(|corners| corners.map(vertex)))
    }

    fn peer_error(&self, setting: Setting) -> f64 {
        let mesh = setting.run(&self.peer);
        let vertex = |at: usize| {
            (DVec3::from_array(mesh.points()[at].into()), DVec2::from_array(mesh.uvs()[at].into()))
        };
        self.error(mesh.faces().iter().map(|corners| corners.map(vertex)))
    }

    /// The smallest of several shapes of grid that is within `error`.
    fn smallest_grid(&self, error: f64) -> Option<Setting> {
        let grid = |aspect: f64| {
            self.coarsest(error, |fineness| {
                Setting::Grid(
                    [fineness / aspect, fineness * aspect].map(|steps| steps.ceil() as usize),
                )
            })
        };
        let grids = [1.0, 1.25, 1.5, 1.8, 2.2].into_iter().filter_map(grid);
        grids.min_by_key(|grid| grid.run(&self.peer).faces().len())
    }

    /// The setting of the least fineness, to 2 %, that is within `error`.
    fn coarsest(&self, error: f64, setting: impl Fn(f64) -> Setting) -> Option<Setting> {
        let within = |fineness: f64| self.peer_error(setting(fineness)) <= error;
        let mut fine =
            (5..11).map(|power| f64::from(1 << power)).find(|&fineness| within(fineness))?;
        let mut coarse = fine / 2.0;
        while fine > 1.02 * coarse {
            let middle = (coarse * fine).sqrt();
            if within(middle) { fine = middle } else { coarse = middle }
        }
        Some(setting(fine))
    }
}

/// The two ways in which curvo meshes an untrimmed surface.
#[derive(Debug, Clone, Copy)]
enum Setting {
    Grid([usize; 2]),
    /// How far the normals of a cell may differ.
    Adaptive(f64),
}

impl Setting {
    fn run(self, surface: &NurbsSurface3D<f64>) -> SurfaceTessellation3D<f64> {
        match self {
            Self::Grid([u, v]) => surface.regular_tessellate(u, v),
            Self::Adaptive(normals) => {
                let options: AdaptiveTessellationOptions = AdaptiveTessellationOptions::default();
                surface.tessellate(Some(options.with_norm_tolerance(normals)))
            }
        }
    }
}

impl std::fmt::Display for Setting {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Grid([u, v]) => write!(f, "a grid of {u} × {v}"),
            Self::Adaptive(normals) => write!(f, "adaptive at {normals:.3}"),
        }
    }
}
