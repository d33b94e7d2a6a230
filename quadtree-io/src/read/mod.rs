//! From a file of any format to a stream of classes.

mod alpha;
mod array;
mod classes;
mod detect;
mod histogram;
mod image;
mod mosaic;
mod noise;
mod options;
mod overwrite;
mod reader;

pub use histogram::Histogram;
pub use image::ImageBand;
pub use mosaic::files_in;
pub use options::{MosaicGrid, ReadOptions, Threshold};
pub use overwrite::check_overwrite;
pub use reader::MapReader;
