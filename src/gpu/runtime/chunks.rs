//! The loop that takes a job of any size through the device, one step after another.
//!
//! Before the host waits for a step, it submits the next. So the device has work while the host
//! unpacks one step's results and lists the dispatches of another.

use super::readback::{Readback, Readout};
use super::{Buffer, Context, DispatchList, lost};
use crate::error::Error;
use crate::interrupt::checkpoint;

/// The most interpolations in one submission of a job, and in one dispatch of a frame.
pub(crate) const MAX_WORK: usize = 1 << 30;

/// An interpolation in fixed point counts as this many in `f32`.
pub(crate) const FIXED_COST: usize = 4;

/// The most that one chunk of a job may take.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ChunkLimits {
    /// In a buffer that is read back.
    pub words: usize,
    /// In a buffer of curves, or of what the stages keep for each. It holds two full dispatches of
    /// rational space curves of the highest degree.
    pub input_words: usize,
    pub invocations: usize,
    /// Interpolations. A long submission loses the device on Windows and macOS.
    pub work: usize,
}

/// A step that is ready to be submitted, and the results that it is to read back.
pub(crate) type Submission<Step> = (Step, Vec<Readout>);

/// A job that is done in steps, each of which has results to read back. A step is one submission, or
/// several if its list has been [told of more work](DispatchList::expect_work) than one may do.
pub(crate) trait ChunkedJob {
    /// What the job needs to know to unpack a submission's results.
    type Step;

    /// Uploads the next step's inputs and adds its dispatches to the empty `list`. `None` says that
    /// there is no further step, or none until the step in flight has finished.
    fn next(&mut self, list: &mut DispatchList) -> Result<Option<Submission<Self::Step>>, Error>;

    /// Takes the words that a step read back. Steps finish in the order in which they began.
    fn finish(&mut self, step: Self::Step, words: &[u32]) -> Result<(), Error>;
}

pub(crate) struct ChunkRunner {
    pub limits: ChunkLimits,
    pub context: Context,
    list: DispatchList,
    /// Staging buffers that are not in use.
    staging: Vec<Buffer>,
    /// Some drivers report work that they gave up as done. So each step ends by copying its
    /// serial number from `marker`, and that must arrive too.
    marker: Buffer,
    serial: u32,
}

impl ChunkRunner {
    pub fn new(context: &Context) -> Self {
        // A staging buffer holds a chunk's words, the status words and the serial number.
        let [words, input_words] = [1 << 22, 1 << 25].map(|most| (context.max_words - 8).min(most));
        let invocations = context.max_invocations();
        let limits = ChunkLimits { words, input_words, invocations, work: MAX_WORK };
        let (list, marker) = (DispatchList::new(context), Buffer::storage(context, "markers"));
        Self { limits, context: context.clone(), list, staging: Vec::new(), marker, serial: 0 }
    }

    pub async fn run(&mut self, mut job: impl ChunkedJob) -> Result<(), Error> {
        let (context, mut in_flight) = (self.context.clone(), None);
        loop {
            checkpoint();
            let next = context.catch(|| {
                self.list.clear();
                let Some((step, results)) = job.next(&mut self.list)? else { return Ok(None) };
                Ok(Some((step, self.submit(results)?, self.serial)))
            })?;
            match std::mem::replace(&mut in_flight, next) {
                Some((step, (earlier, readback), serial)) => {
                    // One at a time, so that the limit on waiting holds for each.
                    for submission in earlier.into_iter().chain([readback.submission.clone()]) {
                        context.wait(Some(submission)).await?;
                    }
                    let read = readback.read(|words| match words.split_last() {
                        Some((&marker, words)) if marker == serial => job.finish(step, words),
                        _ => Err(lost()),
                    });
                    self.staging.push(read.await?.1);
                }
                None if in_flight.is_none() => return Ok(()),
                None => {}
            }
        }
    }

    /// Submits the list. The last submission reads the results back, and the earlier ones come first.
    fn submit(
        &mut self,
        mut results: Vec<Readout>,
    ) -> Result<(Vec<wgpu::SubmissionIndex>, Readback), Error> {
        self.serial = self.serial.wrapping_add(1).max(1);
        self.marker.upload(&[self.serial])?;
        results.push((self.marker.raw.clone(), 1));
        self.list.upload()?;
        let (earlier, encoder) = self.list.submit_in_parts();
        Ok((earlier, Readback::submit(&self.context, encoder, &results, self.staging.pop())?))
    }
}
