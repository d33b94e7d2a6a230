//! Many files on one grid, as one map.
//!
//! | File | Job |
//! | --- | --- |
//! | `listing` | Finds the files of a folder or a pattern, and lines them up |
//! | `vrt` | The same from GDAL's virtual raster |
//! | `member` | One file, which is open only while strips pass over it |
//! | `decoder` | Lays the members' tiles over each other |

mod decoder;
mod listing;
mod member;
mod vrt;

use std::path::Path;

use quadtree_core::{Progress, Result};

use super::detect;
use super::options::ReadOptions;
use crate::files::input::Input;
use crate::formats::opened::Opened;

/// Opens a path as a mosaic if it names one, and otherwise as a single file.
pub(super) fn open(path: &Path, options: &ReadOptions, progress: &Progress) -> Result<Opened> {
    if let Some(files) = listing::files(path)? {
        return listing::open(&files, options, progress);
    }
    let input = Input::open(path)?;
    if vrt::is_vrt(&input)? {
        vrt::open(path, &input, options)
    } else {
        detect::open(&input, options)
    }
}
