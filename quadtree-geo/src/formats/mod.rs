//! The ways that a system is written down. Each module turns one into a
//! [`System`](crate::definition::system::System), and `write` turns that into well-known text.

pub(crate) mod arcinfo;
pub(crate) mod json;
pub(crate) mod keys;
pub(crate) mod proj;
pub(crate) mod registry;
pub(crate) mod tree;
pub(crate) mod wkt;
pub(crate) mod write;
