#![doc = include_str!("../README.md")]

mod colour;
pub mod draw;
mod error;
mod formats;

mod limits;
mod map;
mod metadata;
mod radius;
mod read;
pub mod tables;
pub mod text;
pub mod vector;
mod write;

pub use colour::{Colour, Palette};
pub use error::in_file;
pub use limits::free_memory;
pub use map::Map;
pub use metadata::Metadata;
pub use quadtree_geo::{Crs, Georef, Position, Transform};
pub use radius::Radius;
pub use read::{ClassRange, Histogram, MapReader, ReadOptions, Threshold};
pub use write::{MapFormat, write_map, write_patches, write_store, write_whole};
