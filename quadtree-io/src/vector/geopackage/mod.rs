//! OGC's GeoPackage: features in the tables of an SQLite file.

mod geometry;
mod read;
mod sql;
mod write;

pub(super) use read::open;
pub(super) use write::{Field, Kind, Package, write_features};
