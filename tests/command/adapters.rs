//! Which adapter is taken, and what is said when it cannot be used. Mesa's software OpenGL stands in
//! for hardware: under another name, wgpu no longer takes it for software.

use crate::sandbox::{Run, Sandbox};

pub const RENAMED: [(&str, &str); 2] =
    [("force_gl_renderer", "Stand-in"), ("LIBGL_ALWAYS_SOFTWARE", "1")];

const WITHOUT_COMPUTE: [(&str, &str); 3] = [
    ("MESA_GL_VERSION_OVERRIDE", "3.3"),
    ("MESA_GLES_VERSION_OVERRIDE", "3.0"),
    ("MESA_EXTENSION_OVERRIDE", "-GL_ARB_compute_shader"),
];

/// Runs the command with lavapipe as the only Vulkan driver.
pub fn run(sandbox: &Sandbox, call: &str, variables: &[(&str, &str)]) -> Run {
    let lavapipe = format!("/usr/share/vulkan/icd.d/lvp_icd.{}.json", std::env::consts::ARCH);
    let lavapipe = format!("{lavapipe}:/usr/share/vulkan/icd.d/lvp_icd.json");
    let mut command = sandbox.command(call);
    command.env("VK_ICD_FILENAMES", lavapipe).env_remove("WGPU_BACKEND").envs(variables.to_vec());
    command.output().unwrap().into()
}

#[test]
fn hardware_with_only_opengl_comes_before_software_vulkan() {
    let sandbox = Sandbox::new();
    assert!(run(&sandbox, "adapters", &RENAMED).text().starts_with("Stand-in\tgl"));
    run(&sandbox, "flatten cubic.json --backend gpu --verify", &RENAMED).ends(0, "(Stand-in, gl,");
    run(&sandbox, "flatten cubic.json --backend gpu", &RENAMED[1..]).ends(0, "vulkan, software)");
}

#[test]
fn an_adapter_that_does_not_open_gives_way_to_the_next_unless_it_is_named() {
    let (sandbox, broken) = (Sandbox::new(), [&RENAMED[..], &WITHOUT_COMPUTE].concat());
    run(&sandbox, "flatten cubic.json --backend gpu", &broken).ends(0, "vulkan, software)");
    run(&sandbox, "flatten cubic.json --adapter stand-in", &broken)
        .ends(1, "Stand-in (gl) allows 0");
}

#[test]
fn auto_tells_a_gpu_that_does_not_open_from_none() {
    // Heavy enough for `auto` to look for a GPU.
    let points: Vec<_> = (0..65).map(|i| [i % 7; 8]).collect();
    let sandbox = Sandbox::new().with("heavy.json", format!("{points:?}"));
    let call = "flatten heavy.json --segments 125000 --threads 1 -o out.npz";
    let broken = [&RENAMED[..], &WITHOUT_COMPUTE].concat();
    run(&sandbox, call, &broken)
        .ends(0, "warning: heavy.json: the GPU failed: Stand-in (gl) allows 0")
        .ends(0, "on the CPU (the GPU failed)");
    let none = run(&sandbox, call, &RENAMED[1..]).ends(0, "on the CPU (no hardware GPU");
    assert!(!none.stderr.contains("warning: heavy.json"));
}
