//! Pictures of maps: a window of pixels drawn straight from the tree, and figures with a legend.

mod diagram;
mod figure;
mod paint;
mod png;
mod svg;
mod vectors;

pub use diagram::{Diagram, DiagramNode};
pub use figure::{Figure, Subject};
pub use paint::{Picture, Style, Viewport, level_colour, paint};
pub use png::write_png;
pub use vectors::Sketch;
pub(crate) use vectors::write_mesh_svg;
