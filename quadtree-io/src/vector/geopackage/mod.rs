//! OGC's GeoPackage: features in the tables of an SQLite file.

mod catalogue;
mod read;
mod sql;
mod write;

pub(super) use read::open;
pub(super) use sql::of_json;
pub(super) use write::{Design, Package};
