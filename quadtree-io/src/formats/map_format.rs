use std::path::Path;

use quadtree_core::Result;

use crate::error::wrong_extension;
use crate::files::extension;

/// A format that a map can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MapFormat {
    /// `.qt`, the linear quadtree on disk.
    Store,
    /// `.tif`, a tiled GeoTIFF.
    Tiff,
    /// `.png`, with a world file if it has a place.
    Png,
    /// `.asc`, an Esri ASCII grid.
    Ascii,
}

impl MapFormat {
    /// The format that a path's extension names, in any letter case.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "qt" => Ok(Self::Store),
            "tif" | "tiff" => Ok(Self::Tiff),
            "png" => Ok(Self::Png),
            "asc" => Ok(Self::Ascii),
            _ => Err(wrong_extension(
                path,
                "a map is written as",
                &["tif", "png", "asc", "qt"],
            )),
        }
    }
}
