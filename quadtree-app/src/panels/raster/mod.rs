//! A map in the panels.

mod editor;
pub(super) mod inspector;
pub(super) mod legend;
pub(super) mod metrics;
pub(super) mod summary;
pub(super) mod table;
pub(super) mod tree;
pub(super) mod values;
