//! A grey or colour picture, to look at and to measure under a map's patches.

use std::path::PathBuf;
use std::sync::Arc;

use quadtree_analysis::{Progress, Result};
use quadtree_io::draw::{Contrast, Photo};

use super::space::{Space, grid_of};
use super::stamp::Stamp;

pub(crate) struct ImageLayer {
    pub(crate) path: PathBuf,
    pub(crate) version: Stamp,
    pub(crate) photo: Arc<Photo>,
    pub(crate) contrast: Contrast,
    /// The contrast that shows every value.
    pub(crate) full: Contrast,
    /// The one that it opens with.
    pub(crate) usual: Contrast,
}

impl ImageLayer {
    pub(super) fn open(path: PathBuf, progress: &Progress) -> Result<Self> {
        let photo = Photo::open(&path, progress)?;
        let [full, usual] = photo.contrasts();
        Ok(Self {
            path,
            version: Stamp::new(),
            photo: Arc::new(photo),
            contrast: usual,
            full,
            usual,
        })
    }

    pub(crate) fn space(&self) -> Space {
        let metadata = self.photo.metadata();
        let grid = grid_of(metadata);
        Space::of_raster(grid, metadata.crs().cloned(), self.photo.extent())
    }
}
