//! The stored forms of [`Polylines`], [`Samples`] and [`Mesh`]. They hold what the public methods
//! give, and not the record of the arithmetic that verification needs.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::rows::Rows;
use super::{Refusal, check_each, require};
use crate::geometry::fault::check_dimension;
use crate::geometry::{Mesh, MeshPart, Polyline, Polylines, Samples, Scalar, SurfaceSamples};

fn check_coordinates<T: Scalar>(coordinates: &[T]) -> Result<(), Refusal> {
    require(coordinates.iter().all(|&x| x.into().is_finite()), "a coordinate is not finite")
}

fn check_tolerance(tolerance: Option<f64>) -> Result<Option<f64>, Refusal> {
    let is_valid = tolerance.is_none_or(|it| it > 0.0 && it.is_finite());
    require(is_valid, "`tolerance` must be positive and finite").map(|()| tolerance)
}

/// Unknown keys are passed over, so that the command's JSON, with its names and layers, reads too.
#[derive(Deserialize)]
#[serde(rename = "Polylines")]
struct PolylinesForm<'a, T: Scalar> {
    polylines: Vec<PolylineForm<'a, T>>,
    dimension: Option<usize>,
    tolerance: Option<f64>,
    /// Only a later chunk has one.
    first_path: Option<u32>,
}

serialize_form!(
    [T: Scalar + Serialize] PolylinesForm<'_, T>, "Polylines",
    [polylines], optional [dimension, tolerance, first_path]
);
stored_as!(Polylines<T>, PolylinesForm, T);

impl<'a, T: Scalar> PolylinesForm<'a, T> {
    fn of(all: &'a Polylines<T>) -> Self {
        let rows = |values| Rows::new(all.dimension, values);
        let form = |line: Polyline<'a, T>| PolylineForm {
            points: rows(line.points),
            closed: line.closed,
            parameters: line.parameters.map(Cow::from),
            tangents: line.tangents.map(rows),
            curvature: line.curvature.map(Cow::from),
            bulges: line.bulges.map(Cow::from),
        };
        Self {
            polylines: all.iter().map(form).collect(),
            dimension: Some(all.dimension).filter(|&dimension| dimension > 0),
            tolerance: all.tolerance(),
            first_path: Some(all.first_path as u32).filter(|&path| path > 0),
        }
    }

    fn check(self) -> Result<Polylines<T>, Refusal> {
        let first = self.polylines.first();
        let dimension = self.dimension.or(first.map(|line| line.points.width.max(1)));
        dimension.map_or(Ok(()), check_dimension)?;
        let mut all = Polylines {
            dimension: dimension.unwrap_or(0),
            first_path: self.first_path.unwrap_or(0) as usize,
            offsets: vec![0],
            parameters: first.and_then(|line| line.parameters.as_ref().map(|_| Vec::new())),
            tangents: first.and_then(|line| line.tangents.as_ref().map(|_| Vec::new())),
            curvature: first.and_then(|line| line.curvature.as_ref().map(|_| Vec::new())),
            bulges: first.and_then(|line| line.bulges.as_ref().map(|_| Vec::new())),
            ..Polylines::new()
        };
        all.error_bounds.tolerance = check_tolerance(self.tolerance)?;
        let fits = all.first_path.checked_add(self.polylines.len()).is_some();
        require(fits, "`first_path` is too large")?;
        check_each("polyline", self.polylines, |line| line.add_to(&mut all))?;
        Ok(all)
    }
}

#[derive(Deserialize)]
#[serde(rename = "Polyline")]
struct PolylineForm<'a, T: Scalar> {
    points: Rows<'a, T>,
    closed: bool,
    parameters: Option<Cow<'a, [f64]>>,
    tangents: Option<Rows<'a, T>>,
    curvature: Option<Cow<'a, [T]>>,
    bulges: Option<Cow<'a, [T]>>,
}

serialize_form!(
    [T: Scalar + Serialize] PolylineForm<'_, T>, "Polyline",
    [points, closed], optional [parameters, tangents, curvature, bulges]
);

impl<T: Scalar> PolylineForm<'_, T> {
    fn add_to(self, all: &mut Polylines<T>) -> Result<(), Refusal> {
        let (points, count, dimension) = (&self.points, self.points.iter().len(), all.dimension);
        require(count > 0, "it has no points")?;
        require(points.width == dimension, "its points are not of the polylines' dimension")?;
        check_coordinates(&points.values)?;
        let returns = points.iter().next() == points.iter().next_back();
        require(returns || !self.closed, "it is closed, but does not end where it begins")?;
        let fit = self.tangents.as_ref().is_none_or(|rows| rows.has_shape(count, dimension));
        require(fit, "its tangents are not laid out like its points")?;
        let tangents = self.tangents.map(|rows| rows.values);
        append("parameters", &mut all.parameters, self.parameters, count)?;
        append("tangents", &mut all.tangents, tangents, count * dimension)?;
        append("curvature", &mut all.curvature, self.curvature, count)?;
        let bulges = append("bulges", &mut all.bulges, self.bulges, count - 1);
        require(bulges.is_ok(), "`bulges` must be there for every segment or for none")?;
        all.points.extend_from_slice(&points.values);
        all.offsets.push(all.vertex_count() + count);
        all.closed.push(self.closed);
        Ok(())
    }
}

/// Appends one polyline's `count` values to those of all. Either all polylines have them, or none.
fn append<V: Clone>(
    name: &str,
    all: &mut Option<Vec<V>>,
    own: Option<Cow<[V]>>,
    count: usize,
) -> Result<(), Refusal> {
    match (all, own) {
        (Some(all), Some(own)) if own.len() == count => all.extend_from_slice(&own),
        (None, None) => {}
        _ => return Err(format!("`{name}` must be there for every vertex or for none").into()),
    }
    Ok(())
}

#[derive(Deserialize)]
#[serde(rename = "Samples", deny_unknown_fields)]
struct SamplesForm<'a, T: Scalar> {
    dimension: usize,
    points: Rows<'a, T>,
    derivatives: Option<Rows<'a, T>>,
    second_derivatives: Option<Rows<'a, T>>,
}

serialize_form!(
    [T: Scalar + Serialize] SamplesForm<'_, T>, "Samples",
    [dimension, points], optional [derivatives, second_derivatives]
);
stored_as!(Samples<T>, SamplesForm, T);

impl<'a, T: Scalar> SamplesForm<'a, T> {
    fn of(samples: &'a Samples<T>) -> Self {
        let rows = |values| Rows::new(samples.dimension, values);
        Self {
            dimension: samples.dimension,
            points: rows(samples.points()),
            derivatives: samples.derivatives().map(rows),
            second_derivatives: samples.second_derivatives().map(rows),
        }
    }

    fn check(self) -> Result<Samples<T>, Refusal> {
        let (dimension, count) = (self.dimension, self.points.iter().len());
        // Samples that were never filled have no dimension.
        check_dimension(dimension.max(1))?;
        check_coordinates(&self.points.values)?;
        let derivatives = self.derivatives.is_some();
        let paired = derivatives == self.second_derivatives.is_some();
        require(paired, "there must be both derivatives or neither")?;
        let orders = [Some(self.points), self.derivatives, self.second_derivatives];
        let fit = orders.iter().flatten().all(|rows| rows.has_shape(count, dimension));
        require(fit, "points and derivatives must be as many, and of the given dimension")?;
        let values = orders.map(|rows| rows.map_or(Vec::new(), |rows| rows.values.into_owned()));
        Ok(Samples { dimension, count, values, derivatives, unit: None })
    }
}

#[derive(Deserialize)]
#[serde(rename = "SurfaceSamples", deny_unknown_fields)]
struct SurfaceSamplesForm<'a, T: Scalar> {
    counts: [usize; 3],
    points: Cow<'a, [[T; 3]]>,
    derivatives: Option<[Cow<'a, [[T; 3]]>; 2]>,
}

serialize_form!(
    [T: Scalar + Serialize] SurfaceSamplesForm<'_, T>, "SurfaceSamples",
    [counts, points], optional [derivatives]
);
stored_as!(SurfaceSamples<T>, SurfaceSamplesForm, T);

impl<'a, T: Scalar> SurfaceSamplesForm<'a, T> {
    fn of(samples: &'a SurfaceSamples<T>) -> Self {
        let derivatives = samples.derivatives().map(|both| both.map(Cow::Borrowed));
        Self { counts: samples.counts(), points: samples.points().into(), derivatives }
    }

    fn check(self) -> Result<SurfaceSamples<T>, Refusal> {
        let Self { counts, points, derivatives } = self;
        let count = counts.into_iter().fold(1, usize::saturating_mul);
        let fit = derivatives.iter().flatten().chain([&points]).all(|list| list.len() == count);
        require(fit, "points and derivatives must be as many as the counts say")?;
        check_coordinates(points.as_flattened())?;
        let (has_derivatives, [du, dv]) = (derivatives.is_some(), derivatives.unwrap_or_default());
        let values = [points, du, dv].map(Cow::into_owned);
        Ok(SurfaceSamples { counts, values, derivatives: has_derivatives })
    }
}

#[derive(Deserialize)]
#[serde(rename = "Mesh", deny_unknown_fields)]
struct MeshForm<'a> {
    positions: Cow<'a, [[f64; 3]]>,
    normals: Cow<'a, [[f32; 3]]>,
    uvs: Cow<'a, [[f32; 2]]>,
    triangles: Cow<'a, [[u32; 3]]>,
    parts: Vec<PartForm>,
    skipped_patches: usize,
    tolerance: Option<f64>,
}

serialize_form!(
    [] MeshForm<'_>, "Mesh",
    [positions, normals, uvs, triangles, parts, skipped_patches], optional [tolerance]
);
stored_as!(Mesh, MeshForm);

/// How many of a mesh's vertices and triangles, after those of the parts before, a surface has.
#[derive(Serialize, Deserialize)]
#[serde(rename = "MeshPart", deny_unknown_fields)]
struct PartForm {
    surface: usize,
    vertices: usize,
    triangles: usize,
}

impl<'a> MeshForm<'a> {
    fn of(mesh: &'a Mesh) -> Self {
        let form = |MeshPart { surface, vertices, triangles }| PartForm {
            surface,
            vertices: vertices.len(),
            triangles: triangles.len(),
        };
        Self {
            positions: mesh.positions().into(),
            normals: mesh.normals().into(),
            uvs: mesh.uvs().into(),
            triangles: mesh.triangles().into(),
            parts: mesh.parts().map(form).collect(),
            skipped_patches: mesh.skipped_patches(),
            tolerance: mesh.tolerance(),
        }
    }

    fn check(self) -> Result<Mesh, Refusal> {
        let count = self.positions.len();
        let fit = self.normals.len() == count && self.uvs.len() == count;
        require(fit, "there must be a normal and a uv for each position")?;
        check_coordinates(self.positions.as_flattened())?;
        check_coordinates(self.normals.as_flattened())?;
        check_coordinates(self.uvs.as_flattened())?;
        let (mut parts, mut ends) = (Vec::<MeshPart>::new(), [0_usize; 2]);
        check_each("part", self.parts, |PartForm { surface, vertices, triangles }| {
            require(parts.last().is_none_or(|it| it.surface < surface), "it is out of order")?;
            let vertices = ends[0]..ends[0].saturating_add(vertices);
            let triangles = ends[1]..ends[1].saturating_add(triangles);
            let own = self.triangles.get(triangles.clone()).ok_or("it lacks triangles")?;
            let inside = own.as_flattened().iter().all(|&i| vertices.contains(&(i as usize)));
            ends = [vertices.end, triangles.end];
            parts.push(MeshPart { surface, vertices, triangles });
            require(inside, "a triangle has a vertex that is not the part's")
        })?;
        let covered = ends == [count, self.triangles.len()];
        require(covered, "the parts do not add up to the vertices and the triangles")?;
        let mut mesh = Mesh {
            positions: self.positions.into_owned(),
            normals: self.normals.into_owned(),
            uvs: self.uvs.into_owned(),
            triangles: self.triangles.into_owned(),
            listed_parts: Some(parts),
            ..Mesh::new()
        };
        mesh.layout.tolerance = check_tolerance(self.tolerance)?;
        mesh.layout.skipped = self.skipped_patches;
        Ok(mesh)
    }
}
