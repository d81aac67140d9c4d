//! A shortcut for a short job, such as one glyph, where planning would take as long as flattening.
//!
//! It does just what a [`Job`](crate::plan::curves::Job) would on the CPU, or else returns `false`,
//! and leaves it to that to say what is wrong.

use super::backends::{Backends, Processor};
use crate::cpu::curves::plane::real::SimdScalar;
use crate::geometry::scalar::sealed::{Typed, TypedPolylines};
use crate::geometry::{Batch, ErrorBounds, Polylines};
use crate::gpu::runtime::check_may_wait;
use crate::options::{Backend, FlattenOptions};
use crate::plan::curves::{Output, short_request};

impl Backends {
    /// Flattens a batch into `polylines`, if that is a short job. Otherwise they hold anything.
    ///
    /// It is not generic, so that the kernels are compiled with this crate and not with each caller.
    #[inline(never)]
    pub fn try_short_job(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
        polylines: TypedPolylines,
    ) -> bool {
        match polylines {
            Typed::F32(it) => self.try_short(batch, options, it),
            Typed::F64(it) => self.try_short(batch, options, it),
        }
    }

    fn try_short<T: SimdScalar>(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
        polylines: &mut Polylines<T>,
    ) -> bool {
        let on_cpu = match self.policy {
            Backend::Auto => check_may_wait().is_ok() && self.auto.has_no_rates(),
            policy => policy == Backend::Cpu,
        };
        let Some(request) = short_request::<T>(batch, options).filter(|_| on_cpu) else {
            return false;
        };
        polylines.reset(batch.dimension(), 0, options);
        polylines.error_bounds =
            ErrorBounds { unit: T::UNIT, tolerance: Some(request.asked), ..Default::default() };
        let mut output = Output::new(polylines, 0, options.max_vertices);
        if !self.cpu.try_one_block(&request, &mut output) {
            return false;
        }
        output.finish(batch.closed_flags());
        self.last = Processor::Cpu;
        if self.policy == Backend::Auto {
            self.auto.note_estimate();
        }
        true
    }
}
