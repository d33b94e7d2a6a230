//! The operations that make numbers, tables or pictures of a map, each in a file of its own.

mod chain_codes;
#[cfg(feature = "figures")]
mod figure;
mod info;
mod labelling;
mod patch_table;
mod patches;
mod plan;
mod race;
mod shapes;

pub use chain_codes::ChainCodes;
#[cfg(feature = "figures")]
pub use figure::Render;
pub use info::Info;
pub use labelling::Labelling;
pub use patches::{Measure, PatchSummary, Summaries};
pub use plan::PatchOptions;
pub(crate) use plan::PatchPlan;
pub use race::{Race, RaceOptions, Timings};
pub use shapes::PatchPolygons;
