//! The parts of the window round the canvas.

pub(crate) mod bottom;
mod content;
pub(crate) mod inspector;
pub(crate) mod layers;
pub(crate) mod menu;
mod points;
mod polygons;
mod raster;
pub(crate) mod status;
mod timings;
pub(crate) mod toolbar;
pub(crate) mod watch;
