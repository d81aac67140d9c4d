//! Flattens and evaluates curves: the steps that are the same on both back ends.

use std::ops::Range;

use super::backends::{Backends, Engine, Processor};
use super::frenet::fill_zero_tangents;
use super::started::{Started, Unfinished};
use crate::cpu::curves::plane::real::SimdScalar;
use crate::error::{Error, try_grow};
use crate::geometry::rounding::UNIT_F32;
use crate::geometry::scalar::sealed::{Typed, TypedPolylines, TypedSamples};
use crate::geometry::{Batch, Polylines, Samples, Scalar};
use crate::options::{EvaluateOptions, Parameters, Workload};
use crate::plan::curves::{
    FlattenRequest, Jets, Job, Output, Sampling, Schedule, Task, VertexSlice,
};
use crate::plan::{Cost, check_range};

impl Backends {
    /// Plans a flattening job for a result of type `T`.
    #[inline]
    pub fn plan_curves<T: Scalar>(&mut self, job: &mut Job) -> Result<(), Error> {
        let exceeds =
            |request: &FlattenRequest, limit| self.cpu.exceeds_segment_limit(request, limit);
        let may_gain =
            |cost| self.auto.may_want_gpu(cost, || self.cpu.host.threads(), self.adapter());
        job.plan::<T>(&self.cpu.host, self.policy, exceeds, may_gain)
    }

    /// Flattens some paths of a job that has `made` vertices so far, into a result that was just
    /// [reset](Polylines::reset).
    pub fn flatten<'a>(
        &'a mut self,
        job: &'a Job,
        processor: Processor,
        paths: Range<usize>,
        made: usize,
        polylines: TypedPolylines<'a>,
    ) -> Started<'a> {
        match polylines {
            Typed::F32(it) => {
                Started::on(processor, self.fill_polylines(job, processor, paths, made, it))
            }
            Typed::F64(it) => {
                Started::on(processor, self.fill_polylines(job, processor, paths, made, it))
            }
        }
    }

    async fn fill_polylines<T: SimdScalar>(
        &mut self,
        job: &Job<'_>,
        processor: Processor,
        paths: Range<usize>,
        made: usize,
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        let unfinished = Unfinished::new(polylines, Polylines::clear);
        while let Err(error) =
            self.engine(processor).flatten(job, paths.clone(), made, unfinished.result).await
        {
            self.fall_back(error)?;
            unfinished.result.clear();
        }
        unfinished.keep();
        Ok(())
    }

    pub async fn evaluate<T: Scalar>(
        &mut self,
        batch: &Batch,
        options: &EvaluateOptions<'_>,
        samples: &mut Samples<T>,
    ) -> Result<(), Error> {
        (samples.count, samples.dimension) = (0, batch.dimension());
        samples.derivatives = options.derivatives;
        check_range::<T>(batch.stats().max_coordinate())?;
        let mut pairs = Vec::new();
        let schedule =
            Schedule::of_parameters(batch, options.parameters, options.max_vertices, &mut pairs)?;
        let tabled = !options.derivatives && schedule.suits_tables();
        let workload = if tabled { Workload::Tabled } else { Workload::Evaluate };
        let orders = if options.derivatives { 3.0 } else { 1.0 };
        let cost = Cost::of_curves(batch, schedule.len() as f64, workload, orders);
        let processor = self.choose(Some(cost)).await?;
        self.start_evaluating(&schedule, processor, options, T::samples(samples)).await
    }

    pub fn evaluate_into_slice<T: Scalar>(
        &mut self,
        batch: &Batch,
        options: &EvaluateOptions,
        coordinates: &mut [T],
    ) -> Result<(), Error> {
        if options.derivatives {
            return Err(Error::argument(
                "derivatives",
                "do not fit one slice; use `evaluate_into`",
            ));
        }
        check_range::<T>(batch.stats().max_coordinate())?;
        let (mut pairs, limit) = (Vec::new(), options.max_vertices);
        let schedule = Schedule::of_parameters(batch, options.parameters, limit, &mut pairs)?;
        let (room, count, dimension) = (coordinates.len(), schedule.len(), batch.dimension());
        if count.checked_mul(dimension) != Some(room) {
            let problem = format!("has room for {room}, and the result has {count} × {dimension}");
            return Err(Error::argument("coordinates", problem));
        }
        let typed = match size_of::<T>() == size_of::<f32>() {
            true => Typed::F32(bytemuck::cast_slice_mut(coordinates)),
            false => Typed::F64(bytemuck::cast_slice_mut(coordinates)),
        };
        self.evaluate_on_cpu(&schedule, typed);
        Ok(())
    }

    fn evaluate_on_cpu(&mut self, schedule: &Schedule, coordinates: Typed<&mut [f32], &mut [f64]>) {
        self.auto.skip();
        let cpu = self.engine(Processor::Cpu).cpu;
        match coordinates {
            Typed::F32(points) => cpu.evaluate(schedule, [points, &mut [], &mut []]),
            Typed::F64(points) => cpu.evaluate(schedule, [points, &mut [], &mut []]),
        }
    }

    fn start_evaluating<'a>(
        &'a mut self,
        schedule: &'a Schedule,
        processor: Processor,
        options: &'a EvaluateOptions,
        samples: TypedSamples<'a>,
    ) -> Started<'a> {
        match samples {
            Typed::F32(it) => {
                Started::on(processor, self.fill_samples(schedule, processor, options, it))
            }
            Typed::F64(it) => {
                Started::on(processor, self.fill_samples(schedule, processor, options, it))
            }
        }
    }

    /// Fills `samples`, which count as empty until the end.
    async fn fill_samples<T: SimdScalar>(
        &mut self,
        schedule: &Schedule<'_>,
        processor: Processor,
        options: &EvaluateOptions<'_>,
        samples: &mut Samples<T>,
    ) -> Result<(), Error> {
        let (count, orders) = (schedule.len(), if options.derivatives { 3 } else { 1 });
        let (length, mut jets) = (count * samples.dimension, Jets::<T>::default());
        for (jet, values) in jets.iter_mut().zip(&mut samples.values[..orders]) {
            try_grow(values, length)?;
            *jet = &mut values[..length];
        }
        let unit = loop {
            let mut engine = self.engine(processor);
            match engine.evaluate(schedule, jets.each_mut().map(|jet| &mut **jet)).await {
                Ok(()) => break engine.unit::<T>(),
                Err(error) => self.fall_back(error)?,
            }
        };
        if let (true, Parameters::PathShared(_) | Parameters::PathPairs(_)) =
            (options.derivatives, options.parameters)
        {
            let [_, first, second] = &mut samples.values;
            schedule.differentiate_by_path([first, second]);
        }
        (samples.count, samples.unit) = (count, Some(unit));
        Ok(())
    }
}

impl Engine<'_> {
    /// The unit roundoff of the vertices that it makes for a result of type `T`.
    fn unit<T: Scalar>(&self) -> f64 {
        if self.gpu.is_some() { UNIT_F32 } else { T::UNIT }
    }

    pub(super) async fn evaluate<T: SimdScalar>(
        &mut self,
        schedule: &Schedule<'_>,
        jets: Jets<'_, T>,
    ) -> Result<(), Error> {
        match &mut self.gpu {
            Some(gpu) => Box::pin(gpu.evaluate(self.cpu, schedule, jets)).await?,
            None => self.cpu.evaluate(schedule, jets),
        }
        Ok(())
    }

    /// Writes these paths of the job into an empty result.
    async fn flatten<T: SimdScalar>(
        &mut self,
        job: &Job<'_>,
        paths: Range<usize>,
        made: usize,
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        polylines.error_bounds = job.bounds(self.unit::<T>());
        let mut output = Output::new(polylines, made, job.options.max_vertices);
        self.write_positions(job, paths.clone(), &mut output).await?;
        output.finish(&job.batch.closed_flags()[paths]);
        if polylines.curve_parameters.is_none() {
            return Ok(());
        }
        self.write_attributes(job, polylines).await
    }

    async fn write_positions<T: SimdScalar>(
        &mut self,
        job: &Job<'_>,
        paths: Range<usize>,
        output: &mut Output<'_, T>,
    ) -> Result<(), Error> {
        let batch = job.pieces();
        let curves = batch.first_curve(paths.start)..batch.first_curve(paths.end);
        match (job.task, &mut self.gpu) {
            (Task::Tolerance(left), Some(gpu)) => {
                Box::pin(gpu.flatten(&self.cpu.host, &job.request(left), curves, output)).await
            }
            (Task::Tolerance(left), None) => self.cpu.flatten(&job.request(left), paths, output),
            (Task::Segments(steps), _) => {
                let vertices = curves.len() * steps + paths.len();
                if batch.has_single_curve_paths() {
                    output.begin_polylines((0..paths.len()).map(|path| path * (steps + 1)));
                } else {
                    let firsts = batch.path_records()[paths].iter().map(|path| path.first_curve);
                    let start = |(path, first)| (first as usize - curves.start) * steps + path;
                    output.begin_polylines(firsts.enumerate().map(start));
                }
                let schedule = Schedule { batch, curves, sampling: Sampling::JoinedSteps(steps) };
                let VertexSlice { points, parameters, .. } = output.extend(vertices)?;
                parameters
                    .iter_mut()
                    .zip(schedule.parameters(0..vertices))
                    .for_each(|(p, at)| *p = at);
                self.evaluate(&schedule, [points, &mut [], &mut []]).await
            }
            (Task::Spacing(_), _) => {
                let mut offsets = vec![0];
                for (index, path) in paths.clone().enumerate() {
                    offsets.push(offsets[index] + job.vertices(path) as usize);
                }
                output.begin_polylines(offsets[..paths.len()].iter().copied());
                let (vertices, mut scratch) = (offsets[paths.len()], Vec::new());
                let VertexSlice { points, mut parameters, .. } = output.extend(vertices)?;
                if parameters.is_empty() {
                    try_grow(&mut scratch, vertices)?;
                    parameters = &mut scratch;
                }
                self.cpu.host.space_by_arc_length(
                    batch,
                    &job.lengths,
                    paths.start,
                    &offsets,
                    parameters,
                );
                self.evaluate(&Schedule::of_pairs(batch, parameters), [points, &mut [], &mut []])
                    .await
            }
        }
    }

    /// Fills in the parameters, tangents and curvature, as far as they were asked for.
    async fn write_attributes<T: SimdScalar>(
        &mut self,
        job: &Job<'_>,
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        let (count, dimension) = (polylines.vertex_count(), polylines.dimension);
        let Some(on_curves) = &mut polylines.curve_parameters else { return Ok(()) };
        let on_curves = &mut on_curves[..count];
        if let Some(subdivision) = &job.subdivision {
            on_curves.iter_mut().for_each(|at| *at = subdivision.origin_of(*at));
        }
        if let Some(parameters) = &mut polylines.parameters {
            try_grow(parameters, count)?;
            for (path, ends) in (polylines.first_path..).zip(polylines.offsets.windows(2)) {
                let (first, knots) = (job.batch.first_curve(path), job.batch.path_knots(path));
                for (parameter, at) in
                    parameters[ends[0]..ends[1]].iter_mut().zip(&on_curves[ends[0]..])
                {
                    let index = at.curve - first;
                    *parameter = match knots.map(|knots| (knots[index], knots[index + 1])) {
                        Some((_, to)) if at.s == 0.0 => to,
                        Some((from, to)) => (from + at.t * (to - from)).min(to),
                        None => index as f64 + at.t,
                    };
                }
            }
        }
        let wanted = [polylines.tangents.as_mut(), polylines.curvature.as_mut()];
        let any_zero = self.add_tangents_and_curvature(job.batch, on_curves, wanted).await?;
        if let Some(tangents) = polylines.tangents.as_mut().filter(|_| any_zero) {
            for ends in polylines.offsets.windows(2) {
                fill_zero_tangents(
                    &mut tangents[ends[0] * dimension..ends[1] * dimension],
                    dimension,
                );
            }
        }
        Ok(())
    }
}
