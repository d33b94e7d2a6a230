//! A layer's grid and its CRS.

use quadtree_core::Result;
use quadtree_geo::{Crs, Georef, Position, Transform};

use super::entry::{Entry, Fields};
use crate::warning::FileWarning;

const US_FOOT: f64 = 1200.0 / 3937.0;
const ARC_SECONDS: f64 = 3600.0;

/// ERDAS's numbers for projections, each with PROJ's name and the terms that its parameters are,
/// from the third to the sixth. The two after those are the false origin.
const PROJECTIONS: [(u32, &str, [&str; 4]); 15] = [
    (3, "aea", ["lat_1", "lat_2", "lon_0", "lat_0"]),
    (4, "lcc", ["lat_1", "lat_2", "lon_0", "lat_0"]),
    (5, "merc", ["", "", "lon_0", "lat_ts"]),
    (6, "stere +lat_0=90", ["", "", "lon_0", "lat_ts"]),
    (7, "poly", ["", "", "lon_0", "lat_0"]),
    (9, "tmerc", ["k_0", "", "lon_0", "lat_0"]),
    (10, "stere", ["", "", "lon_0", "lat_0"]),
    (11, "laea", ["", "", "lon_0", "lat_0"]),
    (12, "aeqd", ["", "", "lon_0", "lat_0"]),
    (13, "gnom", ["", "", "lon_0", "lat_0"]),
    (14, "ortho", ["", "", "lon_0", "lat_0"]),
    (16, "sinu", ["", "", "lon_0", ""]),
    (18, "mill", ["", "", "lon_0", ""]),
    (24, "robin", ["", "", "lon_0", ""]),
    (28, "moll", ["", "", "lon_0", ""]),
];

pub(super) fn read(layer: &Entry, warnings: &mut Vec<FileWarning>) -> Result<Option<Georef>> {
    let info = layer
        .children()?
        .into_iter()
        .find(|own| own.kind == "Eprj_MapInfo");
    let (transform, unit) = if let Some(info) = info {
        north_up(info.fields()?)?
    } else if let Some(steps) = layer.child("MapToPixelXForm")? {
        let unit = layer
            .fields_of("MapInformation")?
            .map(|mut own| own.text().and(own.text()));
        let Some(transform) = turned(&steps)? else {
            warnings.push(FileWarning::IrregularGrid);
            return Ok(None);
        };
        (transform, unit.transpose()?.unwrap_or_default())
    } else {
        return Ok(None);
    };
    let crs = match (esris_crs(layer)?, layer.child("Projection")?) {
        (None, Some(projection)) => own_crs(&projection, &unit, warnings)?,
        (crs, _) => crs,
    };
    Ok(transform.is_usable().then_some(Georef { transform, crs }))
}

/// The grid that the centres of two corners give, and the name of its unit.
fn north_up(mut fields: Fields) -> Result<(Transform, String)> {
    fields.text()?;
    let mut pair = || -> Result<_> {
        Ok(Position {
            x: fields.skip(8)?.double()?,
            y: fields.double()?,
        })
    };
    let [first, last, size] = [pair()?, pair()?, pair()?];
    let unit = fields.text()?.to_lowercase();
    let scale = if unit == "ds" { ARC_SECONDS } else { 1.0 };
    let height = if first.y >= last.y {
        size.y.abs()
    } else {
        -size.y.abs()
    };
    let centres = Transform::north_up(first / scale, size.x / scale, height / scale);
    Ok((centres.moved_by(-0.5, -0.5), unit))
}

/// Nothing unless the way from coordinates to pixels is one polynomial of the first order.
fn turned(steps: &Entry) -> Result<Option<Transform>> {
    let [step] = &steps.children()?[..] else {
        return Ok(None);
    };
    let mut fields = step.fields()?;
    if step.kind != "Efga_Polynomial" || fields.word()? != 1 {
        return Ok(None);
    }
    let exponents = fields.skip(12)?.count()?;
    let (&[xx, xy, yx, yy], &[x, y]) = (
        &fields.skip(4 * exponents)?.matrix()?[..],
        &fields.matrix()?[..],
    ) else {
        return Ok(None);
    };
    let inverse = Transform::from_gdal([x, xx, yx, y, xy, yy]);
    let [origin, right, below] = [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)];
    let steps = Transform {
        origin: origin.into(),
        ..inverse
    };
    let centres = Transform {
        origin: inverse.to_pixel(origin.into()),
        column: steps.to_pixel(right.into()),
        row: steps.to_pixel(below.into()),
    };
    Ok(Some(centres.moved_by(-0.5, -0.5)))
}

/// ArcGIS and GDAL add the CRS as well-known text, which says more than ERDAS's own numbers.
fn esris_crs(layer: &Entry) -> Result<Option<Crs>> {
    let Some(mut fields) = layer.fields_of("ProjectionX")? else {
        return Ok(None);
    };
    Ok(fields
        .object()
        .and_then(|mut own| own.text())
        .ok()
        .and_then(|text| Crs::parse(&text)))
}

fn own_crs(projection: &Entry, unit: &str, warnings: &mut Vec<FileWarning>) -> Result<Option<Crs>> {
    let mut fields = projection.fields()?;
    let is_built_in = fields.choice()? == 0;
    let number = fields.word()?;
    let name = fields.text().and(fields.text())?;
    let zone = fields.word()?;
    let mut parameters = fields.doubles()?;
    parameters.resize(8, 0.0);
    fields.skip(8)?.text()?;
    let ellipsoid = format!("+a={} +b={}", fields.double()?, fields.double()?);
    let metres = match unit {
        "feet" | "foot" | "ft" | "us_survey_feet" | "us_survey_foot" => US_FOOT,
        "international_feet" => 0.3048,
        "kilometers" | "km" => 1000.0,
        _ => 1.0,
    };
    let Some(terms) = terms(number, zone, &parameters).filter(|_| is_built_in) else {
        warnings.push(FileWarning::UnreadCrs(name));
        return Ok(Crs::parse(&format!(
            r#"LOCAL_CS["unknown",UNIT["{unit}",{metres}]]"#
        )));
    };
    let on = |earth: &str| Crs::parse(&format!("+proj={terms} {earth} +to_meter={metres}"));
    let Some(mut datum) = projection.fields_of("Datum")? else {
        return Ok(on(&ellipsoid));
    };
    let named = on(&format!("+datum={}", datum.text()?.replace(' ', "")));
    let shift = match (datum.choice()?, &datum.doubles()?[..]) {
        // Its turns are in radians and in the other sense, and its scale is no millionth.
        (0, &[x, y, z, a, b, c, scale]) if [x, y, z] != [0.0; 3] => {
            let [a, b, c] = [a, b, c].map(|turn| -turn.to_degrees() * ARC_SECONDS);
            format!("+towgs84={x},{y},{z},{a},{b},{c},{}", scale * 1e6)
        }
        _ => String::new(),
    };
    Ok(named.or_else(|| on(&format!("{ellipsoid} {shift}"))))
}

/// A projection in PROJ's terms, if it is one that we know.
fn terms(number: u32, zone: u32, parameters: &[f64]) -> Option<String> {
    match number {
        0 => return Some("longlat".into()),
        1 => {
            return Some(format!(
                "utm +zone={zone}{}",
                if parameters[3] < 0.0 { " +south" } else { "" }
            ));
        }
        _ => {}
    }
    let (_, name, roles) = PROJECTIONS.iter().find(|own| own.0 == number)?;
    let mut terms = format!("{name} +x_0={} +y_0={}", parameters[6], parameters[7]);
    if parameters[5] < 0.0 {
        terms = terms.replace("+lat_0=90", "+lat_0=-90");
    }
    for (&role, &value) in roles
        .iter()
        .zip(&parameters[2..])
        .filter(|(role, _)| !role.is_empty())
    {
        // A whole number of degrees does not come back from radians unless it is rounded.
        let value = if role == "k_0" {
            value
        } else {
            (value.to_degrees() * 1e11).round() / 1e11
        };
        terms += &format!(" +{role}={value}");
    }
    Some(terms)
}
