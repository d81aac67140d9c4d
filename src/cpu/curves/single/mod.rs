//! Plans curves in single precision, many at a time, where `f32` can prove the tolerance. What it
//! leaves unplanned goes to the general planner, which takes one curve at a time in `f64`.

mod density;
mod group;
mod limit;
mod planner;

pub(super) use limit::count_equal_steps;
pub(crate) use planner::Planner;

/// The most `f32` lanes that any vector has.
pub(super) const MAX_LANES: usize = 16;
