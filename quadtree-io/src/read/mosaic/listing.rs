//! The files of a folder or a pattern, lined up by their coordinates.

use std::path::{Path, PathBuf};

use quadtree_core::{Error, Extent, Offset, Progress, Result};
use quadtree_ops::Frame;
use rayon::prelude::*;

use super::decoder::Mosaic;
use super::member::{Member, open_file};
use crate::colour::Palette;
use crate::error::refuse;
use crate::files::extension;
use crate::formats::opened::Opened;
use crate::limits;
use crate::metadata::Metadata;
use crate::read::options::ReadOptions;
use crate::warning::FileWarning;

/// What maps are called, as against the files beside them.
const EXTENSIONS: [&str; 14] = [
    "tif", "tiff", "gtiff", "png", "asc", "qt", "jpg", "jpeg", "bmp", "gif", "webp", "pbm", "pgm",
    "ppm",
];
/// So many files are opened at once.
const FILES_PER_BATCH: usize = 32;

/// The maps that a folder holds or a pattern matches, in the order of their names.
/// Nothing if the path is neither.
pub(super) fn files(path: &Path) -> Result<Option<Vec<PathBuf>>> {
    let text = path.to_string_lossy();
    let mut files: Vec<PathBuf> = if path.is_dir() {
        let entries = path.read_dir()?.map(|entry| Ok(entry?.path()));
        entries.collect::<Result<_>>()?
    } else if !path.exists() && text.contains(['*', '?', '[']) {
        let matches = glob::glob(&text).map_err(Error::external)?;
        matches.collect::<Result<_, _>>().map_err(Error::external)?
    } else {
        return Ok(None);
    };
    // A pattern that spells out an extension means it.
    let named = Some(extension(path)).filter(|named| !named.is_empty());
    let is_map = |file: &PathBuf| {
        let is_hidden = file
            .file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        let own = extension(file);
        !is_hidden && !file.is_dir() && (EXTENSIONS.contains(&own.as_str()) || Some(own) == named)
    };
    files.retain(is_map);
    files.sort();
    match (files.is_empty(), path.is_dir()) {
        (true, true) => refuse!("this is a folder with no maps in it"),
        (true, false) => refuse!("no map matches this pattern"),
        _ => Ok(Some(files)),
    }
}

/// What the files so far make up.
struct Layout<'a> {
    first: &'a Path,
    /// The first's place, with the names and colours of all.
    metadata: Metadata,
    /// In the first's pixels.
    frames: Vec<Frame>,
    warnings: Vec<FileWarning>,
    is_colour: bool,
    is_lossy: bool,
}

pub(super) fn open(
    files: &[PathBuf],
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Opened> {
    let first = open_file(&files[0], options)?;
    if files.len() == 1 {
        return Ok(first);
    }
    let mut layout = Layout {
        first: &files[0],
        metadata: first.metadata,
        frames: Vec::new(),
        warnings: Vec::new(),
        is_colour: false,
        is_lossy: false,
    };
    for batch in files.chunks(FILES_PER_BATCH) {
        progress.report(layout.frames.len() as u64, files.len() as u64)?;
        let opened: Vec<_> = batch
            .par_iter()
            .map(|file| open_file(file, options))
            .collect();
        for (file, opened) in batch.iter().zip(opened) {
            layout.add(file, opened?)?;
        }
    }
    let whole = layout
        .frames
        .iter()
        .try_fold(layout.frames[0], |all, &frame| all.union(frame))?;
    let extent = limits::extent(whole.extent.width().into(), whole.extent.height().into())?;
    let member = |(file, frame): (&PathBuf, &Frame)| {
        let frame = Frame::new(frame.origin + -whole.origin, frame.extent);
        Member::new(file.clone(), options.clone(), frame.origin, frame, extent)
    };
    let members = files
        .iter()
        .zip(&layout.frames)
        .filter_map(member)
        .collect();
    let decoder = Box::new(Mosaic::new(extent, members, options.nodata));
    Ok(Opened {
        warnings: layout.warnings,
        is_colour: layout.is_colour,
        is_lossy: layout.is_lossy,
        files: files.len(),
        ..Opened::new(decoder, layout.metadata.moved_to(whole.origin))
    })
}

impl Layout<'_> {
    fn add(&mut self, file: &Path, opened: Opened) -> Result<()> {
        let extent = opened.decoder.extent();
        self.frames.push(Frame::new(
            self.locate(file, &opened.metadata, extent)?,
            extent,
        ));
        if self.metadata.palette == Palette::default() {
            self.metadata.palette = opened.metadata.palette.clone();
        }
        self.metadata = std::mem::take(&mut self.metadata).with_classes_of(&opened.metadata);
        self.is_colour |= opened.is_colour;
        self.is_lossy |= opened.is_lossy;
        for warning in opened.warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        Ok(())
    }

    fn locate(&self, file: &Path, metadata: &Metadata, extent: Extent) -> Result<Offset> {
        let name = file.display();
        if metadata.georef.is_none() {
            refuse!("{name} has no coordinates to be placed by");
        }
        match self.metadata.try_locate(metadata, extent) {
            Ok(origin) => Ok(origin),
            Err(mismatch) => refuse!(
                "{} and {name} do not share a grid: {mismatch}",
                self.first.display()
            ),
        }
    }
}
