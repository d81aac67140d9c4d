//! Fills a drawing's shapes with triangles, and extrudes them.
//!
//! Method: docs/solids.md, "Fills".

use std::collections::HashMap;

use glam::{DAffine3, DVec2, DVec3};

use super::FillRule;
use super::prism::{Outline, prism};
use crate::error::{Error, check_positive};
use crate::formats::{Drawing, Label};
use crate::geometry::float::unit_scale;
use crate::geometry::{Face, Polylines};
use crate::options::{FlattenOptions, MAX_VERTICES};
use crate::plan::polygon::overlay::{self, Edge, Grid, IntPoint, Loops, OverlayRule, Tag, overlay};
use crate::plan::polygon::rectangle;
use crate::tessellator::Tessellator;

/// The share of the tolerance for flattening. Half as much again is for the slivers that are filled.
const FLATTENING_SHARE: f64 = 0.625;

/// The shares for the grid on which outlines are combined, and for parting outlines that touch.
const GRID_SHARE: f64 = 1.0 / 256.0;
const PARTING_SHARE: f64 = 1.0 / 32.0;

/// Corners may be parted by this many steps of `f32`, if that is more and the tolerance has room for it.
const PARTING_ULPS: f64 = 4.0;

/// How [`Drawing::fill`] turns shapes into triangles. Values are checked when the options are used.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FillOptions {
    tolerance: f64,
    height: Option<f64>,
    max_vertices: u64,
}

impl FillOptions {
    /// No point of a shape is further than `tolerance` from the triangles, nor the reverse.
    pub fn tolerance(tolerance: f64) -> Self {
        Self { tolerance, height: None, max_vertices: MAX_VERTICES }
    }

    /// Makes closed solids from z = 0 to `height`, in place of a flat mesh.
    #[must_use]
    pub fn with_height(self, height: f64) -> Self {
        Self { height: Some(height), ..self }
    }

    /// Refuses outlines of more vertices than this. The default is 500 million.
    #[must_use]
    pub fn with_max_vertices(self, max_vertices: u64) -> Self {
        Self { max_vertices, ..self }
    }
}

/// The shape that a path is a contour of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Filling {
    /// The same for all paths of one shape.
    pub shape: usize,
    pub rule: FillRule,
}

impl Drawing {
    /// Adds the filled shapes to the [`brep`](Self::brep), as one body of triangles in the plane z = 0 that
    /// face +z, with y up. Shapes that overlap or share an edge merge. Nothing is added if there is no area.
    ///
    /// An SVG or a font that was read [for filling](crate::formats::ReadOptions::with_fills) has its own shapes
    /// and rules. Any other drawing is [joined](Self::join) within the tolerance and filled even-odd, layer by
    /// layer, and a warning counts the chains that stay open.
    ///
    /// It returns the polylines of the [`batch`](Self::batch), which [`verify`](crate::verify) can check. It
    /// fails if the curves are not in a plane of constant z.
    ///
    /// ```
    /// use casteljau::formats::{FillOptions, ReadOptions, read};
    /// use casteljau::{BrepOptions, Tessellator};
    ///
    /// let logo = br#"<svg><path fill-rule="evenodd" d="M0 0H9V9H0Z M3 3H6V6H3Z"/></svg>"#;
    /// let mut drawing = read(logo, &ReadOptions::default().with_fills(true))?;
    /// let mut tessellator = Tessellator::new()?;
    /// drawing.fill(&mut tessellator, &FillOptions::tolerance(0.01).with_height(3.0))?;
    /// let mesh = tessellator.mesh_brep(&drawing.brep, &BrepOptions::tolerance(0.01))?;
    /// assert_eq!((mesh.triangle_count(), mesh.open_edge_count()), (32, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fill(
        &mut self,
        tessellator: &mut Tessellator,
        options: &FillOptions,
    ) -> Result<Polylines, Error> {
        let tolerance = check_positive("tolerance", options.tolerance)?;
        let height = options.height.map(|height| check_positive("height", height)).transpose()?;
        let bounds = self.batch.bounds();
        let is_level =
            |axis: usize| bounds.as_ref().is_none_or(|it| it.max[axis] - it.min[axis] <= tolerance);
        if self.batch.dimension() < 2 || !(2..self.batch.dimension()).all(is_level) {
            return Err(Error::argument("filling", "is for plane curves of one height"));
        }
        let Some(bounds) = bounds else { return Ok(Polylines::new()) };
        let magnitude =
            bounds.min[..2].iter().chain(&bounds.max[..2]).fold(0.0, |max, x| x.abs().max(max));
        let least = (1e-12 * magnitude).max(2.0 * self.clip_error);
        if tolerance < least {
            return Err(Error::tolerance_too_small(tolerance, least, "f64"));
        }
        if self.batch.dimension() > 2 {
            self.batch = self.batch.scaled(&[1.0; 2])?;
        }
        let fillings = self.fillings(tolerance)?;
        // A coarse tolerance must not leave a small drawing without an area.
        let tolerance = (tolerance - self.clip_error)
            .min(bounds.diagonal().max(least).max(f64::MIN_POSITIVE) / 16.0);
        // STL has no indices, so corners that are one in f32 would join there.
        let for_singles = PARTING_ULPS * f64::from(f32::EPSILON) * magnitude;
        let keeps_singles = for_singles <= tolerance / 2.0 && (1e-30..1e30).contains(&magnitude);
        let parting =
            (PARTING_SHARE * tolerance).max(if keeps_singles { for_singles } else { 0.0 });
        let tolerance = tolerance - (parting - PARTING_SHARE * tolerance);
        let flattening =
            FlattenOptions::tolerance(FLATTENING_SHARE * tolerance).with_parameters(true);
        let polylines = tessellator.flatten(
            &self.batch,
            &flattening.with_max_vertices(options.max_vertices.min(MAX_VERTICES / 10)),
        )?;

        let (grid, up) = (
            Grid {
                origin: DVec2::ZERO,
                spacing: DVec2::splat(unit_scale(GRID_SHARE * tolerance).recip()),
            },
            DVec2::new(1.0, if self.y_down { -1.0 } else { 1.0 }),
        );
        let mut shapes: Vec<(Filling, Vec<DVec2>)> = Vec::new();
        for (polyline, filling) in polylines.iter().zip(fillings) {
            let points =
                polyline.points.as_chunks().0.iter().map(|&point| DVec2::from(point) * up + 0.0);
            shapes.extend(filling.map(|filling| (filling, points.collect())));
        }
        shapes.sort_by_key(|shape| shape.0.shape);
        let loops = union(&shapes, &grid, FLATTENING_SHARE * tolerance).concat();
        // A corner that is the drawing's own keeps its bits.
        let key = |point: IntPoint<i64>| [point.x, point.y];
        let own: HashMap<_, _> = shapes
            .iter()
            .flat_map(|shape| &shape.1)
            .rev()
            .map(|&point| (key(grid.snap(point)), point))
            .collect();
        let corner = |edge: &Edge| {
            (
                grid.point(edge.a),
                own.get(&key(edge.a)).copied().unwrap_or_else(|| grid.point(edge.a)),
            )
        };
        let outline = Outline::new(loops.iter().map(|edges| edges.iter().map(corner)), parting);
        let (positions, normals, triangles) = prism(outline, height, keeps_singles)
            .ok_or_else(|| Error::argument("the shapes", "have outlines that cannot be parted"))?;
        if !triangles.is_empty() {
            let [positions, normals] =
                [positions, normals].map(|all| all.iter().map(DVec3::to_array).collect::<Vec<_>>());
            let face =
                self.brep.add_face(Face::from_triangles(&positions, &normals, &triangles)?)?;
            let body = self.brep.add_shell(&[face])?;
            self.instance_labels.resize(self.brep.instances().len() + 1, Label::default());
            self.brep.place(body, DAffine3::IDENTITY)?;
        }
        Ok(polylines)
    }

    /// For each path, the shape that it is a contour of. Where the reader has not said, paths are first joined
    /// across a `gap`.
    fn fillings(&mut self, gap: f64) -> Result<Vec<Option<Filling>>, Error> {
        if self.labels.iter().any(|label| label.filling.is_some()) {
            return Ok(self.labels.iter().map(|label| label.filling).collect());
        }
        if let open @ 1.. = self.join(gap)?.open_ends / 2 {
            self.warnings.push(format!("chains that stay open are not filled: {open}"));
        }
        let mut layers = HashMap::new();
        let filling = |path: usize| {
            let (next, curves) = (layers.len(), self.batch.path_curves(path));
            let is_closed = self.batch.curve_ref(curves.start).first()
                == self.batch.curve_ref(curves.end - 1).last();
            is_closed.then_some(Filling {
                shape: *layers.entry(self.layer(path)).or_insert(next),
                rule: FillRule::EvenOdd,
            })
        };
        Ok((0..self.batch.path_count()).map(filling).collect())
    }
}

/// The parts of the union of all shapes, each to the left of its loops. Two shapes that share a curve have
/// different chords along it, so gaps between shapes that are at most `sliver` wide are filled.
fn union(contours: &[(Filling, Vec<DVec2>)], grid: &Grid, sliver: f64) -> Vec<Loops> {
    let simple = |loops: &Loops, rule: overlay::FillRule| {
        let mut parts = overlay(loops, &[], OverlayRule::Subject, rule);
        parts.iter_mut().for_each(|part| grid.face_up(part));
        parts
    };
    let own = |shape: &[(Filling, Vec<DVec2>)]| {
        let edges = |(filling, points): &(Filling, Vec<DVec2>)| {
            grid.edges(points.iter().map(|&point| (point, Tag(filling.shape))))
        };
        simple(&shape.iter().map(edges).collect(), shape[0].0.rule.into())
    };
    let mut shapes: Vec<Vec<Loops>> =
        contours.chunk_by(|a, b| a.0.shape == b.0.shape).map(own).collect();
    if shapes.len() < 2 {
        return shapes.pop().unwrap_or_default();
    }
    let mut all: Loops = simple(&shapes.concat().concat(), overlay::FillRule::NonZero).concat();
    let [low, high] = rectangle(contours.iter().flat_map(|contour| contour.1.iter().copied()));
    let [low, high] = [low - 4.0 * sliver, high + 4.0 * sliver];
    let frame = grid.edges(
        [low, low.with_x(high.x), high, high.with_x(low.x)]
            .into_iter()
            .map(|corner| (corner, Tag(0))),
    );
    for mut gap in overlay(&[frame], &all, OverlayRule::Difference, overlay::FillRule::NonZero) {
        if let [edges] = &gap[..]
            && edges.iter().any(|edge| edge.data != edges[0].data)
            && width(edges, grid) <= sliver
        {
            grid.face_up(&mut gap);
            all.extend(gap);
        }
    }
    simple(&all, overlay::FillRule::NonZero)
}

/// The width of a strip that holds a loop, along about its longest chord.
fn width(edges: &[Edge], grid: &Grid) -> f64 {
    let points = || edges.iter().map(|edge| grid.point(edge.a));
    let furthest = |from: DVec2| {
        points().fold(
            from,
            |best, point| if point.distance(from) > best.distance(from) { point } else { best },
        )
    };
    let start = furthest(grid.point(edges[0].a));
    let across = (furthest(start) - start).perp().normalize_or_zero();
    let [low, high] = rectangle(points().map(|point| DVec2::splat((point - start).dot(across))));
    high.x - low.x
}
