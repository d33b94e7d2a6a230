//! From a stream of classes to a file of any format, whole or not at all.

pub(crate) mod cached;
pub(crate) mod map;
