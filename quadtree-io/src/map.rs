use std::path::Path;

use quadtree_core::{Class, Progress, Quadtree, Result};

use crate::{MapReader, Metadata, ReadOptions, write_map};

/// A whole map in memory, with its place on the ground and its colours.
///
/// To work on a file without holding it, use a [`MapReader`].
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// The classes.
    pub tree: Quadtree<Class>,
    /// Everything else.
    pub metadata: Metadata,
}

impl Map {
    /// Reads a file of any supported format, with no reading options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        MapReader::open(path, &ReadOptions::default())?.load(&Progress::default())
    }

    /// Writes the map in the format that the extension names, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_map(path, &self.tree, &self.metadata)
    }
}
