//! Hands a back end the memory of a [`Polylines`] result to fill, within the limit on vertices.

use crate::error::{Error, try_grow};
use crate::geometry::{CurveParameter, ErrorBounds, Polylines, Scalar};
use crate::options::FlattenOptions;
use crate::plan::{check_count, vertex_limit};

impl<T: Scalar> Polylines<T> {
    /// Empties the result and keeps its memory, with a list for each value that is asked for.
    #[inline]
    pub(crate) fn reset(&mut self, dimension: usize, first_path: usize, options: &FlattenOptions) {
        #[inline]
        fn keep<V>(list: &mut Option<Vec<V>>, wanted: bool) {
            match list {
                Some(list) if wanted => list.clear(),
                None if !wanted => {}
                _ => *list = wanted.then(Vec::new),
            }
        }
        (self.dimension, self.first_path) = (dimension, first_path);
        self.clear_polylines();
        keep(&mut self.parameters, options.parameters);
        keep(&mut self.tangents, options.tangents);
        keep(&mut self.curvature, options.curvature);
        let any = options.parameters || options.tangents || options.curvature;
        // Like the points, this list keeps its length, so that the next job need not fill it twice.
        if any != self.curve_parameters.is_some() {
            self.curve_parameters = any.then(Vec::new);
        }
    }

    /// Empties the result, and keeps its memory and its kinds of lists.
    pub(crate) fn clear(&mut self) {
        self.clear_polylines();
        self.parameters.iter_mut().for_each(Vec::clear);
        self.tangents.iter_mut().chain(&mut self.curvature).for_each(Vec::clear);
    }

    #[inline]
    fn clear_polylines(&mut self) {
        (self.error_bounds, self.viewed) = (ErrorBounds::default(), None);
        self.offsets.clear();
        self.closed.clear();
        self.bulges = None;
    }
}

/// How many values the points have past the last vertex, for whole SIMD vectors to be written to.
const PADDING: usize = 64;

/// Polylines that are being written, and how many vertices they have so far.
pub(crate) struct Output<'a, T: Scalar> {
    polylines: &'a mut Polylines<T>,
    vertices: usize,
    /// The vertices of earlier chunks, which count against the limit too.
    earlier: usize,
    limit: u64,
}

/// Vertices to be written.
pub(crate) struct VertexSlice<'a, T> {
    pub dimension: usize,
    pub points: &'a mut [T],
    /// Empty unless parameters, tangents or curvature were asked for.
    pub parameters: &'a mut [CurveParameter],
}

/// The memory that a result has past its last vertex, as far as the limit allows.
pub(crate) struct SpareCapacity<'a, T> {
    slice: VertexSlice<'a, T>,
    offsets: &'a mut Vec<usize>,
    vertices: &'a mut usize,
}

impl<'a, T> SpareCapacity<'a, T> {
    pub fn len(&self) -> usize {
        self.slice.points.len() / self.slice.dimension
    }

    /// Adds `count` vertices, and a polyline at each of `starts`, counted from the first of them.
    pub fn take(
        &mut self,
        count: usize,
        starts: impl Iterator<Item = usize>,
    ) -> VertexSlice<'a, T> {
        self.offsets.extend(starts.map(|start| *self.vertices + start));
        *self.vertices += count;
        self.slice.take(count)
    }
}

impl<'a, T: Scalar> Output<'a, T> {
    pub fn new(polylines: &'a mut Polylines<T>, earlier: usize, limit: u64) -> Self {
        Self { polylines, vertices: 0, earlier, limit: vertex_limit(limit) }
    }

    pub fn wants_parameters(&self) -> bool {
        self.polylines.curve_parameters.is_some()
    }

    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    pub fn offsets(&self) -> &[usize] {
        &self.polylines.offsets
    }

    /// Begins a polyline so many vertices `ahead` of the next one to be added.
    #[inline(always)]
    pub fn begin_polyline(&mut self, ahead: usize) {
        self.polylines.offsets.push(self.vertices + ahead);
    }

    /// The same for many.
    #[inline]
    pub fn begin_polylines(&mut self, ahead: impl IntoIterator<Item = usize>) {
        let vertices = self.vertices;
        self.polylines.offsets.extend(ahead.into_iter().map(|ahead| vertices + ahead));
    }

    /// Ends the last polyline, and says of each whether it is closed.
    #[inline]
    pub fn finish(self, closed: &[bool]) {
        self.polylines.offsets.push(self.vertices);
        self.polylines.closed.extend_from_slice(closed);
    }

    /// Adds `count` vertices for the caller to write, unless that would pass the limit.
    pub fn extend(&mut self, count: usize) -> Result<VertexSlice<'_, T>, Error> {
        self.grow(count, 1.0)?;
        Ok(self.spare_capacity().take(count, std::iter::empty()))
    }

    /// Like [`extend`](Self::extend), with `factor` as for [`grow`](Self::grow). The slice's points go
    /// on past the new vertices, so that whole SIMD vectors can be written at their end.
    #[inline]
    pub fn extend_padded(
        &mut self,
        count: usize,
        factor: impl FnOnce() -> f64,
    ) -> Result<VertexSlice<'_, T>, Error> {
        let (start, end, dimension) =
            (self.vertices, self.vertices + count, self.polylines.dimension);
        let padded = end * dimension + PADDING;
        let parameters = self.polylines.curve_parameters.as_ref().map_or(end, Vec::len);
        if padded > self.polylines.points.len() || end > parameters.min(self.max_vertices()) {
            self.grow(count, factor())?;
        }
        self.vertices = end;
        let Polylines { points, curve_parameters, .. } = &mut *self.polylines;
        let parameters =
            curve_parameters.as_mut().map_or(&mut [][..], |list| &mut list[start..end]);
        Ok(VertexSlice { dimension, points: &mut points[start * dimension..], parameters })
    }

    /// Allocates `count` more vertices. If the finished result is expected to be `factor` times as
    /// large as that makes it, allocates ahead too, up to double.
    pub fn grow(&mut self, count: usize, factor: f64) -> Result<(), Error> {
        let end = self.vertices + count;
        check_count((self.earlier + end) as f64, self.limit)?;
        let factor = if factor > 1.0 { (factor * 1.02).min(2.0) } else { 1.0 };
        let end = ((end as f64 * factor) as usize).min(self.max_vertices()).max(end);
        try_grow(&mut self.polylines.points, end * self.polylines.dimension + PADDING)?;
        self.polylines.curve_parameters.iter_mut().try_for_each(|list| try_grow(list, end))
    }

    fn max_vertices(&self) -> usize {
        usize::try_from(self.limit).unwrap_or(usize::MAX).saturating_sub(self.earlier)
    }

    pub fn spare_capacity(&mut self) -> SpareCapacity<'_, T> {
        let (start, max_vertices) = (self.vertices, self.max_vertices());
        let Polylines { dimension, points, curve_parameters, offsets, .. } = &mut *self.polylines;
        let parameters = curve_parameters.as_ref().map_or(max_vertices, Vec::len);
        let end = (points.len() / *dimension).min(parameters).min(max_vertices);
        let slice = VertexSlice {
            dimension: *dimension,
            points: &mut points[start * *dimension..end * *dimension],
            parameters: curve_parameters.as_mut().map_or(&mut [], |list| &mut list[start..end]),
        };
        SpareCapacity { slice, offsets, vertices: &mut self.vertices }
    }
}

impl<T> VertexSlice<'_, T> {
    /// Splits off the first vertices.
    pub fn take(&mut self, count: usize) -> Self {
        Self {
            dimension: self.dimension,
            points: self.points.split_off_mut(..count * self.dimension).unwrap_or_default(),
            parameters: self.parameters.split_off_mut(..count).unwrap_or_default(),
        }
    }
}
