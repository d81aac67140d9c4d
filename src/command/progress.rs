//! The time by phase, and the bar that long work shows on a terminal.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Work that is done sooner shows no bar.
const DELAY: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// The bar of the running job, for messages to make way for.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Runs `show` while no bar is on the screen.
pub fn suspended(show: impl FnOnce()) {
    match BAR.lock().ok().and_then(|bar| bar.clone()) {
        Some(bar) => bar.suspend(show),
        None => show(),
    }
}

pub struct Progress {
    bar: ProgressBar,
    /// Dropping it stops the thread that draws the bar.
    _running: Sender<()>,
    phases: Vec<(&'static str, Duration)>,
    current: usize,
    since: Instant,
}

impl Progress {
    /// Begins with the phase `read`.
    pub fn new(visible: bool) -> Self {
        let bar = ProgressBar::hidden().with_style(style("{spinner} {msg} {elapsed}"));
        bar.set_message("read");
        let (running, stopped) = mpsc::channel();
        if visible && io::stderr().is_terminal() {
            BAR.lock().map(|mut shown| *shown = Some(bar.clone())).ok();
            let bar = bar.clone();
            thread::spawn(move || {
                let runs_after =
                    |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
                if runs_after(DELAY) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while runs_after(TICK) {
                        bar.tick();
                    }
                }
            });
        }
        let phases = vec![("read", Duration::ZERO)];
        Self { bar, _running: running, phases, current: 0, since: Instant::now() }
    }

    /// Counts the time from now on for this phase.
    pub fn phase(&mut self, name: &'static str) {
        self.lap();
        self.current =
            self.phases.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
                self.phases.push((name, Duration::ZERO));
                self.phases.len() - 1
            });
        self.bar.set_message(name);
    }

    /// Turns the spinner into a bar.
    pub fn advance(&self, done: usize, of: usize) {
        if self.bar.length().is_none() {
            self.bar.set_style(style("{spinner} {msg:7} [{bar:30}] {percent}% {elapsed}"));
            self.bar.set_length(of as u64);
        }
        self.bar.set_position(done as u64);
    }

    /// Shows how many faces are meshed. Any thread may call it.
    pub fn advance_faces(&self, done: usize, of: usize) {
        if done == 1 {
            self.bar.set_style(style("{spinner} {msg:7} [{bar:30}] {pos}/{len} faces {elapsed}"));
            self.bar.set_length(of as u64);
        }
        if done.is_multiple_of(16) || done == of {
            self.bar.set_position(done as u64);
        }
    }

    /// The time of each phase, in the order in which they began.
    pub fn finish(mut self) -> Vec<(&'static str, Duration)> {
        self.lap();
        std::mem::take(&mut self.phases)
    }

    fn lap(&mut self) {
        let now = Instant::now();
        self.phases[self.current].1 += now - std::mem::replace(&mut self.since, now);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> ")
}
