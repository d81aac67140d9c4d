//! The crate's error type, and the checks of arguments and memory that return it.

use crate::geometry::{CurveError, FaceError, Fault, IS_32_BIT, SurfaceError};
use crate::interrupt::checkpoint;

/// Why a job was not done.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Control points, weights or knots are not valid.
    #[error(transparent)]
    Geometry(#[from] Fault),
    /// A curve of a batch is not valid.
    #[error(transparent)]
    Curve(#[from] CurveError),
    /// A surface of a batch is not valid, or cannot be meshed.
    #[error(transparent)]
    Surface(#[from] SurfaceError),
    /// A face of a [`Brep`](crate::Brep) cannot be meshed.
    #[error(transparent)]
    Face(#[from] FaceError),
    /// An option or an argument has a value that it may not have.
    #[error("{name} {problem}")]
    #[non_exhaustive]
    Argument {
        /// The option or argument.
        name: &'static str,
        /// What is wrong with it.
        problem: String,
    },
    /// Rounding alone could take up the tolerance.
    #[error(
        "the tolerance {tolerance:e} is too small to prove in {arithmetic}; \
         the least that can be proven is {least:e}"
    )]
    #[non_exhaustive]
    ToleranceTooSmall {
        /// The tolerance that was asked for.
        tolerance: f64,
        /// A tolerance that can be proven, rounded up to two digits.
        least: f64,
        /// `"f32"` or `"f64"`.
        arithmetic: &'static str,
    },
    /// The result would have more vertices than the options allow.
    #[error(
        "the result is past the limit of {limit} vertices; \
         ask for a larger tolerance or spacing or fewer segments{}",
        // There the limit may be the address space's.
        if IS_32_BIT { "" } else { ", or raise the limit" }
    )]
    #[non_exhaustive]
    TooManyVertices {
        /// The limit.
        limit: u64,
    },
    /// No adapter that can run the shaders was found. The text says what to do.
    #[error("{0}")]
    NoAdapter(String),
    /// The device was lost, has no memory, or cannot do the work within its limits.
    #[error("the GPU failed: {0}")]
    Device(String),
    /// In a browser, a blocking call would have had to wait for the GPU. Nothing was done.
    #[error(
        "this call needs the GPU, and a browser cannot block to wait for it; \
         await its twin whose name ends in `_async`"
    )]
    WouldBlock,
    /// A result that [`Rates::measure`](crate::Rates::measure) checked is wrong. The text names the
    /// job and the back end.
    #[error("{0}")]
    WrongResult(String),
    /// The system gives no more memory or threads.
    #[error("the system is out of {0}")]
    Exhausted(String),
    /// The caller of `InterruptiblePool::run` has stopped the job.
    #[error("the job was interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn argument(name: &'static str, problem: impl Into<String>) -> Self {
        Self::Argument { name, problem: problem.into() }
    }

    pub(crate) fn tolerance_too_small(
        tolerance: f64,
        least: f64,
        arithmetic: &'static str,
    ) -> Self {
        Self::ToleranceTooSmall { tolerance, least: two_digits_above(least), arithmetic }
    }
}

/// Rounds a tolerance up to two digits, so that the number in a message works when typed in.
pub(crate) fn two_digits_above(least: f64) -> f64 {
    format!("{:.1e}", least * 1.06).parse().unwrap_or(least)
}

/// Grows `values` to at least `length` with default values, or fails if memory runs out.
pub(crate) fn try_grow<T: Clone + Default>(
    values: &mut Vec<T>,
    length: usize,
) -> Result<(), Error> {
    if let Some(more) = length.checked_sub(values.len()).filter(|more| *more > 0) {
        let bytes = length as f64 * size_of::<T>() as f64;
        let exhausted = |_| Error::Exhausted(format!("memory for {:.0} MB", bytes / 1e6));
        values.try_reserve(more).or_else(|_| values.try_reserve_exact(more)).map_err(exhausted)?;
        // The first touch of a gigabyte takes most of a second.
        while values.len() < length {
            checkpoint();
            values.resize(length.min(values.len() + (1 << 20)), T::default());
        }
    }
    Ok(())
}

/// Returns `value` if it is positive and finite, else an error about the argument `name`.
#[inline]
pub(crate) fn check_positive(name: &'static str, value: f64) -> Result<f64, Error> {
    if value > 0.0 && value.is_finite() {
        Ok(value)
    } else {
        Err(Error::argument(name, format!("must be positive and finite, not {value}")))
    }
}

/// Converts a segment count to `usize`, and refuses zero. Too large a count becomes `usize::MAX`,
/// which is past every limit.
pub(crate) fn check_steps(segments: u64) -> Result<usize, Error> {
    match usize::try_from(segments) {
        Ok(0) => Err(Error::argument("segments", "must be positive, not 0")),
        steps => Ok(steps.unwrap_or(usize::MAX)),
    }
}
