//! The `explain` command, the viewer, and what the account of the algorithm claims.

mod accuracy;
mod calls;
mod command;
#[cfg(target_os = "linux")]
mod desktop;
#[cfg(target_os = "linux")]
mod live_mesh;
mod numbers;
mod pictures;
#[cfg(target_os = "linux")]
mod screen;
#[cfg(target_os = "linux")]
mod viewer;
