//! NetCDF, classic and 4, by the Climate and Forecast conventions. `netcdf-reader` reads the bytes.
//!
//! One variable is the map. Two of its dimensions are the grid, and each step along the others, such
//! as a date, is a band.
//!
//! | File | Job |
//! | --- | --- |
//! | `file` | Opens it, and reads attributes |
//! | `variable` | Chooses the variable, and tells its dimensions apart |
//! | `grid`, `mapping` | Its place, from its coordinates and its grid mapping |
//! | `values` | Its numbers, and which of them are missing |

mod file;
mod grid;
mod mapping;
mod values;
mod variable;

use std::collections::BTreeMap;

use quadtree_core::Result;

use self::file::{Described, File};
use self::values::Values;
use self::variable::Variable;
use super::opened::{BandNotes, Opened, Request, whole};
use crate::colour::Palette;
use crate::metadata::Metadata;
use crate::warning::FileWarning;

pub(crate) fn open(request: &Request<'_>) -> Result<Opened> {
    let file = File::open(request.input)?;
    let mut warnings = Vec::new();
    let variable = Variable::choose(&file, request.input.variable.as_deref(), &mut warnings)?;
    let bands = variable.band_count()?;
    if request.view.band.is_none() && bands > 1 {
        warnings.push(FileWarning::UnreadBands {
            bands: bands.into(),
            is_colour: false,
        });
    }
    let steps = variable.steps(request.view.band_of(bands.into())?);
    let (georef, reversed) = grid::read(&file, &variable, &mut warnings)?;
    let values = Values::of(&variable, request.nodata)?;
    let notes = BandNotes {
        description: variable.describe(&file, &steps),
        scale: variable.own.number("scale_factor"),
        offset: variable.own.number("add_offset"),
    };
    let metadata = Metadata {
        georef,
        nodata: whole(values.encoding.nodata),
        ..legend(&variable, &values)
    };
    let decoder = values.decoder(file, variable, steps, reversed)?;
    Ok(Opened {
        warnings,
        bands,
        notes,
        ..Opened::new(decoder, metadata)
    })
}

fn legend(variable: &Variable, values: &Values) -> Metadata {
    let own = &variable.own;
    // With masks, the flags are bits and not classes.
    let flags = own
        .numbers("flag_values")
        .filter(|_| own.attribute("flag_masks").is_none());
    let classes = Vec::from_iter(
        flags
            .into_iter()
            .flatten()
            .map(|flag| values.meant(flag) as i64),
    );
    let words = |name| {
        Vec::from_iter(
            own.text(name)
                .unwrap_or_default()
                .split_whitespace()
                .map(String::from),
        )
    };
    let names = Some(words("flag_meanings")).filter(|names| names.len() == classes.len());
    let names = names
        .into_iter()
        .flatten()
        .map(|name| name.replace('_', " "));
    // ESA CCI gives colours to all but its first flag, which is for no data.
    let colours = words("flag_colors");
    let coloured = classes
        .len()
        .checked_sub(colours.len())
        .filter(|&lacking| lacking <= 1);
    let colours = coloured
        .into_iter()
        .flat_map(|first| &classes[first..])
        .zip(colours);
    let colours =
        BTreeMap::from_iter(colours.filter_map(|(&class, text)| Some((class, text.parse().ok()?))));
    Metadata {
        names: classes.iter().copied().zip(names).collect(),
        palette: if colours.is_empty() {
            Palette::default()
        } else {
            Palette::Table(colours)
        },
        ..Metadata::default()
    }
}
