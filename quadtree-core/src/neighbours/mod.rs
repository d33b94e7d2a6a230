//! The two ways to a block's neighbours: up through the common ancestor, or down from the root.
//!
//! A node's neighbour in a direction is the smallest adjacent node there that is at least as large.
//! It may be gray.

mod cursor;
mod traverse;

pub use cursor::Cursor;
pub use traverse::Neighbours;
