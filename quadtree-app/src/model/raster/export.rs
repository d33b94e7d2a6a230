//! The files that a map can be written as. Their suggested names start with `stem`.

use quadtree_analysis::Connectivity;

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
    let recipe = layer.recipe();
    let name = if layer.source().is_some() {
        format!("{stem}-copy")
    } else {
        stem.into()
    };
    let command = layer.command("export");
    Export::new(name, MAP_FORMATS, command, move |path, monitor| {
        recipe.open(monitor)?.save(path)
    })
}

pub(crate) fn label_command(
    layer: &RasterLayer,
    connectivity: Connectivity,
) -> Option<CommandLine> {
    let options = layer.patches.choice.options(connectivity);
    Some(options.call(layer.recipe().call()?)?.into())
}

pub(crate) fn patches(
    layer: &RasterLayer,
    stem: &str,
    file: PatchFile,
    connectivity: Connectivity,
) -> Export {
    let recipe = layer.recipe();
    let name = match file {
        PatchFile::Table | PatchFile::Polygons => format!("{stem}-patches"),
        PatchFile::Ids => format!("{stem}-ids"),
    };
    let formats = match file {
        PatchFile::Table => &["csv"][..],
        PatchFile::Polygons => &["geojson", "gpkg"],
        PatchFile::Ids => MAP_FORMATS,
    };
    let command = label_command(layer, connectivity);
    let options = layer.patches.choice.options(connectivity);
    Export::new(name, formats, command, move |path, monitor| {
        recipe.open(monitor)?.save_patches(options, &[path])?;
        Ok(())
    })
}

pub(crate) fn chain_codes(layer: &RasterLayer, stem: &str) -> Export {
    let recipe = layer.recipe();
    let name = format!("{stem}-chain-codes");
    let command = layer.command("chain-codes");
    Export::new(name, &["csv"], command, move |path, monitor| {
        recipe.open(monitor)?.save_chain_codes(path)?;
        Ok(())
    })
}
