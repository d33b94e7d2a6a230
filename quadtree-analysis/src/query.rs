//! What is asked of some maps, and where its answer goes.

use std::path::PathBuf;

use quadtree_io::settings::Setting;
use quadtree_io::tables::Table;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::map::Map;

/// The settings of an operation that makes numbers of maps, such as
/// [`PatchOptions`](crate::PatchOptions).
pub trait Query: Setting {
    /// The verb of the command that asks it.
    const VERB: &str;

    /// What it finds.
    type Answer;

    /// Reads the maps, and writes the sink's files.
    ///
    /// # Errors
    /// Fails if there are too many maps or too few, one cannot be read, or a file cannot be
    /// written.
    fn answer(&self, maps: Vec<Map>, sink: &Sink) -> Result<Self::Answer>;
}

/// Where an answer goes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sink {
    /// The files to write, each in the format that its extension names.
    pub files: Vec<PathBuf>,
    /// Of a table that may be too long to hold, only so many rows are kept in the answer.
    pub kept_rows: Option<usize>,
}

impl Sink {
    /// A sink that writes these files.
    pub fn files(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            files: files.into_iter().map(Into::into).collect(),
            kept_rows: None,
        }
    }

    pub(crate) fn save(&self, table: &Table) -> Result<()> {
        Ok(self.files.iter().try_for_each(|path| table.save(path))?)
    }
}

/// The maps of a query that takes exactly `N`.
pub(crate) fn exactly<const N: usize>(maps: Vec<Map>) -> Result<[Map; N]> {
    let wrong = |maps: Vec<Map>| format!("this takes {N} maps, and not {}", maps.len());
    maps.try_into()
        .map_err(|maps| Error::Engine(quadtree_core::Error::Invalid(wrong(maps))))
}
