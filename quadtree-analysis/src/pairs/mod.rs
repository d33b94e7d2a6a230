//! The operations on two maps. A [`Pair`] lines them up, once for all of these.

mod combination;
mod crosstab;
mod overlay;
mod pair;

pub use combination::Combination;
pub use crosstab::Comparison;
pub use pair::Pair;
