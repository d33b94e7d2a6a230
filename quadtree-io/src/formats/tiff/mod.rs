//! TIFF and GeoTIFF.
//!
//! The `tiff` crate reads and writes the tags. The pixels are decoded here, since its own decoder
//! refuses palettes, misreads sparse tiles and holds a giant strip whole.
//!
//! ```text
//! tags -> image -> planes -> strips or tiled -> words
//!           |
//!         codec
//! ```
//!
//! A *directory* is the tags of one *image*: a page, an overview or a mask. A *chunk* is a strip
//! or a tile of an image, compressed on its own. A *plane* is a set of chunks that covers the
//! image once. A pixel's word may take its samples from several planes.

mod ahead;
mod codec;
mod cog;
mod geokeys;
mod geotags;
mod image;
mod overview;
mod pages;
mod photometric;
mod plane;
mod predictor;
mod read;
mod real;
mod scale;
mod strips;
mod tags;
mod tiled;
mod write;

pub use cog::make_cloud_optimized;
pub use read::min_is_white;
pub(crate) use read::open;
pub(crate) use real::write_real;
pub(crate) use write::{choose, write};
