//! The operations on two maps. A [`Pair`] lines them up, once for all of these.

mod by_zone;
mod combination;
mod crosstab;
mod options;
mod overlay;
mod pair;
mod query;

pub use by_zone::ZoneChanges;
pub use combination::Combination;
pub use crosstab::Comparison;
pub(crate) use crosstab::{cells_of, matrix_table};
pub use options::CrosstabOptions;
pub use pair::Pair;
pub(crate) use pair::legend_warning;
pub use query::Transitions;
