//! Meshes trimmed faces, within a proven tolerance and without cracks.
//!
//! | Step | Where |
//! |---|---|
//! | Turn trims into edges, and sew open borders | `prepare`, `trims`, `sew` |
//! | Flatten each edge once, and follow it on its faces | `polyline`, `track` |
//! | Lay each face out in (u, v), and triangulate it | `border`, `domain`, `polygon`, `creases`, `cuts` |
//! | Add vertices until each triangle is certified | `refine`, `certificate` |
//! | Check how the faces fit, and go round again | `shells`, `rounds` |
//!
//! Method: docs/solids.md.

mod assemble;
mod border;
mod certificate;
mod chart;
mod creases;
mod cuts;
mod domain;
mod face;
mod model;
pub(crate) mod patches;
mod polygon;
mod polyline;
mod prepare;
mod refine;
mod rounds;
mod sew;
mod shells;
mod size;
mod topology;
mod track;
mod trims;

use super::{Host, mesh_limit};
use crate::error::{Error, check_positive};
use crate::geometry::brep::{FaceShape, ROUNDING_SHARE, Region, Surface, Trace};
use crate::geometry::rounding::UNIT_F64;
use crate::geometry::{Brep, BrepMesh, FaceError, IS_32_BIT};
use crate::options::{BrepOptions, MeshOptions};
use face::Setback;
use prepare::{BodyGoal, prepare};
pub(crate) use rounds::Progress;
use rounds::{PastLimit, Rounds};

/// The most vertices of all bodies, counting each once. Each takes about 400 bytes while it is planned.
const MAX_VERTICES: u64 = if IS_32_BIT { 3_000_000 } else { 50_000_000 };

/// The widest turn between two segments, in degrees.
const MAX_ANGLE: f64 = 60.0;

struct Job<'a> {
    /// For each body that is meshed, the tolerance in its own coordinates.
    tolerances: &'a [Option<f64>],
    /// In radians.
    angle: f64,
    limit: usize,
    /// Which faces of each body are meshed.
    wanted: &'a dyn Fn(usize, &Region) -> bool,
    progress: Progress<'a>,
}

/// 10⁻³ of the diagonal of the box around all placed faces, or of 1 where that is zero.
pub(crate) fn default_tolerance(host: &Host, brep: &Brep) -> f64 {
    MeshOptions::DEFAULT_SHARE
        * Some(size::diagonal(host, brep)).filter(|&diagonal| diagonal > 0.0).unwrap_or(1.0)
}

/// Meshes all placed bodies, with every vertex evaluated in `f64`.
pub(crate) fn mesh_brep(
    host: &Host,
    brep: &Brep,
    options: &BrepOptions,
    progress: Progress,
) -> Result<BrepMesh, Error> {
    let angle = check_positive("angle", options.angle)?.min(MAX_ANGLE).to_radians();
    let tolerance = check_positive(
        "tolerance",
        options.tolerance.unwrap_or_else(|| default_tolerance(host, brep)),
    )?;
    let mut stretches = vec![0.0_f64; brep.bodies.len()];
    brep.instances
        .iter()
        .for_each(|it| stretches[it.body.index()] = stretches[it.body.index()].max(it.stretch()));
    let least = least_tolerance(brep, &stretches);
    if tolerance < least {
        return Err(Error::tolerance_too_small(tolerance, least, "f64"));
    }
    let tolerances: Vec<_> = stretches
        .iter()
        .map(|&stretch| (stretch > 0.0).then(|| tolerance.min(1e70) / stretch))
        .collect();
    let limit = mesh_limit(options.max_vertices);
    let job = Job {
        tolerances: &tolerances,
        angle,
        limit: limit.min(MAX_VERTICES) as usize,
        wanted: &|_, _| true,
        progress,
    };
    let mut mesh = mesh_faces(host, brep, &job)
        .map_err(|PastLimit| Error::TooManyVertices { limit: job.limit as u64 })?;
    if let (Some(failure), false) = (mesh.failures.first(), options.keep_going) {
        return Err(failure.clone().into());
    } else if mesh.vertex_count() as u64 > limit {
        return Err(Error::TooManyVertices { limit });
    }
    mesh.mesh.layout.tolerance = Some(tolerance);
    for (body, stretch) in
        mesh.bodies.iter_mut().zip(stretches).filter(|(_, stretch)| *stretch > 0.0)
    {
        body.tolerance = tolerance / stretch;
        mesh.gap = mesh.gap.max(body.gap * stretch);
    }
    Ok(mesh)
}

fn mesh_faces(host: &Host, brep: &Brep, job: &Job) -> Result<BrepMesh, PastLimit> {
    let goal =
        |tolerance: f64| BodyGoal { tolerance: (1.0 - ROUNDING_SHARE) * tolerance, sewn: 0.0 };
    let (mut goals, mut failures): (Vec<_>, _) =
        (job.tolerances.iter().map(|it| it.map(goal)).collect(), Vec::new());
    let model = prepare(host, brep, &mut goals, job.angle, job.wanted, &mut failures);
    let rounds = Rounds::run(host, brep, &model, job.angle, job.limit, job.progress)?;
    for (face, mesh) in model.faces.iter().zip(&rounds.meshes) {
        let cause = match mesh {
            Ok(_) => continue,
            Err(Setback::Failure(cause)) => cause,
            Err(_) => "its border cannot be brought within the tolerance",
        };
        failures.push((face.body, face.place, cause.into()));
    }
    failures.sort_by_key(|failure| (failure.0, failure.1));
    failures.dedup_by_key(|failure| (failure.0, failure.1));
    let named = |(body, place, cause): prepare::Failure| {
        let face = brep.bodies[body].faces[place].index();
        FaceError { face, id: brep.faces[face].id, cause }
    };
    Ok(BrepMesh {
        failures: failures.into_iter().map(named).collect(),
        ..assemble::assemble(brep, &model, &rounds, &goals)
    })
}

/// The least tolerance whose [share](ROUNDING_SHARE) covers rounding, if each body is stretched so much.
fn least_tolerance(brep: &Brep, stretches: &[f64]) -> f64 {
    // A point is a sum of a few terms of this size, each with a sine or two.
    const ROUNDINGS: f64 = 16.0 * UNIT_F64;

    let of_spline = |spline: &crate::geometry::brep::Spline| spline.rounding();
    let of_edge = |edge: &crate::geometry::EdgeId| match &brep.edges[edge.index()].trace {
        Trace::Line { origin, .. } => {
            ROUNDINGS
                * origin
                    .length()
                    .max(brep.vertices[brep.edges[edge.index()].vertices[0] as usize].length())
        }
        Trace::Ellipse { centre, arms } => {
            ROUNDINGS * (centre.length() + arms[0].length() + arms[1].length())
        }
        Trace::Spline(spline) => of_spline(spline),
    };
    let of_face = |face: &crate::geometry::FaceId| {
        let FaceShape::Region(region) = &brep.faces[face.index()].shape else { return 0.0 };
        let own = match &region.surface {
            Surface::Plane(axes) => ROUNDINGS * axes.origin.length(),
            Surface::Lathe(lathe) => {
                ROUNDINGS * (lathe.axes.origin.length() + lathe.profile.jet(0.0)[0].length())
            }
            Surface::Spline(spline) => of_spline(spline),
        };
        region.loops.iter().flatten().map(of_edge).fold(own, f64::max)
    };
    let own = brep
        .bodies
        .iter()
        .zip(stretches)
        .map(|(body, stretch)| stretch * body.faces.iter().map(of_face).fold(0.0, f64::max));
    let placing = brep
        .instances
        .iter()
        .map(|it| ROUNDINGS * it.placement.translation.length())
        .fold(0.0, f64::max);
    (2.0 * own.fold(0.0, f64::max) + placing) / ROUNDING_SHARE
}
