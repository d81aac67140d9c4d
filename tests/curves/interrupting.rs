//! Stopping a job on an `InterruptiblePool`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use casteljau::{
    Backend, Batch, Error, EvaluateOptions, FlattenOptions, InterruptiblePool, MeshOptions,
    Parameters, Patch, SurfaceBatch, Tessellator, TessellatorOptions,
};

fn cubics() -> Batch {
    let (mut rng, mut batch) = (fastrand::Rng::with_seed(16), Batch::new(2).unwrap());
    batch.push_array(3, &Vec::from_iter((0..8 * 3000).map(|_| rng.f64()))).unwrap();
    batch
}

/// Does `job` over and over, so that only a checkpoint within it can end the run in time.
#[track_caller]
fn assert_stops(pool: &mut InterruptiblePool, mut job: impl FnMut() + Send) {
    let deadline = Instant::now() + Duration::from_secs(60);
    let repeat = || {
        while Instant::now() < deadline {
            job();
        }
    };
    assert_eq!(pool.run(repeat, || true), Err(Error::Interrupted));
    assert!(Instant::now() < deadline, "it passed no checkpoint");
}

#[test]
fn each_kind_of_job_stops_and_the_tessellator_takes_the_next() {
    let (batch, flattening) = (cubics(), FlattenOptions::tolerance(1e-3));
    let saddle = Patch::new([2, 2], &[[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]]).unwrap();
    let surfaces = SurfaceBatch::from_iter([saddle]);
    let steps = EvaluateOptions::new(Parameters::Segments(20));
    for (backend, threads) in [(Backend::Cpu, 1), (Backend::Cpu, 3), (Backend::Gpu, 2)] {
        let pool = &mut InterruptiblePool::with_threads(threads).unwrap();
        let options = TessellatorOptions::default().with_backend(backend);
        let mut it = Tessellator::with_options(&options).unwrap();
        let expected = pool.run(|| it.flatten(&batch, &flattening), || false).unwrap().unwrap();
        assert_stops(pool, || drop(it.evaluate(&batch, &steps).unwrap()));
        assert_stops(pool, || drop(it.nearest(&batch, &[[0.5, 0.5]]).unwrap()));
        assert_stops(pool, || drop(it.mesh(&surfaces, &MeshOptions::tolerance(1e-4)).unwrap()));
        assert_stops(pool, || drop(it.flatten(&batch, &flattening).unwrap()));
        let again = pool.run(|| it.flatten(&batch, &flattening), || false).unwrap().unwrap();
        assert!(again.iter().eq(expected.iter()), "{backend:?} on {threads} threads");
    }
}

#[test]
fn an_interrupt_leaves_the_jobs_of_other_pools_alone() {
    let [mut stopped, mut other] = [1, 1].map(|n| InterruptiblePool::with_threads(n).unwrap());
    let (batch, is_asked) = (cubics(), AtomicBool::new(false));
    let lengths = || Tessellator::new().unwrap().lengths(&batch).unwrap().len();
    // The first pool waits for its job, and so stays interrupted, while the second does one.
    let job = || {
        while !is_asked.load(Relaxed) {
            std::thread::yield_now();
        }
        assert_eq!(other.run(lengths, || false), Ok(3000));
    };
    let interrupt = || {
        is_asked.store(true, Relaxed);
        true
    };
    assert_eq!(stopped.run(job, interrupt), Err(Error::Interrupted));
}

#[test]
fn a_panic_of_the_job_reaches_the_caller_and_the_pool_goes_on() {
    let mut pool = InterruptiblePool::new().unwrap();
    let panic = catch_unwind(AssertUnwindSafe(|| pool.run(|| panic!("the job's own"), || false)));
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"the job's own"));
    assert_eq!(pool.run(|| 7, || false), Ok(7));
    assert!(InterruptiblePool::with_threads(0).unwrap_err().to_string().contains("1 to 1024"));
}
