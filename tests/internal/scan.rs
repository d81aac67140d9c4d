//! The prefix sum on the GPU equals one that is added up value by value.

use fastrand::Rng;

use super::engines::device;
use super::modes::{RUBBISH, planned_by};
use crate::gpu::runtime::{Buffer, Context, DispatchList, scan};

const SATURATED: u64 = 0x7fff_ffff;

fn assert_scans(context: &Context, list: &mut DispatchList, values: &[u32]) {
    let mut buffer = Buffer::storage(context, "values");
    RUBBISH.set(true);
    buffer.reserve(scan::words(values.len())).unwrap();
    RUBBISH.set(false);
    buffer.upload(values).unwrap();
    list.clear();
    let ((), planned) = planned_by(|| scan::add(list, &buffer, values.len()).unwrap());
    assert_eq!(planned.len(), if values.len() < 1024 { 1 } else { 2 });
    list.upload().unwrap();
    let mut encoder = context.encoder();
    list.record(&mut encoder, None);
    context.queue.submit([encoder.finish()]);
    let mut expected = 0;
    for (index, sum) in pollster::block_on(context.download::<u32>(&buffer, values.len() + 1))
        .unwrap()
        .iter()
        .enumerate()
    {
        assert_eq!(u64::from(*sum), SATURATED.min(expected), "{index} of {}", values.len());
        expected += values.get(index).map_or(0, |value| u64::from(*value));
    }
}

#[test]
fn any_number_of_values_is_scanned_in_at_most_two_dispatches_and_never_wraps_around() {
    let rng = &mut Rng::with_seed(90);
    for most_workgroups in [65_535, 3] {
        let limits = wgpu::Limits {
            max_compute_workgroups_per_dimension: most_workgroups,
            ..Default::default()
        };
        let (device, queue) = device(limits);
        let context = Context::new(&device, &queue).unwrap();
        let list = &mut DispatchList::new(&context);
        for count in [0, 1, 15, 16, 17, 1023, 1024, 1025, 3071, 3072, 70_001, 600_000] {
            // The larger values reach the limit about halfway.
            for most in [100, u32::MAX / (count / 2).max(1)] {
                let values: Vec<u32> = (0..count).map(|_| rng.u32(..=most)).collect();
                assert_scans(&context, list, &values);
            }
        }
    }
}
