//! The real numbers that a map may stand for. `raster` reads them.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use quadtree_core::Extent;
use quadtree_io::ReadOptions;
use quadtree_ops::Image;

use crate::monitor::Page;
use crate::placing::Grid;

/// The columns of connectivity that a map can be given, with their units.
pub(crate) const PATCH_MEASURES: [(&str, &str); 6] = [
    ("area_m2", "m²"),
    ("dpc", "%"),
    ("dpc_intra", "%"),
    ("dpc_flux", "%"),
    ("dpc_connector", "%"),
    ("diic", "%"),
];

/// The unit of a band that has a name which we give, or "" if it has none.
#[cfg(feature = "figures")]
pub(crate) fn unit_of(band: &str) -> Option<&'static str> {
    let others = [("distance_m", "m"), ("distance", ""), ("share", "")];
    let known = PATCH_MEASURES
        .into_iter()
        .chain(others)
        .find(|(name, _)| *name == band);
    let of_metric = || {
        band.parse()
            .ok()
            .map(|own: quadtree_ops::Metric| own.unit().symbol())
    };
    known.map(|(_, unit)| unit).or_else(of_metric)
}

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
