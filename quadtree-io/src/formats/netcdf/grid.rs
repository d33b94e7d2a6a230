//! A variable's place, from the coordinates of its columns and rows.

use netcdf_reader::{NcType, NcVariable};
use quadtree_core::Result;
use quadtree_geo::{Crs, Georef, Transform};

use super::file::{Described, File};
use super::mapping;
use super::variable::Variable;
use crate::warning::FileWarning;

/// How far a coordinate may be from an even grid's, in pixels.
const TOLERANCE: f64 = 0.02;

/// The centre of the first pixel along an axis, and the step to the next.
struct Spacing {
    first: f64,
    step: f64,
}

/// Also says for columns and for rows whether they are to be reversed, so that north is up.
pub(super) fn read(
    file: &File,
    variable: &Variable,
    warnings: &mut Vec<FileWarning>,
) -> Result<(Option<Georef>, [bool; 2])> {
    let extent = variable.extent()?;
    let [Some(x), Some(y)] = variable.axes.map(|axis| variable.coordinate(file, axis)) else {
        // Coordinates for each pixel are those of a swath or of a curved grid.
        let is_curved = variable
            .own
            .text("coordinates")
            .is_some_and(|names| names.to_lowercase().contains("lat"));
        warnings.extend(is_curved.then_some(FileWarning::IrregularGrid));
        // GDAL stores the bottom row first, even with no coordinates to say so.
        return Ok((None, [false, file.netcdf.global_attribute("GDAL").is_ok()]));
    };
    let centres = [file.numbers(x)?, file.numbers(y)?];
    let rises = |centres: &[f64]| centres.first() < centres.last();
    let reversed = [
        extent.width() > 1 && !rises(&centres[0]),
        rises(&centres[1]),
    ];
    let (Some(across), Some(down)) = (
        spacing(file, x, &centres[0])?,
        spacing(file, y, &centres[1])?,
    ) else {
        warnings.push(FileWarning::IrregularGrid);
        return Ok((None, reversed));
    };
    let (crs, scale) = crs_of(file, variable, &x.1, warnings);
    let west = across
        .first
        .min(across.first + across.step * f64::from(extent.width() - 1));
    let north = down
        .first
        .max(down.first + down.step * f64::from(extent.height() - 1));
    let [west, north, width, height] =
        [west, north, across.step.abs(), down.step.abs()].map(|own| own * scale);
    let transform = Transform::north_up((west, north).into(), width, height).moved_by(-0.5, -0.5);
    Ok((
        transform.is_usable().then_some(Georef { transform, crs }),
        reversed,
    ))
}

/// Nothing if the centres are not evenly spaced.
fn spacing(
    file: &File,
    (path, coordinate): &(String, NcVariable),
    centres: &[f64],
) -> Result<Option<Spacing>> {
    let [first, .., last] = *centres else {
        let bounds = coordinate
            .text("bounds")
            .and_then(|name| file.beside(path, &name));
        return Ok(
            match bounds.map(|own| file.numbers(own)).transpose()?.as_deref() {
                Some(&[from, to]) => Some(Spacing {
                    first: from.midpoint(to),
                    step: to - from,
                }),
                _ => None,
            },
        );
    };
    let step = (last - first) / (centres.len() - 1) as f64;
    let precision = if coordinate.dtype == NcType::Float {
        f32::EPSILON.into()
    } else {
        0.0
    };
    let slack = TOLERANCE * step.abs() + precision * first.abs().max(last.abs());
    let is_even = centres
        .iter()
        .zip(0..)
        .all(|(own, index)| (own - first - step * f64::from(index)).abs() <= slack);
    Ok(is_even.then_some(Spacing { first, step }))
}

/// Also gives what the coordinates must be multiplied by to be in its unit.
fn crs_of(
    file: &File,
    variable: &Variable,
    x: &NcVariable,
    warnings: &mut Vec<FileWarning>,
) -> (Option<Crs>, f64) {
    let unit = x.text("units").unwrap_or_default().to_lowercase();
    let is_named_longitude = ["lon", "longitude"].contains(&&*x.name.to_lowercase());
    let is_longitude =
        is_named_longitude || (unit.starts_with("degree") && unit.len() > "degrees".len());
    // The attribute may go on to list coordinates, and xarray often loses it.
    let named = variable.own.text("grid_mapping");
    let named = named.and_then(|text| file.beside(&variable.path, text.split([':', ' ']).next()?));
    let mapping = named.or_else(|| {
        file.variables
            .iter()
            .find(|(_, own)| mapping::text_of(own).is_some())
    });
    let metres = match unit.trim_end_matches('s') {
        "km" | "kilometer" | "kilometre" => 1000.0,
        "ft" | "foot" | "feet" => 0.3048,
        "us_survey_foot" | "us_survey_feet" => 1200.0 / 3937.0,
        _ => 1.0,
    };
    match mapping.map(|(_, own)| mapping::crs(own, metres)) {
        Some(Ok((crs, scale))) if crs.is_geographic() || !is_longitude => (Some(crs), scale),
        _ if is_longitude => (Some(Crs::epsg(4326)), 1.0),
        unknown => {
            warnings.extend(unknown.and_then(Result::err).map(FileWarning::UnreadCrs));
            let plane = unit.starts_with('m') || metres != 1.0;
            (
                plane
                    .then(|| Crs::parse(r#"LOCAL_CS["unknown",UNIT["metre",1]]"#))
                    .flatten(),
                metres,
            )
        }
    }
}
