//! A map in the panels.

pub(super) mod inspector;
pub(super) mod legend;
pub(super) mod summary;
pub(super) mod table;
pub(super) mod tree;
pub(super) mod values;
