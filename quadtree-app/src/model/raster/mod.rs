//! A map of classes, as a region quadtree.
//!
//! ```text
//! file --source--> every class --hide the background--> shown --stroke or shift--> drawn
//!                  (edits go here)                      (measured and saved)
//! ```

mod edit;
pub(crate) mod export;
pub(super) mod gestures;
mod in_view;
mod layer;
mod measure;
mod patches;
mod shown;
mod source;

pub(crate) use layer::RasterLayer;
pub(super) use layer::Wants;
pub(super) use measure::open;
pub(crate) use patches::{Field, Filter, Listed, Order};
pub(crate) use shown::Shown;
pub(crate) use source::Source;
