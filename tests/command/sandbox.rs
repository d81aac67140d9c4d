//! Runs the command in a folder of its own.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const CUBIC: &str = "[[0, 0], [7, 4], [-5, 3], [2, 0]]";

/// The cache folder of the tests' commands, in place of the user's. No rates are saved there.
pub const CACHE: (&str, &str) = ("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));

pub struct Sandbox(TempDir);

impl Sandbox {
    /// A folder that holds `cubic.json`.
    pub fn new() -> Self {
        Self(TempDir::new().unwrap()).with("cubic.json", CUBIC)
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// The names in a folder, hidden ones too.
    pub fn listing(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The command with arguments that are separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_casteljau"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).envs([CACHE]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn pipe(&self, input: &[u8], arguments: &str) -> Run {
        let mut child = self.command(arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        child.wait_with_output().unwrap().into()
    }

    #[track_caller]
    pub fn succeed(&self, arguments: &str) -> Run {
        self.pipe(b"", arguments).ends(0, "")
    }

    #[track_caller]
    pub fn fail(&self, arguments: &str, status: i32, words: &str) -> Run {
        self.pipe(b"", arguments).ends(status, words)
    }
}

pub struct Run {
    status: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        Self { status: status.code(), stdout, stderr: String::from_utf8(stderr).unwrap() }
    }
}

impl Run {
    /// Asserts the exit status, and words on standard error.
    #[track_caller]
    pub fn ends(self, status: i32, words: &str) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        assert!(self.stderr.contains(words), "no {words:?} in {:?}", self.stderr);
        self
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    pub fn polylines(&self) -> Vec<Value> {
        serde_json::from_slice::<Value>(&self.stdout).unwrap()["polylines"]
            .as_array()
            .unwrap()
            .clone()
    }

    /// The vertices of each polyline.
    pub fn points(&self) -> Vec<Vec<Vec<f64>>> {
        let points = |line: &Value| serde_json::from_value(line["points"].clone()).unwrap();
        self.polylines().iter().map(points).collect()
    }
}
