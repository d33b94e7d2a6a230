//! Pictures of maps: a window of pixels drawn straight from the tree, and figures with a legend.

mod diagram;
mod figure;
mod paint;
mod svg;
mod vectors;

pub use diagram::{Diagram, DiagramNode};
pub use figure::{Figure, Subject};
pub use paint::{Picture, Style, Viewport, level_colour, paint};
pub use vectors::Sketch;
pub(crate) use vectors::write_mesh_svg;

pub use crate::write::write_png;
