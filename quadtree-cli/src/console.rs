//! What the user sees while a command works: progress, warnings, and a clean stop on Ctrl+C.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use quadtree_analysis::{Monitor, Progress, Warning};

/// Work that ends sooner than this shows no bar.
const QUIET_FOR: Duration = Duration::from_millis(500);
const REDRAW_EVERY: Duration = Duration::from_millis(80);
const STEPS: u64 = 1000;

pub(crate) struct Console {
    monitor: Monitor,
    bar: Option<Bar>,
}

/// A thread that draws a progress bar until its channel is closed.
struct Bar {
    keep_drawing: Sender<()>,
    thread: JoinHandle<()>,
}

impl Console {
    pub(crate) fn start() -> Self {
        let monitor = Monitor::default();
        let progress = monitor.progress().clone();
        ctrlc::set_handler(move || interrupt(&progress)).ok();
        let bar = stderr()
            .is_terminal()
            .then(|| Bar::start(monitor.progress().clone()));
        Self { monitor, bar }
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    /// Clears the bar and prints the warnings. Returns whether no map of several was left out.
    pub(crate) fn finish(self) -> bool {
        if let Some(bar) = self.bar {
            drop(bar.keep_drawing);
            bar.thread.join().ok();
        }
        let warnings = self.monitor.warnings();
        for warning in &warnings {
            let kind = match warning {
                Warning::LeftOut { .. } => "error",
                _ if warning.is_note() => "note",
                _ => "warning",
            };
            let remedy = warning.remedy().map(|own| format!(": {own}"));
            writeln!(stderr(), "{kind}: {warning}{}", remedy.unwrap_or_default()).ok();
        }
        !warnings
            .iter()
            .any(|own| matches!(own, Warning::LeftOut { .. }))
    }
}

/// Cancelling lets temporary files be removed. A second signal does not wait for that.
fn interrupt(progress: &Progress) {
    if progress.check().is_err() {
        std::process::exit(1);
    }
    progress.cancel();
}

impl Bar {
    fn start(progress: Progress) -> Self {
        let (keep_drawing, closed) = channel();
        let thread = std::thread::spawn(move || draw(&progress, &closed));
        Self {
            keep_drawing,
            thread,
        }
    }
}

fn draw(progress: &Progress, closed: &Receiver<()>) {
    let is_working_after = |wait| closed.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !is_working_after(QUIET_FOR) {
        return;
    }
    let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {elapsed}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS).with_style(style);
    while is_working_after(REDRAW_EVERY) {
        bar.set_position((progress.fraction() * STEPS as f32) as u64);
    }
    bar.finish_and_clear();
}
