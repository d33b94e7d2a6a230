//! The files that a map can be written as. Their suggested names start with `stem`.

use quadtree_analysis::{ChainCodes, Connectivity};

use super::layer::RasterLayer;
use crate::model::export::Export;
use crate::shell::CommandLine;

const MAP_FORMATS: &[&str] = &["tif", "qt", "png", "asc"];

/// What a map's patches can be written as.
#[derive(Clone, Copy)]
pub(crate) enum PatchFile {
    Table,
    Ids,
    Polygons,
}

pub(crate) fn map(layer: &RasterLayer, stem: &str) -> Export {
    let pipeline = layer.pipeline();
    let name = if layer.source().is_some() {
        format!("{stem}-copy")
    } else {
        stem.into()
    };
    let command = CommandLine::making(&pipeline);
    Export::new(name, MAP_FORMATS, command, move |path, monitor| {
        pipeline.open(monitor)?.save(path)
    })
}

pub(crate) fn patches(
    layer: &RasterLayer,
    stem: &str,
    file: PatchFile,
    connectivity: Connectivity,
) -> Export {
    let name = match file {
        PatchFile::Table | PatchFile::Polygons => format!("{stem}-patches"),
        PatchFile::Ids => format!("{stem}-ids"),
    };
    let formats = match file {
        PatchFile::Table => &["csv", "parquet"][..],
        PatchFile::Polygons => &["geojson", "gpkg"],
        PatchFile::Ids => MAP_FORMATS,
    };
    Export::answer(
        name,
        formats,
        vec![layer.pipeline()],
        layer.patches.options(connectivity),
    )
}

pub(crate) fn chain_codes(layer: &RasterLayer, stem: &str) -> Export {
    Export::answer(
        format!("{stem}-chain-codes"),
        &["csv"],
        vec![layer.pipeline()],
        ChainCodes,
    )
}
