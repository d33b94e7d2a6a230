//! A picture as a PNG file.

use std::io::Write;
use std::path::Path;

use quadtree_core::Result;

use super::paint::Picture;
use crate::error::in_file;
use crate::files::staged::Staged;
use crate::formats::map_format::MapFormat;
use crate::formats::sidecar;
use crate::metadata::Metadata;

/// Writes a picture whose pixels are opaque or transparent as a PNG file, whole or not at all.
///
/// If it replaces a map, the files beside that map go too, so that it does not take their place or
/// colours.
///
/// # Errors
/// Fails if the picture has no pixels or not as many as its size says, or the file cannot be
/// written.
pub fn write_png(path: impl AsRef<Path>, picture: &Picture) -> Result<()> {
    write_at(path.as_ref(), picture, None)
}

/// With any resolution, in dots per inch.
pub(super) fn write_at(path: &Path, picture: &Picture, dpi: Option<u32>) -> Result<()> {
    let write = || {
        let mut staged = Staged::new(path)?;
        staged.fill(|file| Ok(file.write_all(&picture.to_png(dpi)?)?))?;
        let sidecars = sidecar::plan(path, MapFormat::Png, &Metadata::default(), None)?;
        staged.commit_with(&sidecars)
    };
    write().map_err(in_file(path))
}
