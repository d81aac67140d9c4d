//! The curves of a frame: from a batch, or in the caller's buffer.

use glam::Mat4;

use super::GpuFlattener;
use super::transform::Transform;
use crate::error::{Error, check_positive, check_steps};
use crate::geometry::Batch;
use crate::geometry::fault::{check_dimension, check_point_count};
use crate::gpu::camera::Camera;
use crate::gpu::curves::groups::{CurveGroups, Group};
use crate::gpu::curves::shape::{Shape, Storage, Target};
use crate::gpu::runtime::Context;
use crate::gpu::runtime::structs::{CurveEntry, MAX_FRAME_COORDINATE};
use crate::options::{FlattenOptions, Mode, Strategy};
use crate::plan::curves::Subdivision;
use crate::plan::{check_count, vertex_limit};

/// How curves lie in a buffer of `f32`: curve after curve and point after point, without padding.
///
/// Coordinates must be within ±10³⁰ and weights from 10⁻⁶ to 10⁶; a curve with other numbers is
/// named in the [`FrameReport`](super::FrameReport).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CurveLayout {
    curves: usize,
    degree: usize,
    dimension: usize,
    rational: bool,
    offset: u64,
}

impl CurveLayout {
    /// Polynomial curves of degree 1 or more, from the buffer's start.
    pub fn new(curves: usize, degree: usize, dimension: usize) -> Self {
        Self { curves, degree, dimension, rational: false, offset: 0 }
    }

    /// Whether each point's coordinates are followed by its weight. They are not multiplied by it.
    #[must_use]
    pub fn with_weights(self, rational: bool) -> Self {
        Self { rational, ..self }
    }

    /// The byte at which the first curve begins, a multiple of 4.
    #[must_use]
    pub fn with_offset(self, offset: u64) -> Self {
        Self { offset, ..self }
    }
}

/// How a frame's vertices are placed.
#[derive(Debug, Clone, Copy)]
pub(super) enum Placement {
    Steps(usize),
    Tolerance(f64, Strategy),
    /// A tolerance in pixels, and the camera for it.
    Pixels(f64, Camera),
}

/// What the host keeps of a frame's curves, once they are on the device.
pub(super) struct Input {
    pub placement: Placement,
    pub groups: CurveGroups,
    pub dimension: usize,
    /// The caller's buffer and how many of its words are bound, if the control points are there.
    pub buffer: Option<(wgpu::Buffer, usize)>,
    pub storage: Storage,
    /// For each path, the number of curves up to its end.
    pub path_ends: Vec<u32>,
    /// For a batch: over the root of the tolerance, an estimate of the segments.
    pub wang_sum: Option<f64>,
    /// How far the host's rounding may have moved curves, as in subdividing ill-conditioned ones.
    pub host_error: f64,
    /// The most vertices of a frame, if one of more is to be drawn coarser.
    pub budget: Option<usize>,
    /// Whether, under a camera, each segment's first index is replaced by the t at its start.
    pub parameters: bool,
    pub max_vertices: u64,
}

impl Placement {
    fn of(
        options: &FlattenOptions,
        dimension: usize,
        batch: Option<&Batch>,
    ) -> Result<Self, Error> {
        if let Some(view) = &options.view {
            let pixels = options.pixels(dimension)?;
            return Ok(Self::Pixels(pixels, Camera::new(view, pixels)?));
        }
        let refused = |problem| Err(Error::argument("options", format!("for a frame {problem}")));
        let tolerance = match (options.mode, batch) {
            _ if options.parameters || options.tangents || options.curvature => {
                return refused("can ask for positions alone");
            }
            (Mode::Segments(steps), _) => return check_steps(steps).map(Self::Steps),
            (Mode::Tolerance(Some(tolerance)), _) => check_positive("tolerance", tolerance)?,
            (Mode::Tolerance(None), Some(batch)) => FlattenOptions::default_tolerance(batch),
            _ => return refused("must give a tolerance or segments"),
        };
        Ok(Self::Tolerance(tolerance, options.strategy))
    }

    /// The entry of the curve of this index in the caller's order.
    fn entry(self, curve: usize, path: usize, ends_path: bool) -> CurveEntry {
        let slot = match self {
            Self::Steps(steps) => curve.wrapping_mul(steps).wrapping_add(path),
            Self::Tolerance(..) | Self::Pixels(..) => curve,
        };
        CurveEntry { slot: slot as u32, path: (2 * path + usize::from(ends_path)) as u32 }
    }
}

impl Input {
    /// How many vertices and segments there are, if the host knows: with equal steps.
    pub fn known_counts(&self) -> Option<[usize; 2]> {
        let Placement::Steps(steps) = self.placement else { return None };
        let segments = self.groups.curves.saturating_mul(steps);
        Some([segments.saturating_add(self.path_ends.len()), segments])
    }

    pub fn target(&self) -> Target {
        match self.placement {
            Placement::Pixels(..) => Target::Camera(self.storage),
            _ => Target::Frame(self.storage),
        }
    }

    pub fn transform(&self, matrix: Mat4) -> Transform {
        let tolerance =
            if let Placement::Tolerance(given, _) = self.placement { given } else { 0.0 };
        Transform::new(matrix, self.dimension, tolerance, self.host_error)
    }

    /// The most vertices that the device and the options allow.
    pub fn max_capacity(&self, context: &Context) -> usize {
        let limit = vertex_limit(self.max_vertices).try_into().unwrap_or(usize::MAX);
        (context.max_words / self.dimension.max(2)).min(limit)
    }

    /// Refuses more vertices than [`max_capacity`](Self::max_capacity).
    pub fn check_capacity(&self, context: &Context, vertices: usize) -> Result<(), Error> {
        check_count(vertices as f64, self.max_vertices)?;
        match self.max_capacity(context) {
            most if vertices > most => Err(Error::Device(format!(
                "{vertices} vertices are past the {most} that one of its buffers holds"
            ))),
            _ => Ok(()),
        }
    }
}

impl GpuFlattener {
    /// Uploads the entries of the curves, and after them one for each path.
    fn upload_entries(&mut self, mut entries: Vec<CurveEntry>, ends: &[u32]) -> Result<(), Error> {
        entries.extend(ends.iter().map(|&slot| CurveEntry { slot, path: 0 }));
        self.entries.upload(&entries)
    }

    /// Checks a batch, and uploads its control points into the texture, group by group.
    pub(super) fn upload_batch(
        &mut self,
        given: &Batch,
        options: &FlattenOptions,
    ) -> Result<Input, Error> {
        let placement = Placement::of(options, given.dimension(), Some(given))?;
        let subdivision = Subdivision::of_ill_conditioned(given)?;
        if subdivision.is_some() && matches!(placement, Placement::Steps(_)) {
            let problem = "in a frame need weights that are positive and within 64 times each \
                           other; give a tolerance";
            return Err(Error::argument("segments", problem));
        }
        let batch = subdivision.as_ref().map_or(given, |pieces| &pieces.batch);
        let (largest, dimension) = (batch.stats().max_coordinate(), batch.dimension());
        if largest > f64::from(MAX_FRAME_COORDINATE) {
            let problem =
                format!("reach {largest:e}, past the limit of {MAX_FRAME_COORDINATE:e} in a frame");
            return Err(Error::argument("coordinates", problem));
        }
        let mut groups = CurveGroups::default();
        // A single point is drawn as a line from it to itself.
        let shapes = (0..batch.curve_count()).map(|index| Shape::of(batch.curve_ref(index)));
        let slots: Vec<_> =
            shapes.map(|it| groups.add(Shape { degree: it.degree.max(1), ..it }, 1)).collect();
        let mut words = vec![0.0; self.control_points.reserve(&self.context, groups.arrange())?];
        let (mut entries, mut path_ends) = (vec![CurveEntry::default(); slots.len()], Vec::new());
        for path in 0..batch.path_count() {
            let curves = batch.path_curves(path);
            path_ends.push(curves.end as u32);
            for index in curves.clone() {
                let (slot, curve) = (slots[index], batch.curve_ref(index));
                entries[groups.index(slot)] = placement.entry(index, path, index + 1 == curves.end);
                let Group { shape, params } = &groups.groups[slot.group as usize];
                let length = shape.control_words();
                let first = params.control_start as usize
                    + slot.index as usize * length.next_multiple_of(4);
                let points = curve.points.chunks_exact(dimension).enumerate().cycle();
                let values = points.flat_map(|(i, p)| p.iter().chain(curve.weights.map(|w| &w[i])));
                words[first..][..length]
                    .iter_mut()
                    .zip(values)
                    .for_each(|(word, x)| *word = *x as f32);
            }
        }
        self.control_points.upload(&self.context.queue, &words);
        self.upload_entries(entries, &path_ends)?;
        Ok(Input {
            placement,
            groups,
            dimension,
            buffer: None,
            storage: Storage::Texture,
            path_ends,
            wang_sum: Some(batch.wang_sum()),
            host_error: subdivision.as_ref().map_or(0.0, |pieces| pieces.error),
            budget: options.budget.map(|budget| budget.try_into().unwrap_or(usize::MAX)),
            parameters: false,
            max_vertices: options.max_vertices,
        })
    }

    /// Checks the layout of the caller's buffer, whose curves become one group.
    pub(super) fn adopt_buffer(
        &mut self,
        buffer: &wgpu::Buffer,
        layout: &CurveLayout,
        options: &FlattenOptions,
    ) -> Result<Input, Error> {
        let placement = Placement::of(options, layout.dimension, None)?;
        let &CurveLayout { curves, degree, dimension, rational, offset } = layout;
        check_point_count(degree.saturating_add(1))?;
        check_dimension(dimension)?;
        let shape = Shape { degree, dimension, rational };
        let end =
            (curves as u64).saturating_mul(shape.control_words() as u64 * 4).saturating_add(offset);
        let size = buffer.size().min(self.context.max_words as u64 * 4);
        if degree == 0 || !offset.is_multiple_of(4) {
            let problem = "needs a degree of 1 or more, and an offset that is a multiple of 4";
            return Err(Error::argument("layout", problem));
        } else if end > size {
            let problem = format!("reaches byte {end}, but only {size} can be bound");
            return Err(Error::argument("layout", problem));
        } else if !buffer.usage().contains(wgpu::BufferUsages::STORAGE) {
            return Err(Error::argument("buffer", "must have the usage STORAGE"));
        }
        // On 32 bits a buffer can hold more curves than the host can list.
        check_count(2.0 * curves as f64, u64::MAX)?;
        let mut groups = CurveGroups::default();
        if curves > 0 {
            groups.add(shape, curves);
            groups.arrange();
            groups.groups[0].params.control_start = (offset / 4) as u32;
        }
        let path_ends: Vec<_> = (1..=curves as u32).collect();
        let entries = (0..curves).map(|curve| placement.entry(curve, curve, true)).collect();
        self.upload_entries(entries, &path_ends)?;
        let aligned = offset.is_multiple_of(16) && shape.control_words().is_multiple_of(4);
        Ok(Input {
            placement,
            groups,
            dimension,
            buffer: Some((buffer.clone(), (size / 4) as usize)),
            storage: if aligned { Storage::AlignedBuffer } else { Storage::PackedBuffer },
            path_ends,
            wang_sum: None,
            host_error: 0.0,
            budget: options.budget.map(|budget| budget.try_into().unwrap_or(usize::MAX)),
            parameters: false,
            max_vertices: options.max_vertices,
        })
    }
}
