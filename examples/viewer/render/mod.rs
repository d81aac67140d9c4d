//! The passes of a frame: the animation, the tessellators, and then surfaces, curves and the panel.

mod animator;
mod curves;
mod depth_probe;
mod gui;
mod pipeline;
mod readback;
mod surfaces;
mod timer;
mod uniforms;

pub use curves::Curves;
pub use depth_probe::DepthProbe;
pub use gui::Gui;
pub use pipeline::attachment;
pub use surfaces::Surfaces;
pub use timer::{Pass, Timer};
