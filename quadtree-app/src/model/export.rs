//! A file that is ready to be written, once the user has said where.

use std::path::Path;

use quadtree_analysis::{Monitor, Pipeline, Query, Result, Sink};

use super::stamp::Stamp;
use crate::shell::CommandLine;
use quadtree_analysis::Series;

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
}

/// One version of a layer.
pub(super) struct Saved {
    pub(super) layer: Stamp,
    pub(super) version: Stamp,
}

impl Export {
    /// The answer to a query about a map.
    pub(crate) fn answer<Q: Query + Clone + Send + 'static>(
        name: String,
        extensions: &'static [&'static str],
        map: Pipeline,
        query: Q,
    ) -> Self {
        let command = CommandLine::asking(std::slice::from_ref(&map), query.clone());
        Self::new(name, extensions, command, move |path, monitor| {
            query
                .answer(&Series::new([map.clone()], monitor), &Sink::files([path]))
                .map(drop)
        })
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
        }
    }
}
