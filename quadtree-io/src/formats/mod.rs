//! A module for each format that holds a map. They know nothing of who reads or writes them.

pub(crate) mod ascii;
pub(crate) mod erdas;
pub(crate) mod images;
mod jpeg;
pub(crate) mod map_format;
#[cfg(feature = "netcdf")]
pub(crate) mod netcdf;
pub(crate) mod npy;
pub(crate) mod opened;
pub(crate) mod png;
pub(crate) mod sidecar;
pub(crate) mod store;
pub(crate) mod tiff;
