//! Tests that need the library's private items. They are compiled into the library's own test
//! target, so `cargo test --lib` runs them.

mod arithmetic;
mod backends;
mod constants;
mod dispatches;
mod fixed_point;
pub mod modes;
mod one_shader;
mod pixels;
mod rates;
mod reuse;
mod scan;
mod simd;
mod translation;
mod worst_case;

// The helpers of the other test targets, of which these tests use a part.
#[allow(dead_code)]
#[path = "../curves/camera.rs"]
mod camera;
#[allow(dead_code)]
#[path = "../curves/engines.rs"]
mod engines;
#[allow(dead_code)]
#[path = "../surfaces/measure.rs"]
mod measure;
#[allow(dead_code)]
#[path = "../curves/oracle.rs"]
mod oracle;
#[path = "../curves/renderer.rs"]
mod renderer;
#[allow(dead_code)]
#[path = "../surfaces/screen.rs"]
mod screen;
#[allow(dead_code)]
#[path = "../surfaces/shapes.rs"]
mod shapes;
#[path = "../curves/within.rs"]
mod within;
