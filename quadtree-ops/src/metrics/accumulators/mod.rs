//! What is measured on rows of runs. Each accumulator takes the strips in turn.

mod contacts;
mod cores;
mod erosion;
mod gaps;
mod gyration;

pub(super) use contacts::{Contact, Contacts};
pub(super) use cores::Cores;
pub use erosion::EdgeDepth;
pub(super) use erosion::Erosion;
pub(super) use gaps::Gaps;
pub(super) use gyration::add_spreads;
