//! Keeps a result within the machine's memory. The system would end the interpreter for one that is not.

use casteljau::Error;
use pyo3::FromPyObject;

use crate::failure::Failure;

/// The caller's limit on vertices, and the bytes that the process can have.
#[derive(Clone, Copy, FromPyObject)]
pub struct Limits(u64, u64);

/// The most vertices of one job.
#[derive(Clone, Copy)]
pub struct VertexLimit {
    pub vertices: u64,
    /// Whether the memory sets it, and not the caller.
    is_of_memory: bool,
}

impl Limits {
    /// For a job that takes up to so many `bytes` for each vertex while it runs.
    pub fn at(self, bytes: usize) -> VertexLimit {
        let Self(asked, memory) = self;
        let fitting = memory / bytes as u64;
        VertexLimit { vertices: asked.min(fitting), is_of_memory: fitting < asked }
    }
}

impl VertexLimit {
    /// Says where the limit comes from, if `error` is about it.
    pub fn explain(self, error: Error) -> Failure {
        match error {
            Error::TooManyVertices { limit, .. } if limit == self.vertices => {
                Failure::Value(match self.is_of_memory {
                    true => format!(
                        "the result is past the limit of {limit} vertices that fit in memory; \
                         ask for a larger tolerance or spacing or fewer segments"
                    ),
                    false => format!("{error} with max_vertices"),
                })
            }
            _ => error.into(),
        }
    }
}
