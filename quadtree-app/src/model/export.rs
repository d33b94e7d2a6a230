//! A file that is ready to be written, once the user has said where.

use std::path::Path;

use quadtree_analysis::{Monitor, Pipeline, Query, Result, Series, Sink};

use super::stamp::Stamp;
use crate::shell::CommandLine;

type Writer = Box<dyn FnOnce(&Path, &Monitor) -> Result<()> + Send>;

/// Work that writes a file, and the command that does the same.
pub(crate) struct Export {
    /// The name to suggest, without its extension.
    pub(super) name: String,
    /// The first is the one suggested.
    pub(super) extensions: &'static [&'static str],
    pub(super) command: Option<CommandLine>,
    pub(super) write: Writer,
    /// The layers that count as saved afterwards.
    pub(super) saves: Vec<Saved>,
    /// What it holds, if it is the project.
    pub(super) contents: Option<Contents>,
    /// Whether the window closes once it is written.
    pub(super) quits: bool,
    /// Whether the file is then opened as a layer.
    pub(crate) is_opened: bool,
}

/// What a project holds beside its layers' own edits and settings.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Contents {
    /// Each with whether it is visible, and its opacity.
    pub(super) layers: Vec<(Stamp, bool, f32)>,
    pub(super) area: Option<Stamp>,
    pub(super) reports: Vec<Stamp>,
}

/// One version of a layer.
pub(super) struct Saved {
    pub(super) layer: Stamp,
    pub(super) version: Stamp,
    /// Its settings, if those are saved too.
    pub(super) settings: Option<String>,
}

impl Export {
    /// The answer to a query about some maps.
    pub(crate) fn answer<Q: Query + Clone + Send + 'static>(
        name: String,
        extensions: &'static [&'static str],
        maps: Vec<Pipeline>,
        query: Q,
    ) -> Self {
        let command = CommandLine::asking(&maps, query.clone());
        Self::new(name, extensions, command, move |path, monitor| {
            query
                .answer(&Series::new(maps, monitor), &Sink::files([path]))
                .map(drop)
        })
    }

    /// Writes it on this thread.
    pub(crate) fn write_to(self, path: &Path) -> Result<()> {
        (self.write)(path, &Monitor::default())
    }

    pub(crate) fn new(
        name: impl Into<String>,
        extensions: &'static [&'static str],
        command: Option<CommandLine>,
        write: impl FnOnce(&Path, &Monitor) -> Result<()> + Send + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            extensions,
            command,
            write: Box::new(write),
            saves: Vec::new(),
            contents: None,
            quits: false,
            is_opened: false,
        }
    }
}
