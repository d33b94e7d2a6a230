//! From a stream of classes to a file, whole or not at all.

pub(crate) mod band;
mod cached;
mod staged;

use std::io::Write;
use std::path::Path;

use quadtree_core::{Class, Result, Tiles};
use quadtree_linear::{Builder, Store, fast_build, naive_build};
use quadtree_ops::{Connectivity, Labeller, Summary};
pub use staged::write_whole;

use self::band::{Survey, Type};
use self::cached::Cached;
use self::staged::Staged;
use crate::draw::Picture;
use crate::error::{in_file, invalid, refuse};
use crate::formats::{ascii, png, sidecar, store, tiff};
use crate::{Metadata, limits, tables};

/// A format that a map can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapFormat {
    /// `.qt`, the linear quadtree on disk.
    Store,
    /// `.tif`, a tiled GeoTIFF.
    Tiff,
    /// `.png`, with a world file if it has a place.
    Png,
    /// `.asc`, an Esri ASCII grid.
    Ascii,
}

impl MapFormat {
    /// The format that a path's extension names, in any letter case.
    pub fn of(path: &Path) -> Result<Self> {
        match extension(path).as_str() {
            "qt" => Ok(Self::Store),
            "tif" | "tiff" => Ok(Self::Tiff),
            "png" => Ok(Self::Png),
            "asc" => Ok(Self::Ascii),
            _ => Err(in_file(path)(invalid(
                "a map is written as .tif, .png, .asc or .qt",
            ))),
        }
    }
}

pub(crate) fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// Writes a map in the format that the extension names, with memory that follows its width.
///
/// It keeps the classes, empty pixels, colours and place, with small files beside it where the format needs them.
/// A format too narrow for the classes is an error. All but a store read a large `source` twice.
pub fn write_map(
    path: impl AsRef<Path>,
    source: impl Tiles<Value = Class>,
    metadata: &Metadata,
) -> Result<()> {
    let path = path.as_ref();
    match MapFormat::of(path)? {
        MapFormat::Store => write_store(path, source, metadata, Builder::Tiled),
        format => write_raster(path, format, source, metadata).map_err(in_file(path)),
    }
}

/// Writes a map as a store. `Naive`, `Fast` and `Tiled` go straight to disk, and the others through a tree in memory.
pub fn write_store(
    path: impl AsRef<Path>,
    source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    builder: Builder,
) -> Result<()> {
    let (path, extent) = (path.as_ref(), source.extent());
    let write = || {
        limits::extent(extent.width().into(), extent.height().into())?;
        if builder == Builder::Array
            && extent.area().saturating_mul(size_of::<Class>() as u64) > crate::free_memory()
        {
            refuse!(
                "the array builder holds all {extent} pixels at once, which is more than fits: use another"
            );
        }
        let staged = Staged::new(path)?;
        let mut store = Store::create(staged.path(), extent, &store::notes(metadata)?)?;
        match builder {
            Builder::Naive => naive_build(source.into_rows(), &mut store, |_| {}).map(drop),
            Builder::Fast => fast_build(source.into_rows(), &mut store, |_| {}).map(drop),
            Builder::Tiled => store.fill(source),
            _ => store.fill(builder.build(source)?),
        }?;
        store.commit()?;
        let target = staged.target().to_owned();
        Store::while_idle(&target, || staged.commit())
    };
    write().map_err(in_file(path))
}

fn write_raster(
    path: &Path,
    format: MapFormat,
    source: impl Tiles<Value = Class>,
    metadata: &Metadata,
) -> Result<()> {
    limits::extent(
        source.extent().width().into(),
        source.extent().height().into(),
    )?;
    let (mut staged, mut source) = (Staged::new(path)?, Cached::new(source));
    let survey = Survey::of(&mut source)?;
    // The colours that the file itself cannot hold.
    let colours = staged.fill(|file| match format {
        MapFormat::Ascii => {
            ascii::write(file, source, &survey, metadata).map(|()| survey.colours(metadata))
        }
        MapFormat::Png => {
            let band = png::choose(&survey, metadata)?;
            png::write(file, source, band, metadata)
                .map(|()| survey.colours(metadata).filter(|_| band.kind == Type::U16))
        }
        _ => tiff::write(file, source, tiff::choose(&survey, metadata)?, metadata).map(|()| None),
    })?;
    staged.commit_with(sidecar::plan(path, format, metadata, colours)?)
}

/// Writes a picture whose pixels are opaque or transparent as a PNG file, whole or not at all.
///
/// If it replaces a map, the files beside that map go too, so that it does not take their place or colours.
pub fn write_png(path: impl AsRef<Path>, picture: &Picture) -> Result<()> {
    let path = path.as_ref();
    let write = || {
        let mut staged = Staged::new(path)?;
        staged.fill(|file| Ok(file.write_all(&picture.to_png()?)?))?;
        staged.commit_with(sidecar::plan(
            path,
            MapFormat::Png,
            &Metadata::default(),
            None,
        )?)
    };
    write().map_err(in_file(path))
}

/// Labels a map and writes its patches as the extension says: `.csv`, `.geojson`, or a map of ids.
pub fn write_patches(
    path: impl AsRef<Path>,
    source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    connectivity: Connectivity,
) -> Result<Summary<Class>> {
    let (path, ground) = (path.as_ref(), metadata.ground(source.extent()).ok());
    let (has_ground, labeller) = (ground.is_some(), Labeller::new(connectivity).on(ground));
    match extension(path).as_str() {
        "csv" => write_whole(path, |file| {
            let mut table = tables::PatchTable::new(file, has_ground)?;
            labeller.for_each(source, |patches| table.write(patches))
        }),
        "geojson" | "json" => write_whole(path, |file| {
            let mut features = tables::PatchFeatures::new(file, metadata, source.extent())?;
            let summary =
                labeller.outlines(Cached::new(source), |outlines| features.write(&outlines))?;
            features.finish().map(|()| summary)
        }),
        _ if MapFormat::of(path).is_ok() => {
            let ids = labeller.ids(Cached::new(source))?;
            let summary = ids.summary().clone();
            if summary.patches > u32::MAX.into() {
                return Err(in_file(path)(invalid(format!(
                    "{} ids are more than a map can hold: use .csv",
                    summary.patches
                ))));
            }
            let classes = ids.map_values(|id| Class::nonzero(id as u32));
            write_map(
                path,
                classes,
                &Metadata {
                    nodata: Some(0),
                    ..metadata.place_only()
                },
            )
            .map(|()| summary)
        }
        _ => Err(in_file(path)(invalid(
            "patches are written as .csv, .geojson, .tif, .png, .asc or .qt",
        ))),
    }
}
