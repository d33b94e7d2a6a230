//! Spells out a user-defined GeoTIFF projection as text, for the formats that have no keys.

use std::fmt::Write;

use super::Crs;
use super::crs::key;

/// GeoTIFF's method codes, and PROJ's names for them.
const METHODS: [(u16, &str); 18] = [
    (1, "tmerc"),
    (7, "merc"),
    (8, "lcc"),
    (9, "lcc"),
    (10, "laea"),
    (11, "aea"),
    (12, "aeqd"),
    (13, "eqdc"),
    (14, "stere"),
    (16, "sterea"),
    (17, "eqc"),
    (18, "cass"),
    (20, "mill"),
    (21, "ortho"),
    (22, "poly"),
    (23, "robin"),
    (24, "sinu"),
    (28, "cea"),
];

/// PROJ's parameters, and the keys that each may be under.
const PARAMETERS: [(&str, &[u16]); 7] = [
    ("lat_1", &[3078]),
    ("lat_2", &[3079]),
    ("lon_0", &[3080, 3084, 3088]),
    ("lat_0", &[3081, 3085, 3089]),
    ("x_0", &[3082, 3086, 3090]),
    ("y_0", &[3083, 3087, 3091]),
    ("k", &[3092, 3093]),
];

/// Well-known text round a PROJ string, as GDAL writes for a projection that it has no name for.
pub(super) fn describe(crs: &Crs) -> Option<String> {
    let (shape, unit) = (crs.ellipsoid()?, crs.unit()?);
    let (axis, flattening) = (shape.semi_major, shape.inverse_flattening);
    let geographic = crs.geographic_wkt().map(str::to_owned).unwrap_or_else(|| {
        let angle = if crs.is_geographic() {
            unit
        } else {
            1_f64.to_radians()
        };
        let datum = format!(r#"DATUM["unknown",SPHEROID["unknown",{axis},{flattening}]]"#);
        format!(r#"GEOGCS["unknown",{datum},PRIMEM["Greenwich",0],UNIT["angle",{angle}]]"#)
    });
    if crs.is_geographic() {
        return Some(geographic);
    }
    let shape = if flattening == 0.0 {
        format!("+R={axis}")
    } else {
        format!("+a={axis} +rf={flattening}")
    };
    let proj = format!("{} {shape} +to_meter={unit} +wktext", method(crs, unit)?);
    Some(format!(
        r#"PROJCS["unknown",{geographic},PROJECTION["custom_proj4"],UNIT["length",{unit}],EXTENSION["PROJ4","{proj}"]]"#
    ))
}

fn method(crs: &Crs, unit: f64) -> Option<String> {
    if let Some(code @ (16001..=16060 | 16101..=16160)) = crs.short(key::PROJECTION) {
        let (meridian, northing) = (
            i32::from(code % 100) * 6 - 183,
            if code > 16100 { 10_000_000 } else { 0 },
        );
        return Some(format!(
            "+proj=tmerc +lon_0={meridian} +k=0.9996 +x_0=500000 +y_0={northing}"
        ));
    }
    let &(code, name) = METHODS
        .iter()
        .find(|(code, _)| Some(*code) == crs.short(key::METHOD))?;
    let mut text = format!("+proj={name}");
    for (parameter, keys) in PARAMETERS {
        let Some(value) = keys.iter().find_map(|&key| crs.double(key)) else {
            continue;
        };
        match (parameter, name) {
            ("x_0" | "y_0", _) => write!(text, " +{parameter}={}", value * unit),
            ("lat_1", "merc" | "eqc" | "cea") => write!(text, " +lat_ts={value}"),
            // A cone with one standard parallel touches at its origin.
            ("lat_0", _) if code == 9 => write!(text, " +lat_0={value} +lat_1={value}"),
            _ => write!(text, " +{parameter}={value}"),
        }
        .ok()?;
    }
    Some(text)
}
