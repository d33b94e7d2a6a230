//! ERDAS Imagine's `.img`, by its Hierarchal File Architecture.
//!
//! The file is a tree of named entries. Each band is a *layer*, and has these below it:
//!
//! | Entry | Holds | Read in |
//! | --- | --- | --- |
//! | `RasterDMS` | where each block of pixels is | `blocks` |
//! | `ExternalRasterDMS` | the same, for blocks that have spilt into an `.ige` | `blocks` |
//! | `Map_Info`, `Projection` | the place | `place` |
//! | `Descriptor_Table` | a name and a colour for each class | `table` |

mod blocks;
mod entry;
mod place;
mod table;

use quadtree_core::Result;

use self::blocks::Layer;
pub(crate) use self::blocks::SPILL_MAGIC;
use self::entry::Entry;
use super::opened::{BandNotes, Opened, Request, whole};
use crate::colour::Palette;
use crate::error::refuse;
use crate::metadata::Metadata;
use crate::warning::FileWarning;

pub(crate) const MAGIC: &[u8] = b"EHFA_HEADER_TAG";

pub(crate) fn open(request: &Request<'_>) -> Result<Opened> {
    let mut layers = Entry::root(request.input)?.children()?;
    layers.retain(|own| own.kind == "Eimg_Layer");
    if layers.is_empty() {
        refuse!("it has no layer of pixels, as the .aux or the .rrd beside a map has none");
    }
    let entry = &layers[request.view.band_of(layers.len())?];
    let mut layer = Layer::read(entry)?;
    layer.encoding.nodata = request.nodata.or(layer.encoding.nodata);

    let mut warnings = Vec::new();
    if request.view.band.is_none() && layers.len() > 1 {
        warnings.push(FileWarning::UnreadBands {
            bands: layers.len(),
            is_colour: false,
        });
    }
    let mut metadata = Metadata {
        georef: place::read(&layers[0], &mut warnings)?,
        nodata: whole(layer.encoding.nodata),
        ..Metadata::default()
    };
    if let Some(table) = table::read(entry)? {
        metadata.names = table.names();
        let colours = Some(table.colours()).filter(|own| !own.is_empty());
        metadata.palette = colours.map(Palette::Table).unwrap_or_default();
    }
    let description = Some(entry.name.clone()).filter(|name| !name.starts_with("Layer_"));
    Ok(Opened {
        warnings,
        bands: layers.len() as u16,
        notes: BandNotes {
            description,
            ..BandNotes::default()
        },
        ..Opened::new(layer.decoder(entry, request.input)?, metadata)
    })
}
