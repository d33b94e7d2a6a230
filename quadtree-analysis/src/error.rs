use std::path::{Path, PathBuf};

use quadtree_core::Extent;
use quadtree_geo::{Crs, Mismatch, NoGround, Uncomputable};
use quadtree_io::{FileError, in_file, text};

const MAX_COLUMNS: u64 = 16_000;
const MAX_CELLS: u64 = 64_000_000;

/// Why some work stopped.
///
/// Its text says what is wrong, and its [remedy](Self::remedy) what to do about that.
///
/// ```
/// use quadtree_analysis::{Error, Fault, Map};
///
/// let Err(Error::File(error)) = Map::open("absent.tif") else { panic!() };
/// assert!(matches!(error.fault, Fault::Io(_)));
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(
    missing_docs,
    reason = "a variant's fields are the parts of its message"
)]
pub enum Error {
    /// Its [`Progress`](quadtree_core::Progress) was cancelled.
    #[error("cancelled")]
    Cancelled,
    /// A file could not be read or written, or the work could not be done on what it holds.
    #[error(transparent)]
    File(FileError),
    /// Two maps do not share a grid.
    #[error("{}{mismatch}", naming(.files))]
    Misaligned {
        files: Vec<PathBuf>,
        mismatch: Mismatch,
    },
    /// Metres were given or asked for, on a map whose pixels have no known size.
    #[error(
        "{}metres need the size of the pixels, but {reason}",
        naming(.file.as_slice())
    )]
    NeedsGround {
        file: Option<PathBuf>,
        reason: NoGround,
    },
    /// A radius in metres was given, on a map whose plane may be far from the ground.
    #[error(
        "{}a radius in metres cannot be laid out on the ground: {reason}",
        naming(.file.as_slice())
    )]
    UncheckedRadius {
        file: Option<PathBuf>,
        reason: Uncomputable,
    },
    /// A table with a column for each class would be too large.
    #[error(
        "{} columns of {} rows are too large a table",
        text::count(*.columns), text::count(*.rows)
    )]
    TooWide { columns: u64, rows: u64 },
    /// What a file holds cannot be moved into a map's CRS.
    #[error("{}: it cannot be moved from {from} into {to}: {reason}", .file.display())]
    Unmovable {
        file: PathBuf,
        from: Crs,
        to: Crs,
        reason: Uncomputable,
    },
    /// A table of maps was asked for, and none was given.
    #[error("no map was given")]
    NoMap,
    /// One of several masks has no image to measure.
    #[error("{}: no image has a name that goes with it", .0.display())]
    NoImage(PathBuf),
    /// A table by zone was asked for, and no zones were given.
    #[error("no zones were given")]
    NoZones,
    /// A metric was asked for without its search radius.
    #[error("{0} needs a search radius")]
    NoSearchRadius(quadtree_ops::Metric),
    /// A metric that only a class has was asked of a moving window, with no class.
    #[error("{0} is a metric of one class")]
    MetricOfClass(quadtree_ops::Metric),
    /// A map has more patches, or more links among them, than a graph can.
    #[error("{}: its {} patches make too large a graph, but those of at least {} pixels would fit", .0.display(), .1.patches, .1.min_area)]
    GraphTooLarge(PathBuf, quadtree_ops::TooManyPatches),
    /// A file of points was given as zones, with no radius.
    #[error("{}: it holds points, which are zones only with a radius", .0.display())]
    NeedsRadius(PathBuf),
    /// Distances to empty pixels were asked for, on a map that has none.
    #[error("{}: it has no empty pixel to measure a distance to", .0.display())]
    NothingEmpty(PathBuf),
    /// An image and a map that have no place differ in size, and their pixels' sizes are not known.
    #[error("{}: it has {image} pixels and the map {map}, and nothing says how one lies on the other", .file.display())]
    Unlike {
        file: PathBuf,
        image: Extent,
        map: Extent,
    },
    /// Change was asked of fewer than two maps.
    #[error("change needs the maps of two dates or more")]
    OneDate,
    /// Trajectories were asked for, with no class to follow.
    #[error("trajectories are those of one class")]
    NoClass,
    /// Several maps were to be written to this one file.
    #[error("{}: several maps cannot all be written to it", .0.display())]
    OneFile(PathBuf),
    /// A rectangle misses the map, which has this extent.
    #[error("the rectangle lies outside the map of {0} pixels")]
    OutsideMap(Extent),
    /// There are this many patches, which is more than fit in memory.
    #[error("{} patches are too many to hold in memory", text::count(*.0))]
    TooManyPatches(u64),
    /// Work on a map in memory was too large, or was asked for what cannot be.
    #[error(transparent)]
    Engine(quadtree_core::Error),
}

/// The result of any work on a map.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error of the crates below, made to name `file` unless it names one already.
    pub(crate) fn about(file: &Path, error: quadtree_core::Error) -> Self {
        in_file(file)(error).into()
    }

    /// Refuses a table that no spreadsheet would open, or that would take over a gigabyte.
    pub(crate) fn check_width(columns: usize, rows: usize) -> Result<()> {
        let [columns, rows] = [columns, rows].map(|count| count as u64);
        if columns > MAX_COLUMNS || columns * rows > MAX_CELLS {
            return Err(Self::TooWide { columns, rows });
        }
        Ok(())
    }

    /// That what was asked for cannot be.
    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        Self::Engine(quadtree_core::Error::Invalid(cause.into()))
    }

    /// That what `file` holds will not do.
    pub(crate) fn refusing(file: &Path, cause: String) -> Self {
        Self::about(file, quadtree_core::Error::Invalid(cause))
    }
}

impl From<quadtree_core::Error> for Error {
    fn from(error: quadtree_core::Error) -> Self {
        match FileError::try_from(error) {
            Ok(error) => Self::File(error),
            Err(quadtree_core::Error::Cancelled) => Self::Cancelled,
            Err(error) => Self::Engine(error),
        }
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

/// The start of a message about some files.
fn naming(files: &[PathBuf]) -> String {
    let names: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!("{}: ", names.join(" and "))
    }
}
