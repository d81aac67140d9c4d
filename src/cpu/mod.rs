//! The CPU back end: SIMD instructions chosen at run time, and threads.

pub(crate) mod curves;
mod surfaces;

use crate::error::Error;
use crate::plan::Host;
use curves::basis::BasisTables;
use curves::block::BlockPlan;

/// The host's threads, and the scratch memory that the back end keeps from job to job.
pub(crate) struct Cpu {
    pub host: Host,
    /// For each thread, the plans of the blocks that it is flattening.
    plans: Vec<Vec<BlockPlan>>,
    tables: BasisTables,
}

impl Cpu {
    pub fn new(threads: Option<usize>) -> Result<Self, Error> {
        Ok(Self { host: Host::new(threads)?, plans: Vec::new(), tables: BasisTables::default() })
    }

    /// Overwrites the scratch memory and keeps its lengths, so that a test can show that no job
    /// depends on what an earlier one left.
    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        self.plans.iter_mut().flatten().for_each(BlockPlan::fill_with_rubbish);
        let BasisTables { general, plane_f32, plane_f64, ends } = &mut self.tables;
        ends.iter_mut().for_each(|end| end.sample = usize::MAX);
        general.iter_mut().flatten().flatten().for_each(|row| row.0.fill(f64::NAN));
        plane_f32.iter_mut().flatten().flatten().for_each(|block| block.0.fill([f32::NAN; _]));
        plane_f64.iter_mut().flatten().flatten().for_each(|block| block.0.fill([f64::NAN; _]));
    }
}
