//! Spells out a user-defined GeoTIFF projection as text, for the formats that have no keys.

use crate::ellipsoid::Ellipsoid;
use crate::keys::{self, Keys};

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

/// The method code of a Lambert conformal cone with one standard parallel.
const ONE_PARALLEL_CONE: u16 = 9;

/// Well-known text round a PROJ string, as GDAL writes for a projection that it has no name for.
pub(crate) fn describe(keys: &Keys) -> Option<String> {
    let shape = keys.ellipsoid()?;
    let unit = keys.unit()?;
    if keys.is_geographic() {
        return Some(geographic(keys, shape, unit));
    }
    let method = utm(keys).or_else(|| method(keys, unit))?;
    let axis = shape.semi_major;
    let earth = match shape.inverse_flattening {
        0.0 => format!("+R={axis}"),
        flattening => format!("+a={axis} +rf={flattening}"),
    };
    let parts = [
        geographic(keys, shape, 1_f64.to_radians()),
        r#"PROJECTION["custom_proj4"]"#.into(),
        format!(r#"UNIT["length",{unit}]"#),
        format!(r#"EXTENSION["PROJ4","{method} {earth} +to_meter={unit} +wktext"]"#),
    ];
    Some(format!(r#"PROJCS["unknown",{}]"#, parts.join(",")))
}

/// The geographic system, whose unit is `angle` radians unless it is a registered one.
fn geographic(keys: &Keys, shape: Ellipsoid, angle: f64) -> String {
    if let Some(registered) = keys.geographic_wkt() {
        return registered.into();
    }
    let axis = shape.semi_major;
    let flattening = shape.inverse_flattening;
    let datum = format!(r#"DATUM["unknown",SPHEROID["unknown",{axis},{flattening}]]"#);
    format!(r#"GEOGCS["unknown",{datum},PRIMEM["Greenwich",0],UNIT["angle",{angle}]]"#)
}

/// A UTM zone, which has a code in place of a method and parameters.
fn utm(keys: &Keys) -> Option<String> {
    let code = keys.short(keys::PROJECTION)?;
    let northing = match code {
        16001..=16060 => 0,
        16101..=16160 => 10_000_000,
        _ => return None,
    };
    let meridian = i32::from(code % 100) * 6 - 183;
    Some(format!(
        "+proj=tmerc +lon_0={meridian} +k=0.9996 +x_0=500000 +y_0={northing}"
    ))
}

fn method(keys: &Keys, unit: f64) -> Option<String> {
    let code = keys.short(keys::METHOD)?;
    let &(_, name) = METHODS.iter().find(|(own, _)| *own == code)?;
    let mut terms = vec![format!("+proj={name}")];
    for (parameter, places) in PARAMETERS {
        let Some(value) = places.iter().find_map(|&key| keys.double(key)) else {
            continue;
        };
        terms.push(match (parameter, name) {
            ("x_0" | "y_0", _) => format!("+{parameter}={}", value * unit),
            ("lat_1", "merc" | "eqc" | "cea") => format!("+lat_ts={value}"),
            // Such a cone touches at its origin.
            ("lat_0", _) if code == ONE_PARALLEL_CONE => format!("+lat_0={value} +lat_1={value}"),
            _ => format!("+{parameter}={value}"),
        });
    }
    Some(terms.join(" "))
}
