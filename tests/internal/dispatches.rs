//! A large job fills a large card at any degree, in submissions of bounded work, and how it is cut up
//! changes no result.

use fastrand::Rng;

use super::camera::Camera;
use super::engines::{device, gpu};
use super::modes::{EMPTY_SHADERS, Planned, planned_by};
use super::oracle::{Bezier, batch_of};
use crate::gpu::curves::chunk::Chunk;
use crate::gpu::curves::slices::slice_size;
use crate::gpu::curves::stages::{FlattenStages, StageJob};
use crate::gpu::runtime::structs::WORKGROUP;
use crate::gpu::runtime::{Buffer, ChunkRunner, Context, DispatchList, MAX_WORK};
use crate::plan::curves::FlattenRequest;
use crate::{Batch, Error, FlattenOptions, Polyline, Polylines, Strategy, Tessellator};

/// Degree, dimension, and whether the curves are rational.
type Kind = (usize, usize, bool);

/// So many copies of a few random curves, each a path of its own.
fn copies(few: &[Bezier], count: usize) -> Batch {
    let (few, mut batch) = (batch_of(few), Batch::new(few[0].points[0].len()).unwrap());
    while batch.curve_count() < count {
        batch.append(&few).unwrap();
    }
    batch
}

fn random(seed: u64, count: usize, (degree, dimension, rational): Kind) -> Vec<Bezier> {
    let rng = &mut Rng::with_seed(seed);
    (0..count).map(|_| Bezier::random(rng, degree, dimension, rational)).collect()
}

fn request(batch: &Batch, strategy: Strategy) -> FlattenRequest<'_> {
    FlattenRequest { batch, tolerance: 0.25, asked: 0.25, strategy }
}

fn count(planned: &[Planned], shader: &str) -> usize {
    planned.iter().filter(|it| it.shader.contains(shader)).count()
}

/// Asserts 1,000 workgroups of each dispatch over curves, segments or vertices that the host sizes.
fn assert_full(planned: &[Planned], kind: Kind) {
    for dispatch in planned {
        let is_full = dispatch.workgroups.is_none_or(|workgroups| workgroups >= 1000);
        assert!(is_full || dispatch.shader == "scan.wgsl", "{kind:?}: {dispatch:?}");
        assert!(dispatch.work <= MAX_WORK, "{kind:?}: {dispatch:?}");
    }
}

/// Asserts that every copy has the bytes that its original gets in a small job.
fn assert_copies_alike(
    gpu: &mut Tessellator,
    few: &[Bezier],
    count: usize,
    strategy: Strategy,
) -> Vec<Planned> {
    let options = FlattenOptions::tolerance(0.25).with_strategy(strategy);
    let (originals, batch) = (gpu.flatten(&batch_of(few), &options).unwrap(), copies(few, count));
    let (all, planned) = planned_by(|| gpu.flatten(&batch, &options).unwrap());
    assert_eq!(all.len(), batch.path_count());
    for copy in all.iter() {
        let original = originals.get(copy.path % few.len()).unwrap();
        assert!(copy.points == original.points, "path {}", copy.path);
    }
    planned
}

#[test]
fn every_dispatch_of_a_large_job_has_1000_workgroups_at_any_degree() {
    EMPTY_SHADERS.set(true);
    let (device, queue) = device(Default::default());
    let context = &Context::new(&device, &queue).unwrap();
    let (limits, list) = (ChunkRunner::new(context).limits, &mut DispatchList::new(context));
    let (mut stages, output) = (FlattenStages::new(context), Buffer::storage(context, "vertices"));
    for kind in
        [(2, 2, true), (3, 2, false), (7, 3, false), (20, 2, true), (45, 3, true), (64, 2, false)]
    {
        let batch = copies(&random(91, 100, kind), 140_000);
        for strategy in [Strategy::Fewest, Strategy::Fastest] {
            let (mut curves, mut chunks) = (0..batch.curve_count(), 0);
            while !curves.is_empty() {
                let mut chunk =
                    Chunk::gather(&request(&batch, strategy), curves.clone(), limits, 99);
                (curves.start, chunks) = (chunk.curves.end, chunks + 1);
                stages.reserve(&chunk.groups, StageJob::of_host(strategy, false, 0)).unwrap();
                list.clear();
                let ((), planned) = planned_by(|| {
                    stages.add_segments(list, &[]).unwrap();
                    stages.add_counting(list, &[]).unwrap();
                });
                assert_full(&planned, kind);
                assert!(count(&planned, "propose") > 0 && count(&planned, "scan") == 4);
                // The dispatches over segments, for as many to a curve as the shaders might count.
                for each in [1, 2, 3, 77, 500] {
                    let sums = |each| (0..=chunk.groups.curves as u32).map(move |it| it * each);
                    (chunk.first_segments, chunk.offsets) =
                        (sums(each).collect(), sums(each - 1).collect());
                    let segments = chunk.groups.curves * each as usize;
                    let size = slice_size(segments, stages.groups[0].params.max_slice as usize, 1);
                    let last = (segments - 1) % size + 1;
                    assert!(last.div_ceil(WORKGROUP) >= 1000, "{kind:?}: {last} of {segments}");
                    for run in chunk.runs(limits.words / kind.1) {
                        list.clear();
                        let ranges = chunk.emitted(&run, 0..run.vertices);
                        let emit = || stages.add_host_emission(list, &output, &ranges).unwrap();
                        let ((), planned) = planned_by(emit);
                        assert_full(&planned, kind);
                        assert_eq!(planned.is_empty(), each == 1);
                    }
                }
            }
            assert_eq!(chunks, 2);
        }
    }
}

#[test]
fn every_dispatch_of_many_equal_steps_has_1000_workgroups_at_any_degree() {
    EMPTY_SHADERS.set(true);
    let mut gpu = gpu();
    for kind in [(3, 2, false), (20, 2, true), (64, 3, true)] {
        for (curves, steps) in [(70_000, 1), (1500, 999)] {
            let (batch, options) =
                (copies(&random(92, 50, kind), curves), FlattenOptions::segments(steps));
            let (_, planned) = planned_by(|| gpu.flatten(&batch, &options).unwrap());
            assert_full(&planned, kind);
            assert!(count(&planned, "evaluate") > 0);
        }
    }
}

#[test]
fn a_large_job_under_a_camera_has_full_dispatches_in_submissions_of_bounded_work() {
    let view = Camera::looking([0.0, 0.0, 1e5], [0.0; 3], 1.0).view();
    let (options, mut gpu) = (FlattenOptions::default().with_view(view), gpu());
    let (kind, few) = ((4, 3, false), random(97, 50, (4, 3, false)));
    let (originals, batch) =
        (gpu.flatten(&batch_of(&few), &options).unwrap(), copies(&few, 70_000));
    let mut paths = 0;
    let take = |chunk: &mut Polylines| {
        paths += chunk.len();
        let is_copy =
            |it: Polyline| it.points == originals.get(it.path % few.len()).unwrap().points;
        assert!(chunk.iter().all(is_copy));
        Ok::<_, Error>(())
    };
    let (done, planned) = planned_by(|| gpu.flatten_chunks(&batch, &options, take));
    assert_eq!((done, paths), (Ok(()), 70_000));
    assert_full(&planned, kind);
    assert!(planned.windows(2).any(|pair| pair[1].work < pair[0].work), "{planned:?}");
}

#[test]
fn the_next_chunk_is_queued_before_the_counts_of_the_first_are_used() {
    let kind = (2, 2, false);
    let few: Vec<_> = random(93, 20, kind).iter().map(|it| it.moved(0.1, 0.0)).collect();
    let planned = assert_copies_alike(&mut gpu(), &few, 200_000, Strategy::Fewest);
    assert_full(&planned, kind);
    let stages = planned
        .iter()
        .filter_map(|it| ["propose", "emit"].into_iter().find(|stage| it.shader.contains(stage)));
    assert_eq!(
        stages.collect::<Vec<_>>(),
        ["propose", "propose", "emit", "propose", "emit", "emit"]
    );
}

#[test]
fn a_chunk_that_takes_several_submissions_gives_the_same_bytes() {
    let planned =
        assert_copies_alike(&mut gpu(), &random(94, 10, (24, 3, true)), 2000, Strategy::Fewest);
    assert!(count(&planned, "propose") == 1 && count(&planned, "certify") > 1, "{planned:?}");
    assert!(planned.iter().all(|dispatch| dispatch.work <= MAX_WORK));
}

#[test]
fn chunks_that_turn_out_too_large_are_counted_again_and_give_the_same_bytes() {
    let limits = wgpu::Limits { max_compute_workgroups_per_dimension: 8, ..Default::default() };
    let (device, queue) = device(limits);
    let mut small = Tessellator::with_device(&device, &queue).unwrap();
    // The estimate of a curve's segments leaves out its weights.
    let few = random(96, 7, (2, 2, false)).into_iter().map(|it| it.weighted(&[1.0, 9.0, 1.0]));
    let planned = assert_copies_alike(&mut small, &few.collect::<Vec<_>>(), 700, Strategy::Fastest);
    assert!(count(&planned, "propose") > count(&planned, "emit"));
}

#[test]
fn the_shader_sizes_indirect_slices_as_the_host_sizes_direct_ones() {
    let (device, queue) = device(Default::default());
    let context = &Context::new(&device, &queue).unwrap();
    let (limits, list) = (ChunkRunner::new(context).limits, &mut DispatchList::new(context));
    let batch = copies(&random(95, 50, (3, 2, false)), 6000);
    let chunk = Chunk::gather(&request(&batch, Strategy::Fastest), 0..6000, limits, 99);
    let mut stages = FlattenStages::new(context);
    stages.reserve(&chunk.groups, StageJob::of_host(Strategy::Fastest, false, 0)).unwrap();
    let curves = (0..6000)
        .map(|index| (chunk.entries[index].as_ref().unwrap().0, batch.curve_ref(index), 4.0));
    stages.local_curves.upload(&chunk.groups.local_curves(curves)).unwrap();
    for most in [60_000, 70_000, 150_000, 1_000_000] {
        let params = &mut stages.groups[0].params;
        (params.slices, params.max_slice) = (3, most as u32);
        list.clear();
        stages.add_clearing(list);
        stages.add_segments(list, &[]).unwrap();
        list.upload().unwrap();
        let mut encoder = context.encoder();
        list.record(&mut encoder, None);
        queue.submit([encoder.finish()]);
        let header: Vec<u32> = pollster::block_on(context.download(&stages.dispatches, 5)).unwrap();
        let (segments, size) = (header[1] as usize, header[4] as usize);
        assert!((150_000..180_000).contains(&segments), "{segments}");
        assert_eq!(size, slice_size(segments, most, 1));
    }
}
