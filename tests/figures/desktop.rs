//! A virtual display of a test's own, with the viewer on it.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use glam::DVec2;
use tempfile::TempDir;

use crate::screen::Screen;

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(240);
const POLL: Duration = Duration::from_millis(100);

const INSTALL: &str =
    "this test needs Xvfb and xdotool (Debian and Ubuntu: `apt install xvfb xdotool`)";

/// A whole run of the tests has built the example already, but a run of this target alone has not.
static VIEWER: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--example", "viewer", "--message-format", "json-render-diagnostics"]);
    cargo.args(cfg!(feature = "kurbo").then_some("--all-features"));
    cargo.args((!cfg!(debug_assertions)).then_some("--release"));
    let output = cargo.current_dir(env!("CARGO_MANIFEST_DIR")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let mut messages = messages.map(Result::<serde_json::Value, _>::unwrap);
    let is_viewer = |message: &serde_json::Value| message["target"]["name"] == "viewer";
    messages.find(is_viewer).unwrap()["executable"].as_str().unwrap().into()
});

/// The viewer, with no display.
pub fn viewer() -> Command {
    let mut command = Command::new(&*VIEWER);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    command.env("WINIT_X11_SCALE_FACTOR", "1");
    command
}

pub struct Desktop {
    pub folder: TempDir,
    display: String,
    server: Child,
    viewer: Option<Child>,
}

impl Desktop {
    /// The display ends when its last client leaves, so it serves one viewer.
    pub fn new() -> Self {
        LazyLock::force(&VIEWER);
        let folder = TempDir::new().unwrap();
        let mut server = Command::new("Xvfb");
        server.args(
            "-displayfd 1 -screen 0 1200x720x24 -nolisten tcp -nocursor -terminate -fbdir"
                .split(' '),
        );
        // It complains of each display number that it finds taken.
        server.arg(folder.path()).stderr(File::create(folder.path().join("log")).unwrap());
        let server = server.stdout(Stdio::piped()).spawn().expect(INSTALL);
        let mut desktop = Self { folder, display: ":".into(), server, viewer: None };
        let number = BufReader::new(desktop.server.stdout.as_mut().unwrap()).lines().next();
        let number = number.unwrap_or_else(|| panic!("Xvfb failed: {}", desktop.log()));
        desktop.display += &number.unwrap();
        desktop
    }

    /// The viewer with these arguments, in the desktop's folder.
    fn bare_viewer(&self, arguments: &str) -> Command {
        let mut command = viewer();
        command.args(arguments.split_whitespace());
        command.current_dir(self.folder.path()).env("DISPLAY", &self.display);
        command
    }

    /// The viewer on a file of this content.
    pub fn viewer(&self, content: &str) -> Command {
        fs::write(self.folder.path().join("scene.json"), content).unwrap();
        self.bare_viewer("scene.json")
    }

    /// A window on a file of this content.
    pub fn showing(content: &str, flags: &str) -> Self {
        Self::new().open(|desktop| desktop.viewer(content), flags)
    }

    /// A window on a bundled scene.
    pub fn showing_bundled(name: &str, flags: &str) -> Self {
        Self::new().open(|desktop| desktop.bare_viewer(&format!("--scene {name}")), flags)
    }

    /// Opens the window, and gives it the keyboard once it shows something.
    fn open(mut self, command: impl FnOnce(&Self) -> Command, flags: &str) -> Self {
        let log = File::create(self.folder.path().join("log")).unwrap();
        let viewer = command(&self).args(flags.split_whitespace()).stderr(log).spawn();
        self.viewer = Some(viewer.unwrap());
        self.wait_until("the scene is drawn", |screen| !screen.blue().is_empty());
        self.to_window("windowfocus --sync");
        self
    }

    /// What `--screenshot` saves of a file of this content.
    pub fn screenshot(content: &str, flags: &str) -> Screen {
        let desktop = Self::new();
        let mut viewer = desktop.viewer(content);
        viewer.args(flags.split_whitespace()).args(["--screenshot", "frame.png"]);
        let output = viewer.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Screen::of_png(&fs::read(desktop.folder.path().join("frame.png")).unwrap())
    }

    /// Sends input, in the words of xdotool.
    pub fn send(&self, words: &str) {
        let status = self.xdotool().args(words.split(' ')).status().expect(INSTALL);
        assert!(status.success(), "xdotool {words} failed");
    }

    pub fn to_window(&self, words: &str) {
        self.send(&format!("search --name ^casteljau.viewer$ {words}"));
    }

    /// Moves the pointer to a whole pixel, and gives that.
    pub fn point_at(&self, place: DVec2) -> DVec2 {
        self.send(&format!("mousemove {} {}", place.x.round(), place.y.round()));
        place.round()
    }

    pub fn drag(&self, from: DVec2, to: DVec2) {
        self.point_at(from);
        self.send("mousedown 1");
        self.point_at(from.midpoint(to));
        self.point_at(to);
        self.send("mouseup 1");
    }

    /// Gives the first picture that meets the condition twice running: one alone may be half drawn.
    #[track_caller]
    pub fn wait_until(&mut self, what: &str, condition: impl Fn(&Screen) -> bool) -> Screen {
        let (start, mut has_met) = (Instant::now(), false);
        loop {
            let screen =
                Screen::of_dump(&fs::read(self.folder.path().join("Xvfb_screen0")).unwrap());
            let meets = condition(&screen);
            if meets && has_met {
                return screen;
            }
            has_met = meets;
            let ended = self.viewer.as_mut().and_then(|viewer| viewer.try_wait().unwrap());
            if ended.is_some() || start.elapsed() > PATIENCE {
                let log = self.log();
                panic!(
                    "never saw that {what}; handles {:?}, exit {ended:?}\n{log}",
                    screen.handles()
                );
            }
            std::thread::sleep(POLL);
        }
    }

    fn log(&self) -> String {
        fs::read_to_string(self.folder.path().join("log")).unwrap()
    }

    fn xdotool(&self) -> Command {
        let mut command = Command::new("xdotool");
        command.env("DISPLAY", &self.display).stdout(Stdio::null());
        command
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        if let Some(viewer) = &mut self.viewer {
            let _ = (viewer.kill(), viewer.wait());
        }
        // A server that ends by itself removes its socket.
        let start = Instant::now();
        while matches!(self.server.try_wait(), Ok(None)) && start.elapsed() < Duration::from_secs(5)
        {
            std::thread::sleep(POLL);
        }
        let _ = (self.server.kill(), self.server.wait());
    }
}
