//! The files that a map can be written as.

use quadtree_io::tables::{write_chain_codes, write_patch_rows};
use quadtree_io::{Map, write_map, write_patches};
use quadtree_ops::Connectivity;

use super::RasterLayer;
use crate::files::Export;
use crate::shell::CommandLine;
use crate::state::State;

const MAP_FORMATS: &[&str] = &["tif", "qt", "png", "asc"];

pub(super) fn map(layer: &RasterLayer, stem: &str) -> Export {
    let Map { tree, metadata } = layer.map();
    let name = if layer.source.is_some() {
        format!("{stem}-copy")
    } else {
        stem.into()
    };
    Export::new(
        name,
        MAP_FORMATS,
        layer.command("export"),
        move |path, progress| write_map(path, progress.watch(tree), &metadata),
    )
}

pub(crate) fn label_command(
    layer: &RasterLayer,
    connectivity: Connectivity,
) -> Option<CommandLine> {
    layer
        .command("label")
        .map(|command| command.option("--connectivity", connectivity))
}

/// Writes all the active layer's patches, in the format of `extension` or one like it.
pub(crate) fn patches(state: &mut State, extension: &str) {
    let Some((layer, raster)) = state.active::<RasterLayer>() else {
        return;
    };
    let (Map { tree, metadata }, connectivity) = (raster.map(), state.connectivity());
    let (suffix, formats): (_, &[&str]) = match extension {
        "csv" => ("patches", &["csv"]),
        "geojson" => ("patches", &["geojson"]),
        _ => ("ids", MAP_FORMATS),
    };
    let write = move |path: &std::path::Path, progress: &quadtree_core::Progress| {
        write_patches(path, progress.watch(tree), &metadata, connectivity).map(drop)
    };
    Export::new(
        format!("{}-{suffix}", layer.stem()),
        formats,
        label_command(raster, connectivity),
        write,
    )
    .start(state);
}

/// Writes the rows that the table's filter leaves, in its order.
pub(super) fn listed(state: &mut State) {
    let Some((layer, raster)) = state.active::<RasterLayer>() else {
        return;
    };
    let Some(listed) = raster.patches.listed.value().cloned() else {
        return;
    };
    let rows = move || {
        listed
            .rows
            .iter()
            .map(|&index| listed.found.patches[index])
            .collect::<Vec<_>>()
    };
    Export::new(
        format!("{}-patches", layer.stem()),
        &["csv"],
        None,
        move |path, _| write_patch_rows(path, &rows()),
    )
    .start(state);
}

pub(crate) fn chain_codes(state: &mut State) {
    let Some((layer, raster)) = state.active::<RasterLayer>() else {
        return;
    };
    let (tree, name) = (
        raster.shown.tree.clone(),
        format!("{}-chain-codes", layer.stem()),
    );
    let export = Export::new(
        name,
        &["csv"],
        raster.command("chain-codes"),
        move |path, progress| {
            write_chain_codes(path, &quadtree_ops::chain_codes(progress.watch(tree))?)
        },
    );
    export.start(state);
}
