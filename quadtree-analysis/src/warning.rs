use std::path::PathBuf;

use quadtree_core::Extent;
use quadtree_geo::NoGround;
use quadtree_io::FileWarning;

/// Something that did not stop the work, but may make its answer not the one that was wanted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Warning {
    /// About how a file was read.
    #[error("{}: {warning}", .path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// What about it.
        warning: FileWarning,
    },
    /// A map has coordinates, and yet is measured in pixels alone.
    #[error("measures in metres are left out, because {0}")]
    NoGround(NoGround),
    /// Of two maps, one has no coordinates to be placed by.
    #[error("only one of the maps has coordinates, so their top left corners are put together")]
    OnlyOnePlaced,
    /// Two maps have no pixel in common.
    #[error("the maps do not overlap")]
    NoOverlap,
    /// Two maps give one class two names.
    #[error(
        "the maps' legends differ: class {class} is {first:?} in one and {second:?} in the other"
    )]
    #[non_exhaustive]
    LegendsDiffer {
        /// The class's number.
        class: i64,
        /// Its name in the first map.
        first: String,
        /// Its name in the second.
        second: String,
    },
    /// A window misses the map, which has this extent.
    #[error("the rectangle lies outside the map of {0} pixels, so the window is empty")]
    EmptyWindow(Extent),
    /// No point lies in any polygon.
    #[error("no point is covered: check that both files have the same coordinates")]
    NothingCovered,
}
