//! What the user sees while a command works: progress, warnings, and a clean stop on Ctrl+C.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use quadtree_core::Progress;

const QUIET_FOR: Duration = Duration::from_millis(500);
const STEPS: u64 = 1000;

/// Dropping it clears the bar and prints the warnings.
pub(crate) struct Console {
    pub(crate) progress: Progress,
    warnings: Warnings,
    bar: Option<(Sender<()>, JoinHandle<()>)>,
}

/// A list that readers on any thread can add to.
#[derive(Clone, Default)]
pub(crate) struct Warnings(Arc<Mutex<Vec<String>>>);

impl Warnings {
    pub(crate) fn about(&self, file: &std::path::Path, warnings: Vec<String>) {
        self.extend(
            warnings
                .into_iter()
                .map(|warning| format!("{}: {warning}", file.display())),
        );
    }

    pub(crate) fn extend(&self, warnings: impl IntoIterator<Item = String>) {
        warnings.into_iter().for_each(|warning| self.add(warning));
    }

    pub(crate) fn add(&self, warning: String) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !all.contains(&warning) {
            all.push(warning);
        }
    }
}

impl Console {
    pub(crate) fn start() -> Self {
        let progress = Progress::default();
        // Cancelling lets temporary files be removed. A second signal does not wait for that.
        let interrupted = progress.clone();
        ctrlc::set_handler(move || {
            if interrupted.check().is_ok() {
                interrupted.cancel()
            } else {
                std::process::exit(1)
            }
        })
        .ok();
        let bar = stderr().is_terminal().then(|| show_bar(progress.clone()));
        Self {
            progress,
            warnings: Warnings::default(),
            bar,
        }
    }

    pub(crate) fn warnings(&self) -> &Warnings {
        &self.warnings
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        if let Some((done, thread)) = self.bar.take() {
            drop(done);
            thread.join().ok();
        }
        for warning in self
            .warnings
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .iter()
        {
            writeln!(stderr(), "warning: {warning}").ok();
        }
    }
}

fn show_bar(progress: Progress) -> (Sender<()>, JoinHandle<()>) {
    let (done, finished) = channel();
    let thread = std::thread::spawn(move || {
        let still_working = |wait| finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
        if still_working(QUIET_FOR) {
            let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {elapsed}");
            let bar = ProgressBar::new(STEPS)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            while still_working(Duration::from_millis(80)) {
                bar.set_position((progress.fraction() * STEPS as f32) as u64);
            }
            bar.finish_and_clear();
        }
    });
    (done, thread)
}
