//! The parts of the window round the canvas.

pub(crate) mod bottom;
mod content;
mod image;
pub(crate) mod inspector;
pub(crate) mod jobs;
pub(crate) mod layers;
mod listing;
mod measures;
pub(crate) mod menu;
mod points;
mod polygons;
mod raster;
mod report;
pub(crate) mod status;
mod timings;
pub(crate) mod toolbar;
pub(crate) mod watch;
mod zones;
