//! Meshes from futures, outside a browser.

use casteljau::{Backend, MeshOptions};

use super::executor::{at_each_wait, dropped_after, elsewhere};
use super::screen::Camera;
use super::shapes::{sphere, torus};
use super::{BACKENDS, assert_same, mesh, tessellator};

#[test]
fn a_future_gives_on_any_thread_what_the_blocking_call_gives() {
    let (batch, options) = (torus(), MeshOptions::tolerance(0.01));
    for backend in BACKENDS {
        let awaited = elsewhere(tessellator(backend).mesh_async(&batch, &options)).unwrap();
        assert_same(&awaited, &mesh(backend, &batch, &options));
    }
}

#[test]
fn a_dropped_future_leaves_no_mesh_and_a_working_tessellator() {
    let (dropped, next, mut tessellator) = (torus(), sphere(), tessellator(Backend::Gpu));
    let view = Camera::looking([6.0, 2.0, 3.0], [0.0; 3], 0.1).view();
    for options in [MeshOptions::tolerance(0.005), MeshOptions::tolerance(0.5).with_view(view)] {
        let expected = tessellator.mesh(&next, &options).unwrap();
        assert!(!expected.is_empty());
        at_each_wait(|waits| {
            let mut mesh = expected.clone();
            let job = tessellator.mesh_into_async(&dropped, &options, &mut mesh);
            let is_dropped = dropped_after(waits, job).map(Result::unwrap).is_none();
            assert_eq!([mesh.positions().is_empty(), mesh.triangles().is_empty()], [is_dropped; 2]);
            assert_same(&tessellator.mesh(&next, &options).unwrap(), &expected);
            is_dropped
        });
    }
}
