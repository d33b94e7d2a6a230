//! Results as tables. CSV, Parquet, JSON and text for people are views of one [`Table`].

mod column;
pub(crate) mod csv;
pub(crate) mod field;
mod files;
pub(crate) mod numbers;
#[cfg_attr(not(feature = "parquet"), path = "no_parquet.rs")]
pub(crate) mod parquet;
mod patches;
pub(crate) mod table;

pub use column::{Cell, Column, Unit, Values};
pub use files::{TableFiles, Tabulate, holds_features, holds_rows, with_geometry};
pub use table::Table;
