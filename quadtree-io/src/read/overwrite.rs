//! Keeps an output from taking the place of pages, bands and tiles that were never read.

use std::path::Path;

use quadtree_core::{Progress, Result};

use super::detect::open_file;
use super::{alpha, mosaic};
use crate::error::{in_file, invalid};
use crate::files::is_same_file;
use crate::formats::map_format::MapFormat;
use crate::formats::opened::View;
use crate::warning::FileWarning;

/// Whether `target` may be written over by what is made of `source`, a file or a mosaic of which
/// any one `band` is read.
///
/// # Errors
/// Fails if `target` is a tile of that mosaic, or is that file and holds more than is read of it.
pub fn check_overwrite(source: &Path, band: Option<u16>, target: &Path) -> Result<()> {
    if MapFormat::of(target).is_err() || !target.is_file() {
        return Ok(());
    }
    let (files, are_read_by_band) = mosaic::files_of(source);
    if !files.iter().any(|file| is_same_file(file, target)) {
        return Ok(());
    }
    if files.iter().any(|file| !is_same_file(file, target)) {
        let cause = format!(
            "it is a tile of {}, which is being read: choose another name",
            source.display()
        );
        return Err(in_file(target)(invalid(cause)));
    }
    let open = |view| open_file(target, view);
    let Ok(whole) = open(View::WHOLE) else {
        return Ok(());
    };
    let unread = whole.warnings.iter().find_map(|warning| match warning {
        FileWarning::UnreadPages => Some("pages"),
        FileWarning::UnreadFrames => Some("frames"),
        FileWarning::UnreadBands { .. } => Some("bands"),
        _ => None,
    });
    let is_data =
        |own| alpha::is_mask(&open, own, &Progress::default()).is_ok_and(|is_mask| !is_mask);
    let by_band = band.is_some() || are_read_by_band;
    let leaves_bands = || (by_band && whole.bands > 1) || whole.alpha.is_some_and(is_data);
    match unread.or_else(|| leaves_bands().then_some("bands")) {
        Some(parts) => Err(in_file(target)(invalid(format!(
            "not all its {parts} are read, and writing over it would lose the others: \
             choose another name"
        )))),
        None => Ok(()),
    }
}
