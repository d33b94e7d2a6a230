//! Where a layer was read from.

use std::path::{Path, PathBuf};

use quadtree_core::{Progress, Result};
use quadtree_io::vector::{PointOptions, Vectors};
use quadtree_io::{MapReader, ReadOptions};

use crate::samples::Sample;
use crate::shell;

#[derive(Clone)]
pub(crate) enum Origin {
    File(PathBuf),
    Sample(&'static Sample),
}

impl Origin {
    pub(super) fn name(&self) -> String {
        match self {
            Self::File(path) => file_name(path),
            Self::Sample(sample) => format!("{} (synthetic)", sample.title),
        }
    }

    /// A sample's path is its place in the source tree.
    pub(super) fn path(&self) -> PathBuf {
        match self {
            Self::File(path) => path.clone(),
            Self::Sample(sample) => Path::new("assets/samples").join(sample.file),
        }
    }

    /// The file as an argument of the `quadtree` command.
    pub(super) fn argument(&self) -> String {
        shell::word(&self.path())
    }

    pub(crate) fn holds_vectors(&self) -> bool {
        Vectors::is_named(&self.path())
    }

    pub(crate) fn open_map(&self, options: &ReadOptions, progress: &Progress) -> Result<MapReader> {
        match self {
            Self::File(path) => MapReader::open_with_progress(path, options, progress),
            Self::Sample(sample) => MapReader::from_bytes(sample.file, sample.bytes, options),
        }
    }

    pub(crate) fn open_vectors(&self, options: &PointOptions) -> Result<Vectors> {
        match self {
            Self::File(path) => Vectors::open(path, options),
            Self::Sample(sample) => Vectors::from_bytes(sample.file, sample.bytes, options),
        }
    }
}

pub(super) fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or(path.as_os_str());
    name.to_string_lossy().into()
}
