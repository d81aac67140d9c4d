//! The exceptions and the warning that Python gets.

use std::fmt::Display;
use std::io;

use casteljau::formats::ReadError;
use casteljau::{CurveError, Error, Fault, SurfaceError};
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyUserWarning, PyValueError};
use pyo3::{PyErr, create_exception};

create_exception!(
    casteljau,
    CasteljauWarning,
    PyUserWarning,
    "Something was skipped or assumed, or a file cannot hold all of a result."
);

/// Why a call fails. Unlike a [`PyErr`], it can be made from any of the library's errors.
#[derive(Debug)]
pub enum Failure {
    /// Bad input, or a limit.
    Value(String),
    Memory(String),
    /// The GPU is missing or has failed.
    Device(String),
    Io(io::Error),
}

pub type Result<T, E = Failure> = std::result::Result<T, E>;

impl Failure {
    pub fn value(cause: impl Display) -> Self {
        Self::Value(cause.to_string())
    }

    /// Puts the name of the file before the message about bad input.
    pub fn in_file(self, name: &str) -> Self {
        match self {
            Self::Value(cause) => Self::Value(format!("{name}: {cause}")),
            other => other,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Exhausted(_) => Self::Memory(error.to_string()),
            Error::NoAdapter(_) | Error::Device(_) => Self::Device(error.to_string()),
            _ => Self::value(error),
        }
    }
}

/// A writer says with `InvalidInput` that its format cannot hold the result.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match (error.kind(), error.raw_os_error()) {
            (io::ErrorKind::InvalidInput, None) => Self::value(error),
            _ => Self::Io(error),
        }
    }
}

macro_rules! bad_input {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                Self::value(error)
            }
        }
    )*};
}

bad_input!(Fault, CurveError, SurfaceError, ReadError);

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Value(message) => PyValueError::new_err(message),
            Failure::Memory(message) => PyMemoryError::new_err(message),
            Failure::Device(message) => PyRuntimeError::new_err(message),
            Failure::Io(error) => error.into(),
        }
    }
}
