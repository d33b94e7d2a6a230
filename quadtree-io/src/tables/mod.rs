//! Results as tables. CSV, JSON and text for people are views of one [`Table`].

mod column;
pub(crate) mod csv;
mod files;
pub(crate) mod numbers;
mod patches;
pub(crate) mod table;

pub use column::{Cell, Column, Unit, Values};
pub use files::{TableFiles, Tabulate, holds_features};
pub use table::Table;
