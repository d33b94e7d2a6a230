//! Esri ASCII grids.

mod header;
mod read;
mod tokens;
mod write;

pub(crate) use read::{is_grid, open};
pub(crate) use write::write;
