//! The kinds of curve that shaders are specialised for, and the constants of each stage's template.

use crate::geometry::CurveRef;
use crate::geometry::rounding::{
    OF_LOCAL_DIFFERENCE, OF_SECOND_DIFFERENCE, PASS_FRACTION, UNIT_F32, of_fixed_cut,
    of_fixed_part, of_fixed_vertex,
};
use crate::gpu::runtime::Source;
use crate::gpu::runtime::structs::WORKGROUP;
use crate::options::Strategy;
use crate::plan::curves::{DENSITY_FLOOR, Sampling};

/// Curves of one shape run the same code.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape {
    pub degree: usize,
    pub dimension: usize,
    pub rational: bool,
}

/// Where the control points of a frame are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Storage {
    Texture,
    /// The caller's buffer, in which each curve begins at a multiple of four words.
    AlignedBuffer,
    /// Any other buffer of the caller's.
    PackedBuffer,
}

/// Who gets the vertices that flattening makes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Target {
    /// The host reads them back, each followed by its t if `parameters` is set.
    Host { parameters: bool },
    /// They stay in the buffers of a `GpuFlattener`, whose tolerance is after an affine transform.
    Frame(Storage),
    /// Likewise, with a tolerance in pixels under a camera.
    Camera(Storage),
}

impl Target {
    /// `None` unless the target is a frame.
    pub fn storage(self) -> Option<Storage> {
        match self {
            Self::Host { .. } => None,
            Self::Frame(storage) | Self::Camera(storage) => Some(storage),
        }
    }

    /// The target of the stages that write no vertex, which need no variant for parameters.
    fn without_parameters(self) -> Self {
        if self.storage().is_some() { self } else { Self::Host { parameters: false } }
    }

    pub fn has_camera(self) -> bool {
        matches!(self, Self::Camera(_))
    }

    pub fn index_segments(self) -> Source {
        Source::new("curves/index_segments.wgsl").with("CAMERA", self.has_camera())
    }
}

/// What a stage over segments cuts and evaluates curves in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Arithmetic {
    Float = 0,
    Fixed = 1,
}

/// The entries of a density table that one invocation fills. With more, a workgroup's tables take so
/// much memory that fewer workgroups run at once. With fewer, more invocations read the same curve.
const RUN: usize = 8;

/// The most words of a frame's curve that are read into registers before they are needed.
const MAX_PRELOADED: usize = 48;

/// The most axes that fixed point takes.
const MAX_FIXED_AXES: usize = 3;

impl Shape {
    pub fn of(curve: CurveRef) -> Self {
        let rational = curve.weights.is_some();
        Self { degree: curve.degree(), dimension: curve.dimension, rational }
    }

    /// The words of a curve in `shaders/include/local_curves.wgsl`, with its padding.
    pub fn local_words(self) -> usize {
        (self.control_words() - self.dimension).next_multiple_of(4)
    }

    /// The words of a curve in `shaders/include/control_points.wgsl`, without padding.
    pub fn control_words(self) -> usize {
        (self.degree + 1) * (self.dimension + usize::from(self.rational))
    }

    /// The interpolations that one point takes.
    pub fn work(self) -> usize {
        (self.degree * (self.degree + 1) / 2).max(1) * (self.dimension + usize::from(self.rational))
    }

    /// The cells of the table that places a curve's segments. Lines and equal steps need none.
    pub fn cells(self, strategy: Strategy) -> usize {
        match (strategy, self.degree) {
            (Strategy::Fastest, _) | (_, ..=1) => 0,
            (_, 2..=3) => 64,
            _ => 128,
        }
    }

    /// The entries of the table of densities that segments are proposed from.
    pub fn entries(self) -> usize {
        let parabolic = self.degree <= 3 && !self.rational;
        if parabolic { 16 } else { (8 * self.degree).clamp(32, 128).next_power_of_two() }
    }

    /// The invocations that propose the segments of one curve.
    pub fn lanes(self, strategy: Strategy, target: Target) -> usize {
        if strategy == Strategy::Fastest { 1 } else { self.certified(target).entries() / RUN }
    }

    /// Whether the loops over coordinates are unrolled too. For a larger shape that takes seconds to
    /// compile, and runs no faster.
    fn is_small(self) -> bool {
        self.work() <= 1024
    }

    /// The arithmetic of each dispatch over the segments. Under a transform, `frame/localize.wgsl`
    /// chooses one for each curve.
    pub fn arithmetics(self, target: Target) -> &'static [Arithmetic] {
        match target {
            Target::Camera(_) => &[Arithmetic::Fixed],
            Target::Frame(_) if self.dimension <= MAX_FIXED_AXES => {
                &[Arithmetic::Float, Arithmetic::Fixed]
            }
            _ => &[Arithmetic::Float],
        }
    }

    /// The shape of the curves that the certificate is applied to: on the screen, under a camera.
    pub fn certified(self, target: Target) -> Self {
        if target.has_camera() { Self { dimension: 2, rational: true, ..self } } else { self }
    }

    /// The template at `path`, for curves of this shape whose vertices go to `target`.
    pub fn source(self, path: &'static str, target: Option<Target>) -> Source {
        self.source_with_local(self, path, target)
    }

    /// Like [`source`](Self::source), for a stage that makes curves of the shape `local` from them.
    fn source_with_local(self, local: Self, path: &'static str, target: Option<Target>) -> Source {
        let parameters = target == Some(Target::Host { parameters: true });
        let storage = target.and_then(Target::storage);
        let source = Source::new(path)
            .with("DEGREE", self.degree)
            .with("DIMENSION", local.dimension)
            .with("RATIONAL", local.rational)
            .with("SMALL", self.is_small() && local.is_small())
            .with("LOCAL_QUADS", self.local_words() / 4)
            .with("PARAMETERS", parameters)
            .with("PAIRED", self.dimension == 2 && !parameters)
            .with("FRAME", storage.is_some())
            .with("CAMERA", target.is_some_and(Target::has_camera))
            .with_real("PASS_FRACTION", PASS_FRACTION)
            .with_real("PART_ROUNDING", UNIT_F32 * of_fixed_part(local.rational));
        let Some(storage) = storage else { return source };
        let aligned = storage != Storage::PackedBuffer;
        let words = self.control_words().next_multiple_of(if aligned { 4 } else { 1 });
        source
            .with("AXES", self.dimension)
            .with("WEIGHTED", self.rational)
            .with("TEXTURE", storage == Storage::Texture)
            .with("ALIGNED", aligned)
            .with("CONTROL_WORDS", words)
            .with("CONTROL_QUADS", if aligned && words <= MAX_PRELOADED { words / 4 } else { 0 })
            // A step in fixed point is a dozen operations, so fewer are written out than in `f32`.
            .with("FIXED_UNROLLED", self.degree <= 7)
            .with_real("CUT_UNITS", of_fixed_cut(self.degree, self.rational))
            .with_real("VERTEX_UNITS", of_fixed_vertex(self.degree, self.rational))
    }

    pub fn evaluate(self, sampling: Sampling, orders: usize) -> Source {
        self.source("curves/evaluate.wgsl", None)
            .with("SHARED", matches!(sampling, Sampling::Shared(_)))
            .with("PAIRS", matches!(sampling, Sampling::Pairs(_)))
            .with("ORDERS", orders)
    }

    pub fn propose(self, strategy: Strategy, target: Target) -> Source {
        if strategy == Strategy::Fastest {
            // The shader's radius is about the chord's middle, and weights are less than 2.
            let rounding = OF_SECOND_DIFFERENCE * UNIT_F32 * if self.rational { 8.0 } else { 2.0 };
            return self
                .source("curves/propose_fastest.wgsl", Some(target.without_parameters()))
                .with_real("DIFFERENCE_ROUNDING", rounding)
                .with_real("LOCAL_ROUNDING", OF_LOCAL_DIFFERENCE * UNIT_F32);
        }
        let (local, camera) = (self.certified(target), target.has_camera());
        let path = if camera { "frame/propose_in_view.wgsl" } else { "curves/propose_fewest.wgsl" };
        let source = self.source_with_local(local, path, Some(target.without_parameters()));
        self.proposing(source.with("CELLS", self.cells(strategy)), target)
    }

    pub fn find_pieces(self, target: Target) -> Source {
        self.source_with_local(self.certified(target), "frame/find_pieces.wgsl", Some(target))
    }

    /// Adds the constants of `include/proposal.wgsl`.
    pub fn proposing(self, source: Source, target: Target) -> Source {
        let (local, lanes) = (self.certified(target), self.lanes(Strategy::Fewest, target));
        source
            .with("LANES", lanes)
            .with("TEAMS", WORKGROUP / lanes)
            .with("RUN", RUN)
            .with("HALVINGS", local.entries().ilog2() as usize)
            .with("TINY", local.control_words() <= 8)
            .with_real("DENSITY_FLOOR", DENSITY_FLOOR)
            // More than the CPU's: a failure costs a whole segment here, where that proposes again.
            .with_real("MARGIN", if self.degree <= 3 { 1.03 } else { 1.05 })
    }

    pub fn certify(self, target: Target, arithmetic: Arithmetic) -> Source {
        let (local, target) = (self.certified(target), target.without_parameters());
        let source = self.source_with_local(local, "curves/certify.wgsl", Some(target));
        self.over_segments(source, Strategy::Fewest, target, arithmetic)
    }

    pub fn count_vertices(self, target: Target) -> Source {
        let source = Source::new("curves/count_vertices.wgsl").with("LINES", self.degree < 2);
        source.with("FRAME", target.storage().is_some())
    }

    pub fn locate_vertices(self, storage: Storage) -> Source {
        self.source("frame/locate_vertices.wgsl", Some(Target::Frame(storage)))
    }

    pub fn emit(self, strategy: Strategy, target: Target, arithmetic: Arithmetic) -> Source {
        let source = self.source("curves/emit.wgsl", Some(target));
        self.over_segments(source, strategy, target, arithmetic)
    }

    /// Adds the constants of a stage that has an invocation for each proposed segment.
    pub fn over_segments(
        self,
        source: Source,
        strategy: Strategy,
        target: Target,
        arithmetic: Arithmetic,
    ) -> Source {
        source
            .with("CELLS", self.cells(strategy))
            .with("FIXED", arithmetic == Arithmetic::Fixed)
            .with("TRANSFORMED", matches!(target, Target::Frame(_)))
    }
}
