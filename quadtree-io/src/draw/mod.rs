//! Pictures of maps: a window of pixels drawn straight from the tree, and figures with a legend.
//!
//! `Figure` and `Poster` need the `figures` feature, which brings a font and a renderer of SVG.

mod compose;
mod diagram;
#[cfg(feature = "figures")]
mod figure;
mod paint;
mod photo;
mod png;
mod ramp;
mod sketch;
mod subject;
pub(crate) mod svg;

#[cfg(feature = "figures")]
pub use figure::{Chart, Drawing, Figure, Numbers, Outline, Place, Poster, Print, SystemFont};
pub use paint::{Picture, Style, Viewport, paint};
pub use photo::{Contrast, Photo};
pub use png::write_png;
pub use ramp::Ramp;
#[doc(hidden)]
pub use sketch::Sketch;
pub use subject::Subject;

// The crates above need these, and users do not.
#[doc(hidden)]
pub use self::{diagram::Diagram, diagram::DiagramNode, paint::level_colour};
