//! Why the command stops, and the exit status for it.

use std::fmt::Display;
use std::io;

use super::report;

#[derive(Debug)]
pub enum Failure {
    /// Bad input, a limit, the device or the file system.
    Run(String),
    /// A wrong call.
    Usage(String),
    Verification(String),
    /// The reader of the output has gone, which is no error.
    ClosedPipe,
    /// Failures that were shown when they happened, and the greatest of their statuses.
    Several {
        failed: usize,
        of: usize,
        status: u8,
    },
}

impl Failure {
    /// A fault of the file of this name.
    pub fn of(file: impl Display, cause: impl Display) -> Self {
        Self::Run(format!("{file}: {cause}"))
    }

    pub fn writing(file: impl Display, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Run(format!("cannot write {file}: {error}")),
        }
    }

    /// Shows the failure, and gives its exit status.
    pub fn report(self) -> u8 {
        let (message, status) = match self {
            Self::Run(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::Verification(message) => (message, 3),
            Self::ClosedPipe => return 0,
            Self::Several { failed, of, status } => {
                (format!("{failed} of {of} inputs failed"), status)
            }
        };
        report::line(format_args!("error: {message}"));
        status
    }
}

impl From<casteljau::Error> for Failure {
    fn from(error: casteljau::Error) -> Self {
        match error {
            casteljau::Error::WrongResult(cause) => Self::Verification(cause),
            error => Self::Run(error.to_string()),
        }
    }
}
