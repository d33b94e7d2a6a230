//! Bytes in and out, whatever they hold.

pub(crate) mod copies;
pub(crate) mod dbf;
pub(crate) mod delimited;
pub(crate) mod input;
pub(crate) mod parallel;
#[cfg(feature = "remote")]
mod remote;
mod source;
pub(crate) mod staged;
pub(crate) mod text;
mod writeback;
pub(crate) mod xml;

use std::path::Path;

/// A path's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    let extension = crate::url::without_query(path)
        .extension()
        .unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

/// Whether two paths lead to one file that exists.
pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize()
        .is_ok_and(|own| b.canonicalize().is_ok_and(|other| own == other))
}
