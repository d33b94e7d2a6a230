//! Chooses a map's format, and writes it.

use std::path::Path;

use quadtree_core::{Class, Extent, Progress, Result, Tiles};
use quadtree_geo::Crs;
use quadtree_linear::{Builder, Store, fast_build, naive_build};

use super::cached::Cached;
use crate::error::{in_file, refuse, wrong_extension};
use crate::files::staged::Staged;
use crate::formats::map_format::MapFormat;
use crate::formats::{ascii, png, sidecar, store, tiff};
use crate::limits::{self, free_memory};
use crate::map::Map;
use crate::metadata::Metadata;
use crate::pixels::band::{Survey, Type};
use crate::tables::holds_rows;
use quadtree_ops::Image;

/// The writers take any stream as this, so that they are compiled once.
pub(super) type ClassTiles<'a> = &'a mut dyn Tiles<Value = Class>;

/// Writes a map in the format that the extension names, with memory that follows its width.
///
/// It keeps the classes, empty pixels, colours and place, with small files beside it where the
/// format needs them. All but a store must know the classes before they write a pixel, so they
/// read `source` twice if its tree is too large to keep.
///
/// # Errors
/// Fails if the extension names no format, the format is too narrow for the classes, `source`
/// fails, or the file cannot be written.
pub fn write_map(
    path: impl AsRef<Path>,
    mut source: impl Tiles<Value = Class>,
    metadata: &Metadata,
) -> Result<()> {
    write_one(
        path.as_ref(),
        &mut source,
        metadata,
        None,
        &Progress::default(),
    )
}

/// Writes one map to several files, and reads `source` no more often than [`write_map`] does.
///
/// # Errors
/// Fails as [`write_map`] does, or if `progress` is cancelled. The files before the one that fails
/// stay, each whole.
pub fn write_maps(
    paths: &[impl AsRef<Path>],
    mut source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    progress: &Progress,
) -> Result<()> {
    let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
    write_all(&paths, &mut source, metadata, None, progress)
}

/// Writes a map as a store.
///
/// `Naive`, `Fast` and `Tiled` go straight to disk, and the others through a tree in memory.
///
/// # Errors
/// Fails if the builder needs more memory than is free, `source` fails, or the file cannot be
/// written.
pub fn write_store(
    path: impl AsRef<Path>,
    mut source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    builder: Builder,
) -> Result<()> {
    let path = path.as_ref();
    replace_store(path, &mut source, metadata, builder).map_err(in_file(path))
}

/// Writes bands of real numbers as a GeoTIFF of 32-bit floats, with NaN for empty and a
/// description for each band, whole or not at all.
pub fn write_bands(
    path: impl AsRef<Path>,
    extent: Extent,
    bands: &mut [(String, Box<dyn Image>)],
    metadata: &Metadata,
    progress: &Progress,
) -> Result<()> {
    let (path, metadata) = (path.as_ref(), metadata.place_only());
    if !matches!(MapFormat::of(path), Ok(MapFormat::Tiff)) {
        return Err(wrong_extension(
            path,
            "real numbers are written as",
            &["tif"],
        ));
    }
    let mut write = || {
        require_readable(extent)?;
        let mut staged = Staged::new(path)?;
        staged.fill(|file| tiff::write_real(file, extent, bands, &metadata, progress))?;
        staged.commit_with(&sidecar::plan(path, MapFormat::Tiff, &metadata, None)?)
    };
    write().map_err(in_file(path))
}

/// Whether a file of this name, written by this crate, tells other programs its CRS.
///
/// A TIFF and a store keep any. The others need it as text, which takes understanding it.
pub fn keeps_crs(path: &Path, crs: &Crs) -> bool {
    match MapFormat::of(path) {
        Ok(MapFormat::Tiff | MapFormat::Store) => true,
        Ok(MapFormat::Ascii) => crs.wkt().is_some(),
        _ => holds_rows(path) || crs.definition().is_some(),
    }
}

impl Map {
    /// Writes the map in the format that the extension names, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_map(path, &self.tree, &self.metadata)
    }
}

/// `survey` saves a pass, where the classes are known beforehand.
pub(super) fn write_all(
    paths: &[&Path],
    source: ClassTiles<'_>,
    metadata: &Metadata,
    survey: Option<&Survey>,
    progress: &Progress,
) -> Result<()> {
    for path in paths {
        MapFormat::of(path)?;
    }
    match *paths {
        [] => Ok(()),
        [only] => write_one(only, source, metadata, survey, progress),
        [first, ..] => {
            // Each writer pulls the map at its own pace, so it waits for them in a store.
            let spool =
                stage_store(first, source, metadata, Builder::Tiled).map_err(in_file(first))?;
            let mut stored = progress.watch(Store::open(spool.path()).map_err(in_file(first))?);
            paths
                .iter()
                .try_for_each(|path| write_one(path, &mut stored, metadata, survey, progress))
        }
    }
}

fn write_one(
    path: &Path,
    source: ClassTiles<'_>,
    metadata: &Metadata,
    survey: Option<&Survey>,
    progress: &Progress,
) -> Result<()> {
    let written = match MapFormat::of(path)? {
        MapFormat::Store => replace_store(path, source, metadata, Builder::Tiled),
        format => write_raster(path, format, source, metadata, survey, progress),
    };
    written.map_err(in_file(path))
}

fn replace_store(
    path: &Path,
    source: ClassTiles<'_>,
    metadata: &Metadata,
    builder: Builder,
) -> Result<()> {
    let staged = stage_store(path, source, metadata, builder)?;
    let target = staged.target().to_owned();
    Store::while_idle(&target, || staged.commit())
}

/// Builds a store in a temporary file beside `path`.
fn stage_store(
    path: &Path,
    source: ClassTiles<'_>,
    metadata: &Metadata,
    builder: Builder,
) -> Result<Staged> {
    let extent = source.extent();
    require_readable(extent)?;
    let pixel_bytes = extent.area().saturating_mul(size_of::<Class>() as u64);
    if builder == Builder::Array && pixel_bytes > free_memory() {
        refuse!(
            "the array builder holds all {extent} pixels at once, which is more than fits: \
             use another"
        );
    }
    let staged = Staged::new(path)?;
    let mut store = Store::create(staged.path(), extent, &store::notes(metadata)?)?;
    match builder {
        Builder::Naive => naive_build(source.into_rows(), &mut store, |_| {}).map(drop),
        Builder::Fast => fast_build(source.into_rows(), &mut store, |_| {}).map(drop),
        Builder::Tiled => store.fill(source),
        _ => {
            let mut tree = builder.build(source)?;
            store.fill(&mut tree as ClassTiles<'_>)
        }
    }?;
    store.commit()?;
    Ok(staged)
}

fn write_raster(
    path: &Path,
    format: MapFormat,
    source: ClassTiles<'_>,
    metadata: &Metadata,
    survey: Option<&Survey>,
    progress: &Progress,
) -> Result<()> {
    require_readable(source.extent())?;
    let staged = Staged::new(path)?;
    if let Some(survey) = survey {
        return encode(path, staged, format, source, metadata, survey);
    }
    // The cache answers the second pass, so `source` is not there to notice a cancellation.
    let mut source = progress.watch(Cached::new(source));
    let survey = Survey::of(&mut source)?;
    encode(path, staged, format, &mut source, metadata, &survey)
}

fn encode(
    path: &Path,
    mut staged: Staged,
    format: MapFormat,
    source: ClassTiles<'_>,
    metadata: &Metadata,
    survey: &Survey,
) -> Result<()> {
    let holds_its_colours = staged.fill(|file| match format {
        MapFormat::Ascii => {
            ascii::write(file, source, survey, metadata)?;
            Ok(false)
        }
        MapFormat::Png => {
            let band = png::choose(survey, metadata)?;
            png::write(file, source, band, metadata)?;
            Ok(band.kind != Type::U16)
        }
        _ => {
            tiff::write(file, source, tiff::choose(survey, metadata)?, metadata)?;
            Ok(true)
        }
    })?;
    let colours_beside = if holds_its_colours {
        None
    } else {
        survey.colours(metadata)
    };
    staged.commit_with(&sidecar::plan(path, format, metadata, colours_beside)?)
}

/// Refuses to write what could not be read back.
fn require_readable(extent: Extent) -> Result<()> {
    limits::extent(extent.width().into(), extent.height().into()).map(drop)
}
