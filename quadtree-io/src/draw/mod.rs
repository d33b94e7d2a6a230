//! Pictures of maps: a window of pixels drawn straight from the tree, and figures with a legend.

mod diagram;
mod figure;
mod paint;
mod svg;
mod vectors;

use std::path::Path;

pub use diagram::{Diagram, DiagramNode};
pub use figure::{Figure, Subject};
pub use paint::{Picture, Style, Viewport, level_colour, paint};
use quadtree_core::Result;
pub use vectors::Sketch;
pub(crate) use vectors::write_mesh_svg;

/// Writes a picture whose pixels are opaque or transparent as a PNG file, whole or not at all.
pub fn write_png(path: impl AsRef<Path>, picture: &Picture) -> Result<()> {
    crate::write_whole(path, |file| Ok(file.write_all(&picture.to_png()?)?))
}
