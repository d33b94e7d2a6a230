use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use quadtree_core::Progress;
use quadtree_io::FileWarning;

use crate::warning::Warning;

/// Follows a piece of work: how far it has come, and what it has warned of.
///
/// Clones share their state, so one can be kept on another thread to watch or to cancel.
#[derive(Clone, Debug, Default)]
pub struct Monitor {
    progress: Progress,
    /// A page for each that has warned, as a file's warnings change while it is read.
    pages: Arc<Mutex<Vec<Vec<Warning>>>>,
}

impl From<Progress> for Monitor {
    fn from(progress: Progress) -> Self {
        Self {
            progress,
            pages: Arc::default(),
        }
    }
}

impl Monitor {
    /// How far the work has come, and the way to cancel it.
    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// The warnings so far, each once. Some show only when a map's pixels have been read.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut distinct = Vec::new();
        for warning in self.pages().iter().flatten() {
            if !distinct.contains(warning) {
                distinct.push(warning.clone());
            }
        }
        distinct
    }

    /// One with the same progress, whose warnings nobody sees.
    pub(crate) fn quiet(&self) -> Self {
        self.progress.clone().into()
    }

    /// One for one of so many parts of the work, whose warnings are its own.
    pub(crate) fn part(&self, index: usize, count: usize) -> Self {
        self.progress.part(index as u64, count as u64).into()
    }

    pub(crate) fn warn(&self, warning: Warning) {
        self.pages().push(vec![warning]);
    }

    /// A page for the warnings of one file.
    pub(crate) fn new_page(&self) -> Page {
        let mut pages = self.pages();
        pages.push(Vec::new());
        Page {
            monitor: self.clone(),
            index: pages.len() - 1,
        }
    }

    fn pages(&self) -> MutexGuard<'_, Vec<Vec<Warning>>> {
        self.pages.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Clone)]
pub(crate) struct Page {
    monitor: Monitor,
    index: usize,
}

impl Page {
    /// Replaces whatever was said of the file before.
    pub(crate) fn set(&self, path: &Path, warnings: Vec<FileWarning>) {
        let about_it = |warning| Warning::File {
            path: path.into(),
            warning,
        };
        self.monitor.pages()[self.index] = warnings.into_iter().map(about_it).collect();
    }
}
