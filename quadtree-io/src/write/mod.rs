//! From a stream of classes to a file of any format, whole or not at all.

mod array;
mod cached;
mod map;
mod patches;
mod vrt;

pub use array::ArrayForm;
pub use map::{keeps_crs, write_bands, write_map, write_maps, write_store};
pub use patches::{PatchFiles, write_patches};
pub use vrt::write_mosaic;
