//! Work on a `.qt` store as a file.

use std::path::Path;

use quadtree_core::{Class, Progress, Rect};
use quadtree_io::{Fault, MapFormat, ReadOptions, write_store};
use quadtree_linear::{Builder, LeafList, Store};
use quadtree_ops::Frame;

use crate::error::{Error, Result};
use crate::map::Map;

/// What [`paint_store`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Painted {
    /// The pixels that were painted.
    pub pixels: u64,
    /// The leaves that the map has now.
    pub leaves: u64,
}

/// What [`verify_store`] found in a sound store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verified {
    /// Its pages.
    pub pages: u64,
    /// Its leaves.
    pub leaves: u64,
}

impl Map {
    /// Writes the map as a store with a builder of one's choice, and opens that.
    ///
    /// # Errors
    /// Fails if `path` does not end in `.qt`, the map cannot be read, or the store cannot be
    /// written.
    pub fn build(&mut self, path: impl AsRef<Path>, builder: Builder) -> Result<Self> {
        let path = path.as_ref();
        if !matches!(MapFormat::of(path), Ok(MapFormat::Store)) {
            let fault = Fault::Extension {
                rule: "a store is written as",
                allowed: &["qt"],
            };
            return Err(Error::about(path, fault.into()));
        }
        write_store(path, &mut self.pixels, &self.context.metadata, builder)?;
        Self::open_with(path, &ReadOptions::default(), self.monitor())
    }
}

/// Gives a class to the pixels of a store that are under `frame`, in place and in one transaction.
///
/// # Errors
/// Fails if it is no store, is damaged or cannot be written. It is then left as it was.
pub fn paint_store(
    path: &Path,
    frame: Frame,
    class: Class,
    progress: &Progress,
) -> Result<Painted> {
    let paint = || {
        let mut store = Store::edit(path)?;
        let rect = store.extent().overlap(frame.extent, frame.origin);
        if let Some(rect) = rect {
            store.paint(rect, class)?;
        }
        let leaves = store.leaf_count()?;
        progress.check()?;
        store.commit()?;
        Ok(Painted {
            pixels: rect.map_or(0, Rect::area),
            leaves,
        })
    };
    paint().map_err(|error| Error::about(path, error))
}

/// Checks every page of a store.
///
/// # Errors
/// Fails with the first fault, if it is no store or is damaged.
pub fn verify_store(path: &Path, progress: &Progress) -> Result<Verified> {
    let verify = || {
        let mut store = Store::open(path)?;
        Ok(Verified {
            pages: store.verify(progress)?,
            leaves: store.leaf_count()?,
        })
    };
    verify().map_err(|error| Error::about(path, error))
}
