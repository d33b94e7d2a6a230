//! A copy of unsaved work, which outlives a crash.
//!
//! Each window has a folder, and holds the lock of a file in it. So a project in a folder whose lock
//! is free was left by a window that never closed.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::export::Contents;
use super::project;
use super::request::{Choice, DialogRequest};
use super::stamp::Stamp;
use super::state::State;

const PROJECT: &str = "recovered.qtproj";
/// The copy is written at most this often.
const PAUSE: Duration = Duration::from_secs(2);

/// All that makes one copy differ from the last, but for the view.
type Work = (Contents, Vec<(Stamp, String)>);

pub(crate) struct Recovery {
    folder: PathBuf,
    _lock: File,
    written: Option<(Work, Instant)>,
}

impl Recovery {
    /// Takes a folder within `home`, and offers any work that another window has left there.
    pub(crate) fn begin(home: &Path, state: &mut State) -> std::io::Result<Self> {
        fs::create_dir_all(home)?;
        let left = fs::read_dir(home)?
            .flatten()
            .filter_map(|entry| Self::take(entry.path()).ok());
        let (with_work, empty): (Vec<_>, Vec<_>) =
            left.partition(|own| own.folder.join(PROJECT).exists());
        empty.iter().for_each(Self::end);
        if let Some(earlier) = with_work.into_iter().next() {
            earlier.offer(state);
        }
        Self::take(tempfile::tempdir_in(home)?.keep())
    }

    fn take(folder: PathBuf) -> std::io::Result<Self> {
        let lock = File::create(folder.join("lock"))?;
        lock.try_lock()?;
        Ok(Self {
            folder,
            _lock: lock,
            written: None,
        })
    }

    /// If the question is only put aside, it is asked again next time.
    fn offer(self, state: &mut State) {
        const RECOVER: &str = "Recover it";
        let about = "Quadtree stopped last time before its work was saved.";
        let mail = state.mail.clone();
        let choice = Choice::new("Unsaved work".into(), about.into(), move |answers| {
            if answers[0] == RECOVER {
                mail.post(move |state| project::recover(state, self.folder.join(PROJECT)));
            } else {
                self.end();
            }
        });
        state.ask(DialogRequest::Choice(
            choice.by_buttons([RECOVER, "Discard it"]),
        ));
    }

    /// Keeps the copy up to date. Called on every frame.
    pub(crate) fn keep(&mut self, state: &State) {
        let path = self.folder.join(PROJECT);
        if !state.has_unsaved_work() {
            if self.written.take().is_some() {
                fs::remove_file(path).ok();
            }
            return;
        }
        let layers = state
            .layers
            .iter()
            .map(|layer| (layer.content.version(), layer.settings()));
        let work = (state.contents(), layers.collect());
        match &self.written {
            Some((last, _)) if *last == work => {}
            Some((_, at)) if at.elapsed() < PAUSE => state.ctx.request_repaint_after(PAUSE),
            _ => {
                self.written = Some((work, Instant::now()));
                let mut project = project::of(state);
                project.copy_of.clone_from(&state.project);
                let recovered = state.recovered.clone();
                state.jobs.run("Keeping a copy of the work", move |_| {
                    project.save(&path)?;
                    // What was recovered is now in this copy.
                    if let Some(folder) = recovered.as_deref().and_then(Path::parent) {
                        fs::remove_dir_all(folder).ok();
                    }
                    Ok(())
                });
            }
        }
    }

    pub(crate) fn end(&self) {
        fs::remove_dir_all(&self.folder).ok();
    }
}
