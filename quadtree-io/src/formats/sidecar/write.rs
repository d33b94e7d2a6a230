//! Plans the files beside a map.

use std::fmt::Write;
use std::path::Path;

use quadtree_core::Result;
use quadtree_geo::{Crs, Transform};

use super::legend::legend;
use super::paths::{AUXILIARY, MASK, OVERVIEWS, appended, world_extensions};
use super::read::read_prj;
use crate::colour::Colour;
use crate::error::refuse;
use crate::files::staged::Sidecar;
use crate::formats::map_format::MapFormat;
use crate::metadata::Metadata;
use crate::text::xml;

/// What must lie beside a map at `path` to keep what its format cannot. `colours` are those that it
/// cannot hold.
pub(crate) fn plan(
    path: &Path,
    format: MapFormat,
    metadata: &Metadata,
    colours: Option<Vec<Colour>>,
) -> Result<Vec<Sidecar>> {
    // A TIFF holds its own place and names.
    let nothing = Metadata::default();
    let beside = if format == MapFormat::Tiff {
        &nothing
    } else {
        metadata
    };
    let crs = beside
        .georef
        .as_ref()
        .and_then(|georef| georef.crs.as_ref());
    let wkt: Option<String> = crs.and_then(Crs::wkt).map(Into::into);
    let world = match &beside.georef {
        Some(georef) if format == MapFormat::Png => Some(world_text(georef.transform)),
        _ => None,
    };
    let auxiliary = auxiliary_text(wkt.as_deref(), &band_text(beside, colours));

    let [world_extension, ..] = world_extensions(path);
    let file = |path, text| Sidecar { path, text };
    let mut files = vec![
        file(appended(path, AUXILIARY), auxiliary),
        file(path.with_extension(world_extension), world),
        file(appended(path, OVERVIEWS), None),
        file(appended(path, MASK), None),
    ];
    if format == MapFormat::Ascii {
        if path.with_extension("shp").exists() {
            require_shapefiles_crs(path, crs)?;
        } else {
            files.push(file(path.with_extension("prj"), wkt));
        }
    }
    Ok(files)
}

/// A grid and a shapefile of one name share a `.prj`, which must then be right for both.
fn require_shapefiles_crs(path: &Path, own: Option<&Crs>) -> Result<()> {
    if let Some(theirs) = read_prj([path.with_extension("prj")])?
        && !own.is_some_and(|own| own.is_same_as(&theirs))
    {
        refuse!(
            "it would take the CRS of the shapefile of the same name, {theirs}: choose another \
             name"
        );
    }
    Ok(())
}

fn world_text(transform: Transform) -> String {
    let Transform {
        origin,
        column,
        row,
    } = transform.moved_by(0.5, 0.5);
    let numbers = [column.x, column.y, row.x, row.y, origin.x, origin.y];
    numbers.map(|number| format!("{number}\n")).concat()
}

/// The colours and the names, as they go inside the `.aux.xml`.
fn band_text(metadata: &Metadata, colours: Option<Vec<Colour>>) -> String {
    let mut text = String::new();
    if let Some(colours) = colours {
        text += "    <ColorTable>\n";
        for Colour { r, g, b } in colours {
            _ = writeln!(
                text,
                r#"      <Entry c1="{r}" c2="{g}" c3="{b}" c4="255"/>"#
            );
        }
        text += "    </ColorTable>\n";
    }
    if !metadata.names.is_empty() {
        let item = format!(r#"<MDI key="legend">{}</MDI>"#, legend(metadata));
        _ = writeln!(text, "    <Metadata>{item}</Metadata>");
    }
    text
}

/// The `.aux.xml`, unless it would say nothing.
fn auxiliary_text(wkt: Option<&str>, band: &str) -> Option<String> {
    if wkt.is_none() && band.is_empty() {
        return None;
    }
    let mut text = String::from("<PAMDataset>\n");
    if let Some(wkt) = wkt {
        _ = writeln!(text, "  <SRS>{}</SRS>", xml(wkt));
    }
    text += "  <PAMRasterBand band=\"1\">\n";
    text += band;
    text += "  </PAMRasterBand>\n</PAMDataset>\n";
    Some(text)
}
