//! The real numbers that a map may stand for. `raster` reads them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use quadtree_core::Extent;
use quadtree_io::ReadOptions;
use quadtree_ops::Image;

use crate::monitor::Page;
use crate::placing::Grid;

/// Where a map's real numbers come from.
#[derive(Clone)]
pub(crate) enum Numbers {
    /// From its file, whose page of warnings is about reading it as classes.
    Stored(PathBuf, Box<ReadOptions>, Page),
    /// From a step or from memory, in one band or more. The map then has no classes.
    Made(Vec<Band>),
}

/// Real numbers on a grid of their own. Its clones take turns at one image.
#[derive(Clone)]
pub(crate) struct Band {
    pub(crate) name: String,
    /// What messages call it, unless it is in memory.
    pub(crate) file: Option<PathBuf>,
    pub(crate) grid: Grid,
    /// The extent of what it was cut from.
    pub(crate) whole: Extent,
    pub(crate) image: Arc<Mutex<Box<dyn Image>>>,
}
