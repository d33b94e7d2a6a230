//! The parts of the window round the canvas.

pub(crate) mod bottom;
pub(crate) mod inspector;
pub(crate) mod layers;
pub(crate) mod menu;
pub(crate) mod status;
mod summary;
mod timings;
pub(crate) mod toolbar;
mod tree;
pub(crate) mod watch;
