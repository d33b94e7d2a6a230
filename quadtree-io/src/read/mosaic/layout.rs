//! The files of a folder or a pattern, lined up by their coordinates.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use quadtree_core::{Extent, Offset, Progress, Result};
use quadtree_ops::Frame;
use rayon::prelude::*;

use super::decoder::{Mosaic, overlaps};
use super::member::{Member, Treatment};
use crate::colour::{Colour, Palette};
use crate::error::{Fault, refuse};
use crate::formats::opened::{Opened, View};
use crate::limits;
use crate::metadata::Metadata;
use crate::pixels::sample::Sample;
use crate::read::detect::open_file;

/// So many files are opened at once.
const FILES_PER_BATCH: usize = 32;

/// What the files so far make up.
struct Layout<'a> {
    first: &'a Path,
    /// The first, with the names, colours and warnings of all.
    whole: Opened,
    /// In the first's pixels.
    frames: Vec<Frame>,
    /// The file that gave each class its name, and its colour.
    named_in: BTreeMap<i64, &'a Path>,
    coloured_in: BTreeMap<i64, &'a Path>,
}

pub(super) fn open(
    files: &[PathBuf],
    view: View,
    nodata: Option<f64>,
    progress: &Progress,
) -> Result<Opened> {
    let first = open_file(&files[0], view)?;
    if files.len() == 1 {
        return Ok(first);
    }
    let mut layout = Layout {
        first: &files[0],
        whole: first,
        frames: Vec::new(),
        named_in: BTreeMap::new(),
        coloured_in: BTreeMap::new(),
    };
    for batch in files.chunks(FILES_PER_BATCH) {
        progress.report(layout.frames.len() as u64, files.len() as u64)?;
        let opened: Vec<_> = batch.par_iter().map(|file| open_file(file, view)).collect();
        for (file, opened) in batch.iter().zip(opened) {
            layout.add(file, opened?)?;
        }
    }
    let Layout { whole, frames, .. } = layout;
    let all = frames
        .iter()
        .try_fold(frames[0], |all, &frame| all.union(frame))?;
    let extent = limits::extent(all.extent.width().into(), all.extent.height().into())?;
    let member = |(file, frame): (&PathBuf, &Frame)| {
        let frame = Frame::new(frame.origin + -all.origin, frame.extent);
        Member::new(
            file.clone(),
            view,
            Treatment::of_tile(nodata),
            frame.origin,
            frame,
            extent,
        )
    };
    let members = Vec::from_iter(files.iter().zip(&frames).filter_map(member));
    let covers = |a: &Member, b: &Member| a.rect.covers(b.rect);
    if let Some([a, b]) = overlaps(&members).find(|&[a, b]| covers(a, b) || covers(b, a)) {
        let pair = if covers(a, b) { [a, b] } else { [b, a] };
        return Err(Fault::NoTiles(pair.map(|own| own.path.clone())).into());
    }
    Ok(Opened {
        decoder: Box::new(Mosaic::new(extent, members, Sample::Missing)),
        metadata: whole.metadata.moved_to(all.origin),
        files: files.len(),
        leaves: None,
        ..whole
    })
}

impl<'a> Layout<'a> {
    fn add(&mut self, file: &'a Path, opened: Opened) -> Result<()> {
        let extent = opened.decoder.extent();
        let origin = self.locate(file, &opened.metadata, extent)?;
        self.frames.push(Frame::new(origin, extent));
        let has_table = |own: &Opened| matches!(own.metadata.palette, Palette::Table(_));
        if (opened.is_colour && has_table(&self.whole))
            || (self.whole.is_colour && has_table(&opened))
        {
            refuse!(
                "of {} and {}, one holds colours and the other classes",
                self.first.display(),
                file.display()
            );
        }
        if opened.notes.scaling() != self.whole.notes.scaling() {
            refuse!(
                "{} and {} differ in their scale or offset",
                self.first.display(),
                file.display()
            );
        }
        // A file with no CRS matches any, so the others must be held against one that has.
        if let Some(georef) = &mut self.whole.metadata.georef {
            georef.crs = georef.crs.take().or(opened.metadata.crs().cloned());
        }
        self.add_names(file, &opened.metadata)?;
        self.add_colours(file, opened.metadata)?;
        let whole = &mut self.whole;
        whole.is_colour |= opened.is_colour;
        whole.is_lossy |= opened.is_lossy;
        for warning in opened.warnings {
            if !whole.warnings.contains(&warning) {
                whole.warnings.push(warning);
            }
        }
        Ok(())
    }

    fn add_names(&mut self, file: &'a Path, metadata: &Metadata) -> Result<()> {
        for (&class, name) in &metadata.names {
            let known = self
                .whole
                .metadata
                .names
                .entry(class)
                .or_insert_with(|| name.clone());
            let other = self.named_in.entry(class).or_insert(file);
            if known.trim().to_lowercase() != name.trim().to_lowercase() {
                let [other, file] = [other, file].map(Path::display);
                refuse!(
                    "the legends differ: class {class} is {known:?} in {other} and {name:?} in \
                     {file}"
                );
            }
        }
        Ok(())
    }

    /// Tiles of a picture may each have a palette of their own. Their numbers then mean nothing.
    fn add_colours(&mut self, file: &'a Path, metadata: Metadata) -> Result<()> {
        let known = &mut self.whole.metadata.palette;
        if *known == Palette::default() {
            known.clone_from(&metadata.palette);
        }
        let (Palette::Table(known), Palette::Table(table)) = (known, metadata.palette) else {
            return Ok(());
        };
        for (class, colour) in table {
            // A table is padded with black, or by us with made-up colours.
            let is_padding =
                |own| own == Colour::default() || own == Colour::distinct(class as u64);
            let own = known.entry(class).or_insert(colour);
            if is_padding(colour) {
                continue;
            } else if is_padding(*own) {
                *own = colour;
            }
            let other = self.coloured_in.entry(class).or_insert(file);
            if *own != colour && !metadata.names.contains_key(&class) {
                let [other, file] = [other, file].map(Path::display);
                refuse!(
                    "the legends differ: class {class} is {own} in {other} and {colour} in {file}"
                );
            }
        }
        Ok(())
    }

    fn locate(&self, file: &Path, metadata: &Metadata, extent: Extent) -> Result<Offset> {
        let name = file.display();
        if metadata.georef.is_none() {
            refuse!("{name} has no coordinates to be placed by");
        }
        match self.whole.metadata.locate(metadata, extent) {
            Ok(origin) => Ok(origin),
            Err(mismatch) => refuse!(
                "{} and {name} do not share a grid: {mismatch}",
                self.first.display()
            ),
        }
    }
}
