//! Many files as one map.
//!
//! | File | Job |
//! | --- | --- |
//! | `listing` | Finds the files of a folder, a pattern or a zip |
//! | `layout` | Lines those up, and refuses what is not one map |
//! | `vrt`, `sources`, `warp` | Both from GDAL's virtual raster |
//! | `placing` | Where a file lies, on its own grid or resampled |
//! | `member` | One file, which is open only while strips pass over it |
//! | `decoder` | Lays the members' tiles over each other |

mod decoder;
mod layout;
mod listing;
mod member;
mod placing;
mod sources;
mod vrt;
mod warp;

use std::path::{Path, PathBuf};

use quadtree_core::{Progress, Result};

use self::listing::Listing;
use super::options::ReadOptions;
use crate::files::input::Input;
use crate::formats::opened::{Opened, View};
use crate::warning::FileWarning;

/// Opens a path as a mosaic if it names one, and otherwise as a single file.
///
/// Where a file of a folder has the value `nodata` of the options, any below it shows.
pub(super) fn open(
    path: &Path,
    view: View,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Opened> {
    if let Some(Listing { files, warnings }) = Listing::of(path)? {
        let mut opened = layout::open(&files, view, options, progress)?;
        opened.warnings.extend(warnings);
        return Ok(opened);
    }
    let mut input = Input::open(path)?;
    input.variable = input.variable.or(options.variable.clone());
    vrt::open_any(path, &input, view, &[])
}

/// The maps of a folder or a pattern in the order of their names, or nothing if the path is neither.
pub fn files_in(path: &Path) -> Result<Option<(Vec<PathBuf>, Vec<FileWarning>)>> {
    let listing = Listing::of(path).map_err(crate::error::in_file(path))?;
    Ok(listing.map(|own| (own.files, own.warnings)))
}

/// The files that a path's pixels come from, and whether each is read a band at a time.
pub(super) fn files_of(path: &Path) -> (Vec<PathBuf>, bool) {
    if let Ok(Some(listing)) = Listing::of(path) {
        return (listing.files, false);
    }
    match vrt::files_of(path) {
        Some(files) => (files, true),
        None => (vec![path.into()], false),
    }
}
