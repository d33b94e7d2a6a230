#![doc = include_str!("../README.md")]

// The modules in their layers, from the bottom up. None imports from a layer after its own.

mod colour;
mod error;
mod limits;
mod map;
mod metadata;
#[doc(hidden)]
pub mod settings;
#[doc(hidden)]
pub mod text;
pub mod url;
mod warning;

mod files;
mod pixels;

mod classes;
mod formats;

pub mod draw;
mod mesh;
mod read;
pub mod tables;
pub mod vector;
mod write;

pub use classes::{ClassRange, Legend, LegendSource, Reclass, ReclassSource};
pub use colour::{Colour, Palette};
pub use error::{Fault, FileError};
#[doc(hidden)]
pub use files::staged::write_whole;
pub use formats::map_format::MapFormat;
pub use formats::tiff::make_cloud_optimized;
#[doc(hidden)]
pub use formats::tiff::min_is_white;
#[doc(hidden)]
pub use limits::free_memory;
pub use map::Map;
pub use metadata::{Measuring, Metadata};
pub use pixels::array::{Array, NumberType};
pub use quadtree_geo::{Crs, Georef, Position, Transform};
pub use quadtree_ops::{PixelScale, Radius};
pub use read::{Histogram, ImageBand, MapReader, MosaicGrid, ReadOptions, Threshold};
pub use warning::FileWarning;
pub use write::{
    ArrayForm, PatchFiles, write_bands, write_map, write_maps, write_mosaic, write_patches,
    write_store,
};

// The crates above need these, and users do not.
#[doc(hidden)]
pub use self::{
    classes::Recode, error::in_file, files::input::file_round, files::is_same_file,
    read::check_overwrite, read::files_in, write::keeps_crs,
};
