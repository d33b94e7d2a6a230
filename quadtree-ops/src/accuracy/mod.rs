//! How good a map is: from a sample of reference points, or against a true map.

mod draw;
mod estimate;
mod matching;
mod scores;

pub use draw::stratified_sample;
pub use estimate::{ClassEstimate, Estimate, Estimates, estimate};
pub use matching::{Matches, match_objects, matched_pairs};
pub use scores::Scores;
