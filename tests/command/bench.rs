//! `casteljau bench`, and the saved rates that `auto` goes by.

use std::fs;
use std::sync::OnceLock;

use serde_json::{Value, json};

use crate::adapters::{self, RENAMED};
use crate::sandbox::{CACHE, Run, Sandbox};

const FILE: &str = "cache/casteljau/rates.json";

/// One kind of job alone, which is flattening cubics with `fewest`.
const SHORT: &str = "bench --seconds 0.001 --threads 1";
const FLATTEN: &str = "flatten cubic.json --tolerance 0.01 --threads 1";

/// Runs with a cache folder in the sandbox, and with software OpenGL standing in for hardware.
fn run(sandbox: &Sandbox, call: &str) -> Run {
    let cache = sandbox.path("cache");
    let caches = [("XDG_CACHE_HOME", cache.to_str().unwrap()), ("MESA_SHADER_CACHE_DIR", CACHE.1)];
    adapters::run(sandbox, call, &[RENAMED, caches].concat())
}

fn content(sandbox: &Sandbox) -> Value {
    serde_json::from_str(&sandbox.text(FILE)).unwrap()
}

/// The file that a short run on the stand-in saves.
fn saved() -> Value {
    static SAVED: OnceLock<Value> = OnceLock::new();
    let save = || {
        let sandbox = Sandbox::new();
        let run = run(&sandbox, &format!("{SHORT} --save")).ends(0, FILE);
        assert!(run.text().contains("Stand-in (gl)") && !run.text().contains("software"));
        assert_eq!(sandbox.listing("cache/casteljau"), ["rates.json"]);
        content(&sandbox)
    };
    SAVED.get_or_init(save).clone()
}

/// The saved file with these nanoseconds for each value, and a start of a millisecond.
fn with_times(cpu: u64, gpu: u64) -> Value {
    let mut file = saved();
    let rates = &mut file["adapters"][0];
    (rates["open_ns"], rates["series"][0]["compile_ns"]) = (json!(1_000_000), json!(0));
    for timing in rates["series"][0]["timings"].as_array_mut().unwrap() {
        let values = timing["values"].as_u64().unwrap();
        (timing["cpu_ns"], timing["gpu_ns"]) = (json!(cpu * values), json!(gpu * values));
    }
    file
}

#[test]
fn bench_shows_both_times_for_each_size_and_says_that_software_is_software() {
    let sandbox = Sandbox::new();
    let run = run(&sandbox, &format!("{SHORT} --adapter vulkan")).ends(0, "--save");
    let rows =
        run.text().lines().filter(|line| line.starts_with("fewest") && line.ends_with("times"));
    assert_eq!(rows.count(), 3);
    for words in ["(vulkan)", "software adapter", "CPU: 1 thread\n", "time ran out", " pay"] {
        assert!(run.text().contains(words), "no {words:?} in {}", run.text());
    }
    assert!(!sandbox.path(FILE).exists());
}

#[test]
fn without_rates_the_summary_says_that_the_choice_is_an_estimate() {
    for call in [FLATTEN, "flatten cubic.json", "flatten cubic.json --segments 4"] {
        let run = run(&Sandbox::new(), call).ends(0, "an estimate; `casteljau bench --save`");
        assert!(!run.stderr.contains("warning"));
    }
}

#[test]
fn auto_takes_the_back_end_that_the_saved_rates_favour() {
    let flatten = |file: Value| run(&Sandbox::new().with(FILE, file.to_string()), FLATTEN);
    flatten(with_times(1_000_000, 1))
        .ends(0, "GPU back end (Stand-in, gl, other; by its measured rates)");
    flatten(with_times(1_000_000, 2_000_000))
        .ends(0, "CPU (by the measured rates of Stand-in (gl))");
    // The GPU is the faster, but not by its start.
    flatten(with_times(1000, 1)).ends(0, "CPU (by the measured rates");
}

#[test]
fn saving_replaces_the_rates_of_one_adapter_and_keeps_the_others() {
    let mut file = with_times(1, 1);
    let mut other = file["adapters"][0].clone();
    other["adapter"] = json!("Other (metal)");
    file["adapters"].as_array_mut().unwrap().push(other.clone());
    let sandbox = Sandbox::new().with(FILE, file.to_string());
    run(&sandbox, &format!("{SHORT} --save")).ends(0, "saved");
    let after = content(&sandbox)["adapters"].as_array().unwrap().clone();
    assert_eq!(
        (after.len(), &after[0], &after[1]["adapter"]),
        (2, &other, &json!("Stand-in (gl)"))
    );
    assert_ne!(after[1], file["adapters"][0]);
}

#[test]
fn a_damaged_or_outdated_file_is_ignored_with_a_warning() {
    let good = with_times(1_000_000, 1);
    let changed = |place: &str, value: Value| {
        let mut file = good.clone();
        *file.pointer_mut(place).unwrap() = value;
        file.to_string()
    };
    let time = "/adapters/0/series/0/timings/1/gpu_ns";
    for (text, words) in [
        (good.to_string()[..200].to_owned(), "EOF"),
        (String::new(), "EOF"),
        (" ".repeat(2 << 20), "at most 1 MiB"),
        (changed("/format", json!(2)), "format 2"),
        (changed("/adapters/0/version", json!("0.0.1")), "from version \"0.0.1\""),
        (changed("/adapters/0/driver", json!("older")), "its driver has changed"),
        (changed("/adapters/0/threads", json!(0)), "not positive"),
        (changed("/adapters/0/series/0/timings", json!([])), "missing"),
        (changed(time, json!(0)), "not positive"),
        (changed(time, json!(-5)), "-5"),
        (changed(time, json!("NaN")).replace("\"NaN\"", "NaN"), "expected value"),
    ] {
        let run = run(&Sandbox::new().with(FILE, text), FLATTEN).ends(0, words);
        run.ends(0, "warning: ").ends(0, "rates.json: ").ends(0, "CPU (the choice is an estimate");
    }
}

#[test]
fn a_cache_folder_that_cannot_be_written_fails_the_run_before_it_measures() {
    let sandbox = Sandbox::new().with("cache", "a file");
    let failed = run(&sandbox, "bench --save").ends(1, "cannot write");
    assert!(failed.stdout.is_empty() && fs::read(sandbox.path("cache")).unwrap() == b"a file");
    run(&Sandbox::new(), "bench --adapter no-such-adapter").ends(1, "no-such-adapter");
}
