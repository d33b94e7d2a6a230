//! What reading and writing share.

use quadtree_core::Error;

use crate::error::invalid;

/// A name as SQL takes it for a name, whatever it holds.
pub(super) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

pub(super) fn explain(error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(rusqlite::ErrorCode::DiskFull) => {
            std::io::Error::from(std::io::ErrorKind::StorageFull).into()
        }
        _ => invalid(format!("it cannot be used as a GeoPackage: {error}")),
    }
}
