//! What a user says about classes: runs of them, their names and colours, and new numbers.

mod legend;
mod range;
mod reclass;
mod recode;
mod sheet;

pub use legend::{Legend, LegendSource};
pub use range::ClassRange;
pub use reclass::{Reclass, ReclassSource};
pub use recode::Recode;
