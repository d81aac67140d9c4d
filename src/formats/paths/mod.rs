//! Clips, dashes and joins paths before they are flattened, and fills them afterwards.
//!
//! What comes out of the first three is made of exact parts of the curves that went in, so every way of flattening,
//! with its proof, applies to it as to any other batch.

mod clip;
mod dash;
mod fill;
mod join;
mod prism;

pub(super) use clip::{Area, Clip, Clipper, FillRule, Rect};
pub(super) use dash::{DashPattern, Ruler};
pub use fill::FillOptions;
pub(super) use fill::Filling;
pub use join::Joined;

use crate::error::Error;
use crate::geometry::{CurveError, Fault};

/// Why paths could not be clipped or dashed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum EditError {
    #[error(transparent)]
    Geometry(#[from] Fault),
    #[error("its length cannot be measured: {0}")]
    Length(Error),
    #[error(
        "clipping is past the limit of {} million steps and {} for each curve that is drawn; \
         simplify the clip paths",
        clip::STEP_ALLOWANCE / 1_000_000,
        clip::STEPS_PER_CURVE
    )]
    ClipSteps,
}

impl From<CurveError> for EditError {
    fn from(error: CurveError) -> Self {
        error.fault.into()
    }
}
