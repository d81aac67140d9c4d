//! The constants that the templates in `shaders/tiles/` are expanded with, and the arithmetic that
//! each stage takes for a tile or a vertex.

use super::fixed::{FIXED_RANGE, tangent_noise};
use crate::geometry::rounding::{PASS_FRACTION, UNIT_F32, of_fixed_patch, of_tile};
use crate::geometry::surfaces::rounding::INTERIOR_UV;
use crate::gpu::runtime::structs::WORKGROUP;
use crate::gpu::runtime::{FIXED_COST, Source};
use crate::gpu::surfaces::tasks::PatchShape;

/// The loops over a net, or over the recurrence on a border, are unrolled up to these many points. A
/// larger shader takes seconds to compile.
const SMALL_NET: usize = 25;
const SMALL_LINE: usize = 6;

/// What the shaders of a scene depend on, apart from the shapes of its patches.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Variant {
    /// Whether the control points are in the caller's buffer, and whether they have weights there.
    pub from_buffer: bool,
    pub weights: bool,
    /// Whether some side has several spans.
    pub partial: bool,
    /// The most control points of a seam's curve, and at least one.
    pub seam_points: usize,
}

impl Variant {
    fn reading(self, path: &'static str) -> Source {
        Source::new(path).with("FROM_BUFFER", self.from_buffer).with("WEIGHTS", self.weights)
    }

    pub fn cull(self, shape: PatchShape) -> Source {
        let points = if self.from_buffer { shape.points() } else { 0 };
        self.reading("tiles/cull.wgsl").with("POINTS", points)
    }

    pub fn count(self) -> Source {
        Source::new("tiles/count.wgsl").with("PARTIAL", self.partial).with("PLACE", false)
    }

    pub fn stitch(self) -> Source {
        Source::new("tiles/stitch.wgsl").with("PARTIAL", self.partial).with("PLACE", true)
    }

    pub fn weld(self) -> Source {
        let source = self.reading("tiles/weld.wgsl").with("MOST_POINTS", self.seam_points);
        source.with("SMALL", self.seam_points <= SMALL_LINE)
    }

    pub fn evaluate(self, shape: PatchShape) -> Source {
        shape
            .stage("tiles/evaluate.wgsl", shape.points() <= SMALL_NET)
            .with("FROM_BUFFER", self.from_buffer)
            .with("RATIONAL", shape.rational)
            .with_real("CALLER_NOISE", tangent_noise(32.0 * UNIT_F32 * FIXED_RANGE, shape.degrees))
            .with_real("INTERIOR_U", INTERIOR_UV[0])
            .with_real("INTERIOR_V", INTERIOR_UV[1])
    }

    /// The interpolations that welding one vertex takes.
    pub fn weld_work(self) -> usize {
        FIXED_COST * 2 * self.seam_points * (self.seam_points + 3)
    }
}

pub(crate) fn queue(roots: bool) -> Source {
    Source::new("tiles/queue.wgsl").with("ROOTS", roots)
}

impl PatchShape {
    pub fn points(self) -> usize {
        (self.degrees[0] + 1) * (self.degrees[1] + 1)
    }

    fn most(self) -> usize {
        self.degrees[0].max(self.degrees[1])
    }

    fn stage(self, path: &'static str, small: bool) -> Source {
        Source::new(path)
            .with("DEGREE_U", self.degrees[0])
            .with("DEGREE_V", self.degrees[1])
            .with("MOST", self.most())
            .with("POINTS", self.points())
            .with("SMALL", small && self.most() < SMALL_LINE)
    }

    /// How many invocations cut one tile.
    pub fn lanes(self) -> usize {
        (self.most() + 1).min(WORKGROUP)
    }

    pub fn cut(self) -> Source {
        self.stage("tiles/cut.wgsl", true).with("LANES", self.lanes())
    }

    pub fn measure(self) -> Source {
        let fixed = of_fixed_patch(self.degrees, self.rational) * 3f64.sqrt();
        self.stage("tiles/measure.wgsl", self.points() <= SMALL_NET)
            .with("RATIONAL", self.rational)
            .with_real("FIXED_ERROR", fixed)
            .with_real("TILE_ROUNDING", of_tile(self.rational) * UNIT_F32)
            .with_real("PASS_FRACTION", PASS_FRACTION)
    }

    /// The interpolations that cutting or measuring one tile takes, whichever is more.
    pub fn tile_work(self) -> usize {
        let cut = FIXED_COST * 4 * self.points() * (self.degrees[0] + self.degrees[1]);
        cut.max(if self.rational { 512 } else { 128 } * self.points())
    }

    /// The interpolations that one vertex takes.
    pub fn vertex_work(self) -> usize {
        FIXED_COST * (6 * self.points() + self.most() * (self.most() + 1))
    }
}
