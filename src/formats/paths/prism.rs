//! The triangles of a plane region, or of the solid that it sweeps along z.

use glam::{DVec2, DVec3};

use crate::plan::polygon::{doubled_area, doubles, tangles, triangulate};

/// The cosine of the least turn at which a wall has a crease.
const CREASE: f64 = 0.85;

/// Closed loops with the region to their left, of which no two touch.
#[derive(Clone)]
pub(super) struct Outline {
    points: Vec<DVec2>,
    /// Each leads from the point of its own index to the next of that loop.
    segments: Vec<[u32; 2]>,
    /// The most that a point may be moved.
    reach: f64,
}

impl Outline {
    /// Each corner of the `loops` is given on the grid on which they do not cross, and as it should be. Where
    /// loops touch, four walls would share an edge, so the corners there move apart by at most `reach` each.
    pub fn new(
        loops: impl Iterator<Item = impl Iterator<Item = (DVec2, DVec2)>>,
        reach: f64,
    ) -> Self {
        let (mut on_grid, mut points, mut segments) = (Vec::new(), Vec::new(), Vec::new());
        for corners in loops {
            let first = points.len() as u32;
            corners.for_each(|(snapped, own)| (on_grid.push(snapped), points.push(own)).1);
            // A loop as thin as the grid may turn over when its corners leave it.
            let (own, snapped) = (&mut points[first as usize..], &on_grid[first as usize..]);
            if doubled_area(own.iter().copied()) * doubled_area(snapped.iter().copied()) <= 0.0 {
                own.copy_from_slice(snapped);
            }
            segments.extend(
                (first..points.len() as u32)
                    .map(|at| [at, if at + 1 < points.len() as u32 { at + 1 } else { first }]),
            );
        }
        if triangulate(&points, &segments).is_none() {
            // Only corners that cross as they are, and not on the grid, go back to the grid.
            for tangle in tangles(&points, &segments, 0.0) {
                tangle
                    .segments
                    .iter()
                    .flat_map(|&segment| segments[segment])
                    .filter(|_| tangle.segments[0] != tangle.segments[1])
                    .for_each(|at| points[at as usize] = on_grid[at as usize]);
            }
        }
        Self { points, segments, reach }
    }

    /// The triangles of the region, after the moves that it needs. If it `keeps_singles`, its corners stay
    /// apart when they are rounded to `f32`, too.
    fn triangles(&mut self, keeps_singles: bool) -> Option<Vec<[u32; 3]>> {
        let mut moved = vec![0.0; self.points.len()];
        for round in 0..24 {
            let singles = self.points.iter().map(|it| it.as_vec2().as_dvec2());
            let mut found = match keeps_singles {
                true => doubles(&singles.collect::<Vec<_>>(), &self.segments, self.reach / 4.0),
                false => Vec::new(),
            };
            if found.is_empty() {
                if let Some(mesh) = triangulate(&self.points, &self.segments) {
                    return Some(mesh.corners.as_chunks().0.into());
                }
                found =
                    tangles(&self.points, &self.segments, self.reach / f64::from(4 << (round / 2)));
            }
            let mut is_touched = vec![false; self.segments.len()];
            for tangle in found {
                let step = tangle.target.distance(self.points[tangle.point]);
                if moved[tangle.point] + step <= self.reach
                    && !tangle.segments.iter().any(|&segment| is_touched[segment])
                {
                    tangle.segments.iter().for_each(|&segment| is_touched[segment] = true);
                    (self.points[tangle.point], moved[tangle.point]) =
                        (tangle.target, moved[tangle.point] + step);
                }
            }
        }
        None
    }
}

/// Positions, normals and triangles.
type Facets = (Vec<DVec3>, Vec<DVec3>, Vec<[u32; 3]>);

/// The facets of the region, or with a `height` of its prism. If it `may_keep_singles`, and where that can be
/// done, no two corners are one in `f32`.
pub(super) fn prism(
    outline: Outline,
    height: Option<f64>,
    may_keep_singles: bool,
) -> Option<Facets> {
    let attempt = |keeps_singles: bool| {
        let mut moved = outline.clone();
        moved.triangles(keeps_singles).map(|triangles| (moved, triangles))
    };
    let (outline, mut triangles) =
        may_keep_singles.then(|| attempt(true)).flatten().or_else(|| attempt(false))?;
    let (Outline { points, segments, .. }, count) = (&outline, outline.points.len() as u32);
    let mut vertices: Vec<_> =
        points.iter().map(|point| (point.extend(height.unwrap_or(0.0)), DVec3::Z)).collect();
    if let Some(height) = height {
        vertices.extend(points.iter().map(|point| (point.extend(0.0), DVec3::NEG_Z)));
        triangles.extend(
            triangles.clone().into_iter().map(|[a, b, c]| [count + a, count + c, count + b]),
        );
        let along = |segment: u32| {
            points[segments[segment as usize][1] as usize] - points[segment as usize]
        };
        let mut before = vec![0; points.len()];
        segments.iter().for_each(|&[from, to]| before[to as usize] = from);
        for &[from, to] in segments {
            let first = vertices.len() as u32;
            for (corner, neighbour) in [(from, before[from as usize]), (to, to)] {
                // Where the turn is slight both walls get one normal, and the longer wall counts for more.
                let is_smooth = along(from).normalize().dot(along(neighbour).normalize()) > CREASE;
                let normal =
                    -(along(from) + if is_smooth { along(neighbour) } else { DVec2::ZERO }).perp();
                vertices.extend(
                    [0.0, height].map(|z| (points[corner as usize].extend(z), normal.extend(0.0))),
                );
            }
            triangles.extend([[first, first + 2, first + 3], [first, first + 3, first + 1]]);
        }
    }
    let (positions, normals) = vertices.into_iter().unzip();
    Some((positions, normals, triangles))
}
