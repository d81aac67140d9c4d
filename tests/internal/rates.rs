//! How `Auto` goes by rates, on made-up machines, and the benchmark's own checks.

use std::time::Duration;

use pollster::FutureExt;
use wgpu::{AdapterInfo, DeviceType};

use super::engines::{cpu, gpu};
use crate::options::Workload;
use crate::options::rates::{Measurements, Series, Timing};
use crate::plan::Cost;
use crate::tessellator::auto::Auto;
use crate::tessellator::bench::SERIES;
use crate::tessellator::bench::jobs::{Job, Output};
use crate::{Choice, Rates, Tessellator, TessellatorOptions};

fn card() -> AdapterInfo {
    AdapterInfo {
        name: "Card".into(),
        ..AdapterInfo::new(DeviceType::DiscreteGpu, wgpu::Backend::Vulkan)
    }
}

/// On 4 threads the CPU takes 1 ns for each interpolation of a value, and 4 ns in the smallest job.
/// The card takes 1 ms and 10 ns for each value, and 0.5 s to start. A vertex is one value.
fn rates() -> Rates {
    let series = |degree: usize| {
        let each = (degree * (degree + 1) / 2) as u64;
        let timing = |values: u64| {
            let cpu_ns = each * values * if values == 1000 { 4 } else { 1 };
            Timing { vertices: values, values, cpu_ns, gpu_ns: 1_000_000 + 10 * values }
        };
        let timings = [1000, 10_000, 100_000, 1_000_000].map(timing).into();
        Series { workload: Workload::Fewest, degree, compile_ns: 300_000_000, timings }
    };
    let series = [3, 7].map(series).into();
    Rates(Measurements { open_ns: 200_000_000, series, ..Measurements::of(&card(), 4) })
}

fn cost(degree: usize, values: f64) -> Cost {
    let per_coordinate = (degree * (degree + 1) / 2) as f64;
    Cost { workload: Workload::Fewest, per_coordinate, work: per_coordinate * values, values }
}

fn unlisted() -> Vec<AdapterInfo> {
    panic!("the adapters were listed")
}

/// Whether `auto` wants a GPU for a job on 4 threads, on a machine with these `adapters`.
fn wants_gpu(auto: &mut Auto, cost: Cost, adapters: fn() -> Vec<AdapterInfo>) -> bool {
    auto.wants_gpu(Some(cost), || 4, None).unwrap_or_else(|| {
        auto.keep_rates_of(&adapters());
        auto.wants_gpu(Some(cost), || 4, None).expect("it asks for the adapters once")
    })
}

#[test]
fn a_forecast_follows_the_law_that_the_times_came_from() {
    for (degree, values, threads) in
        [(3, 1e4, 4), (5, 3e5, 4), (20, 7e5, 4), (7, 5e5, 2), (7, 5e5, 8)]
    {
        let cost = cost(degree, values);
        let found = rates().0.forecast(cost, threads).unwrap();
        let expected = [1e-9 * cost.work * 4.0 / threads as f64, 1e-3 + 1e-8 * values, 0.5];
        for (found, expected) in [found.cpu, found.gpu, found.start].into_iter().zip(expected) {
            assert!((found / expected - 1.0).abs() < 1e-12, "{found} for {expected}");
        }
    }
    assert_eq!(rates().0.forecast(Cost { workload: Workload::Mesh, ..cost(3, 1e5) }, 4), None);
}

#[test]
fn the_table_says_where_the_gpu_starts_to_pay() {
    // At degree 7, 28 n > 10⁶ + 10 n from 55,556 on. Past the largest job the card saves 17 ns a value,
    // which is its start at 29.4 million.
    let text = rates().to_string();
    let rows: Vec<Vec<_>> =
        text.lines().rev().take(2).map(|it| it.split_whitespace().collect()).collect();
    assert_eq!(rows[1], ["fewest", "3", "never", "never"]);
    assert_eq!(rows[0][..3], ["fewest", "7", "56000"]);
    assert!(["29000000", "30000000"].contains(&rows[0][3]), "{text}");
    let mut slow = rates();
    slow.0.series.pop();
    assert!(slow.to_string().contains("The GPU never pays"));
}

#[test]
fn a_small_job_lists_no_adapter_and_many_medium_ones_open_the_device() {
    let mut auto = Auto::new(vec![rates()]);
    assert!((0..1000).all(|_| !wants_gpu(&mut auto, cost(7, 1e3), unlisted)));
    assert_eq!(auto.choice(), Choice::Measured(&rates()));
    // Each would save 17 ms, and the start takes 500.
    let opening = (1..).find(|_| wants_gpu(&mut auto, cost(7, 1e6), || vec![card()]));
    assert_eq!(opening, Some(30));
}

#[test]
fn rates_of_another_adapter_or_driver_give_way_to_the_estimate() {
    let other = || vec![AdapterInfo { name: "Other".into(), ..card() }];
    let updated = || vec![AdapterInfo { driver: "newer".into(), ..card() }];
    for (adapters, outdated) in [(other as fn() -> _, 0), (updated, 1)] {
        let mut auto = Auto::new(vec![rates()]);
        assert!(!wants_gpu(&mut auto, cost(7, 1e8), adapters));
        assert_eq!((auto.choice(), auto.outdated.len()), (Choice::Estimate, outdated));
    }
}

#[test]
fn auto_takes_the_faster_back_end_for_each_job_that_was_measured() {
    let options = TessellatorOptions::default().with_threads(1);
    let mut rates = Rates::measure(&options, Duration::ZERO).unwrap();
    // As if the adapter were hardware that starts at once, and wins the middle size alone, by 1 %.
    (rates.0.software, rates.0.open_ns, rates.0.series[0].compile_ns) = (false, 1, 0);
    for (timing, percent) in rates.0.series[0].timings.iter_mut().zip([101, 99, 101]) {
        timing.gpu_ns = timing.cpu_ns * percent / 100;
    }
    let mut auto = Tessellator::with_options(&options.with_rates(rates.clone())).unwrap();
    for timing in &rates.0.series[0].timings {
        // The job is found by its number of vertices, which rises with that of its curves.
        let run = |count, it: &mut Tessellator| {
            Job::new(Workload::Fewest, 3, count)
                .unwrap()
                .run(it, &mut Output::default())
                .block_on()
                .unwrap() as u64
        };
        let count =
            Vec::from_iter(0..9999).partition_point(|&n| run(n, &mut cpu(1)) < timing.vertices);
        run(count, &mut auto);
        assert_eq!(auto.adapter().is_some(), timing.gpu_ns < timing.cpu_ns);
        assert_eq!(auto.choice(), Choice::Measured(&rates));
    }
}

#[test]
fn each_job_of_the_benchmark_is_of_its_workload_and_a_wrong_vertex_is_found() {
    for (workload, degree) in SERIES {
        // With rates, `Auto` finds the cost of every job.
        let options = TessellatorOptions::default().with_rates(rates());
        let (mut tessellator, mut output) =
            (Tessellator::with_options(&options).unwrap(), Output::default());
        let job = Job::new(workload, degree, 20).unwrap();
        job.run(&mut tessellator, &mut output).block_on().unwrap();
        let cost = tessellator.backends.last_cost.unwrap();
        assert_eq!(
            (cost.workload, cost.per_coordinate),
            (workload, self::cost(degree, 1.0).per_coordinate)
        );
        assert_eq!(job.check(&mut tessellator, &output).block_on().unwrap(), None);
        output.polylines.points_mut().iter_mut().skip(2).take(1).for_each(|x| *x += 1e-4);
        output.mesh.positions_mut().iter_mut().take(1).for_each(|point| point[2] += 1e-4);
        assert!(job.check(&mut tessellator, &output).block_on().unwrap().is_some(), "{workload:?}");
    }
}

#[test]
fn a_named_back_end_is_no_choice() {
    for mut tessellator in [cpu(1), gpu()] {
        Job::new(Workload::Tabled, 3, 1)
            .unwrap()
            .run(&mut tessellator, &mut Output::default())
            .block_on()
            .unwrap();
        assert_eq!(tessellator.choice(), Choice::Fixed);
    }
}
