use std::path::Path;

use quadtree_core::{Class, Result, Tiles};
use quadtree_linear::{Builder, Store, fast_build, naive_build};

use super::cached::Cached;
use crate::error::{in_file, refuse};
use crate::files::staged::Staged;
use crate::formats::{ascii, png, sidecar, store, tiff};
use crate::pixels::band::{Survey, Type};
use crate::{Map, MapFormat, Metadata, limits};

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

impl Map {
    /// Writes the map in the format that the extension names, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_map(path, &self.tree, &self.metadata)
    }
}
