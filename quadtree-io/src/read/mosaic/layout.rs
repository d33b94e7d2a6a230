//! The files of a folder or a pattern, lined up by their coordinates.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use quadtree_core::{Extent, Progress, Result, parallel};
use quadtree_geo::{Georef, Placer, Position};
use quadtree_ops::Frame;

use super::decoder::{Mosaic, overlaps};
use super::member::{Member, Treatment};
use super::placing::Placing;
use crate::colour::{Colour, Palette};
use crate::error::{Fault, in_file, invalid, refuse};
use crate::files::input::Input;
use crate::formats::opened::{Opened, View};
use crate::limits;
use crate::metadata::Metadata;
use crate::pixels::sample::Sample;
use crate::read::detect;
use crate::read::options::{MosaicGrid, ReadOptions};
use crate::warning::FileWarning;

/// So many files are opened at once.
const FILES_PER_BATCH: usize = 32;

/// What the files so far make up.
struct Layout<'a> {
    first: &'a Path,
    /// The first, with the names, colours and warnings of all.
    whole: Opened,
    /// The place and the extent of each.
    grids: Vec<(Georef, Extent)>,
    /// The file that gave each class its name, and its colour.
    named_in: BTreeMap<i64, &'a Path>,
    coloured_in: BTreeMap<i64, &'a Path>,
}

pub(super) fn open(
    files: &[PathBuf],
    view: View,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<Opened> {
    let variable = options.variable.clone();
    let open = move |input: &mut Input| {
        input.variable.clone_from(&variable);
        detect::open(input, view)
    };
    let open_file = |file: &PathBuf| {
        Input::open(file)
            .and_then(|mut own| open(&mut own))
            .map_err(in_file(file))
    };
    let first = open_file(&files[0])?;
    if files.len() == 1 {
        return Ok(first);
    }
    let mut layout = Layout {
        first: &files[0],
        whole: first,
        grids: Vec::new(),
        named_in: BTreeMap::new(),
        coloured_in: BTreeMap::new(),
    };
    for batch in files.chunks(FILES_PER_BATCH) {
        progress.report(layout.grids.len() as u64, files.len() as u64)?;
        let opened = parallel::map(batch, open_file);
        for (file, opened) in batch.iter().zip(opened) {
            layout.add(file, opened?)?;
        }
    }
    let Layout {
        mut whole, grids, ..
    } = layout;
    let (MosaicGrid { georef, extent }, placings) = match &options.grid {
        Some(grid) => (
            grid.clone(),
            warped(files, &grids, grid, &mut whole.warnings)?,
        ),
        None => side_by_side(files, &grids)?,
    };
    let member = |((file, grid), placing): ((&PathBuf, _), Option<Placing>)| {
        let treatment = Treatment::of_tile(options.nodata);
        Some((
            Member::new(
                file.clone(),
                Box::new(open.clone()),
                treatment,
                placing?,
                extent,
            )?,
            grid,
        ))
    };
    let (members, grids): (Vec<_>, Vec<_>) = files
        .iter()
        .zip(&grids)
        .zip(placings)
        .filter_map(member)
        .unzip();
    let pairs = || overlaps(&members).flat_map(|[a, b]| [[a, b], [b, a]]);
    if let Some(pair) = pairs().find(|&[a, b]| covers(grids[a], grids[b])) {
        return Err(Fault::NoTiles(pair.map(|own| members[own].path.clone())).into());
    }
    whole.metadata.georef = Some(georef);
    Ok(Opened {
        decoder: Box::new(Mosaic::new(extent, members, Sample::Missing)),
        files: files.len(),
        leaves: None,
        ..whole
    })
}

/// The smallest grid round files that all line up, and where each is on it.
fn side_by_side(
    files: &[PathBuf],
    grids: &[(Georef, Extent)],
) -> Result<(MosaicGrid, Vec<Option<Placing>>)> {
    // A file with no CRS matches any, so the others must be held against one that has.
    let crs = grids.iter().find_map(|(own, _)| own.crs.clone());
    let mut georef = Georef {
        transform: grids[0].0.transform,
        crs,
    };
    let frame =
        |(file, (own, extent)): (&PathBuf, &(Georef, Extent))| match georef.locate(own, *extent) {
            Ok(origin) => Ok(Frame::new(origin, *extent)),
            Err(mismatch) => Err(Fault::Grids(
                [files[0].clone(), file.clone()],
                mismatch.to_string(),
            )),
        };
    let frames: Vec<_> = files
        .iter()
        .zip(grids)
        .map(frame)
        .collect::<Result<_, _>>()?;
    let all = frames
        .iter()
        .try_fold(frames[0], |all, &frame| all.union(frame))?;
    let extent = limits::extent(all.extent.width().into(), all.extent.height().into())?;
    georef.transform = georef.transform.moved_to(all.origin);
    let placing = |frame: &Frame| {
        Some(Placing::at(Frame::new(
            frame.origin + -all.origin,
            frame.extent,
        )))
    };
    Ok((
        MosaicGrid { georef, extent },
        frames.iter().map(placing).collect(),
    ))
}

/// Where each file is on some other grid, unless it misses that.
fn warped(
    files: &[PathBuf],
    grids: &[(Georef, Extent)],
    grid: &MosaicGrid,
    warnings: &mut Vec<FileWarning>,
) -> Result<Vec<Option<Placing>>> {
    let placing = |(file, (own, extent)): (&PathBuf, &(Georef, Extent))| {
        if own.crs.is_none() && grid.georef.crs.is_some() {
            refuse!("{} has no CRS to be placed by", file.display());
        } else if let Ok(origin) = grid.georef.locate(own, *extent) {
            return Ok(Some(Placing::at(Frame::new(origin, *extent))));
        }
        let placer = Placer::new(own.crs.as_ref(), &grid.georef, grid.extent);
        let placer = placer.map_err(|reason| {
            in_file(file)(invalid(format!("it cannot be reprojected: {reason}")))
        })?;
        warnings.extend(
            placer
                .lacks_datum_shift()
                .then(|| FileWarning::NoDatumShift(file.clone())),
        );
        // An outline that runs off the Earth says nothing of where the file is.
        let outline = placer.shape([vec![corners(own, *extent, -1.0).into()]]);
        let shown = outline.map_or(Some(grid.extent.rect()), |own| own.bounds_on(grid.extent));
        Ok(shown.map(|shown| Placing::warped(own.clone(), grid.georef.clone(), shown)))
    };
    files.iter().zip(grids).map(placing).collect()
}

/// The coordinates of a file's corners, moved so many pixels towards its middle.
fn corners(georef: &Georef, extent: Extent, inset: f64) -> [Position; 4] {
    let [right, bottom] = [extent.width(), extent.height()].map(|side| f64::from(side) - inset);
    [
        (inset, inset),
        (right, inset),
        (right, bottom),
        (inset, bottom),
    ]
    .map(|at| georef.transform.to_ground(at.into()))
}

fn covers((outer, extent): &(Georef, Extent), inner: &(Georef, Extent)) -> bool {
    let is_inside = |[x, y]: [f64; 2]| x >= 0.0 && y >= 0.0 && extent.contains(x as u32, y as u32);
    let holds_corners = |placer: Placer| {
        corners(&inner.0, inner.1, 0.5)
            .into_iter()
            .all(|at| placer.point(at).is_some_and(is_inside))
    };
    Placer::new(inner.0.crs.as_ref(), outer, *extent).is_ok_and(holds_corners)
}

impl<'a> Layout<'a> {
    fn add(&mut self, file: &'a Path, opened: Opened) -> Result<()> {
        let Some(georef) = opened.metadata.georef.clone() else {
            refuse!("{} has no coordinates to be placed by", file.display());
        };
        self.grids.push((georef, opened.decoder.extent()));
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
}
