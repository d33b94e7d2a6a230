//! A map of classes, as a region quadtree.
//!
//! ```text
//! base --paint, merge, align, cut--> made --hide classes--> shown --stroke or shift--> drawn
//!                                    (the legend's)         (measured and saved)
//! ```

mod edit;
mod edits;
pub(crate) mod export;

pub(super) mod gestures;
mod in_view;
mod layer;
mod made;
mod measure;
mod metrics;
mod patches;
mod properties;
mod shown;
mod source;

pub(crate) use edits::Edits;
pub(super) use layer::Wants;
pub(crate) use layer::{Base, RasterLayer};
pub(super) use measure::open;
pub(super) use metrics::Dates;
pub(crate) use metrics::{Measured, MetricChoice};
pub(super) use patches::titled;
pub(crate) use patches::{Found, Mask};
pub(crate) use shown::Shown;
pub(crate) use source::MapFile;
pub(super) use source::Opened;
