//! Bytes in and out, whatever they hold.

pub(crate) mod copies;
pub(crate) mod dbf;
pub(crate) mod input;
pub(crate) mod parallel;
pub(crate) mod staged;
pub(crate) mod text;
mod writeback;
pub(crate) mod xml;

use std::path::Path;

/// A path's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}
