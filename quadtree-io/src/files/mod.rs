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
pub(crate) mod zip;

use std::path::Path;

/// A path's extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    let extension = crate::url::without_query(path)
        .extension()
        .unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}

/// A path as one word of a command that the user is told to run.
pub(crate) fn for_shell(path: &Path) -> String {
    shlex::try_quote(&path.to_string_lossy())
        .unwrap_or_default()
        .into()
}

/// Whether two paths lead to one file that exists.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize()
        .is_ok_and(|own| b.canonicalize().is_ok_and(|other| own == other))
}
