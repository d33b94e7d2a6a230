#![doc = include_str!("../README.md")]

mod arena;
mod bits;
mod block;
mod brick;
pub mod build;
mod class;
pub mod dense;
mod direction;
mod error;
mod extent;
#[cfg(feature = "image")]
mod images;
mod names;
mod neighbours;
#[doc(hidden)]
pub mod parallel;
mod progress;
mod raster;
mod rows;
pub mod tiles;
mod tree;
mod value;

pub use block::Block;
pub use class::Class;
pub use direction::{Direction, Quadrant};
pub use error::{Error, Result};
pub use extent::{Extent, Offset, Rect};
pub use neighbours::{Cursor, Neighbours};
pub use progress::{Progress, Watched};
pub use raster::Raster;
pub use rows::Rows;
pub use tiles::Tiles;
pub use tree::{Growth, Leaf, Leaves, Node, Quadtree};
pub use value::Value;

// The crates above need these, and users do not.
#[doc(hidden)]
pub use self::tree::NodeId;
