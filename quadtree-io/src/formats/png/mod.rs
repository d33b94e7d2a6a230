//! PNG, with no transformation, so that a palette's numbers stay the classes.

mod read;
mod write;

pub(crate) use read::open;
pub(crate) use write::{choose, encode_picture, write};
