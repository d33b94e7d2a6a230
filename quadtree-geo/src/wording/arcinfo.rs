//! The `.prj` of ArcInfo, from before well-known text.
//!
//! ```text
//! Projection    ALBERS
//! Datum         NAD83
//! Units         METERS
//! Parameters
//!  29 30  0.000 /* 1st standard parallel
//! ...
//! ```

use std::collections::BTreeMap;

use crate::definition::datum::Datum;
use crate::definition::method::Method;
use crate::definition::projection::Projection;
use crate::definition::projection::Role::{
    self, Easting, FirstParallel, Latitude, Longitude, Northing, Scale, SecondParallel,
};
use crate::definition::system::{DEGREE, System, US_FOOT};

/// ArcInfo's names for datums, and their EPSG codes. Others are looked up as they are.
const DATUMS: [(&str, u16); 6] = [
    ("NAD27", 6267),
    ("NAD83", 6269),
    ("WGS84", 6326),
    ("WGS72", 6322),
    ("EUR", 6230),
    ("GDA94", 6283),
];

/// Its names for ellipsoids, and the codes of the nameless datums on them.
const SPHEROIDS: [(&str, u16); 8] = [
    ("WGS84", 6030),
    ("GRS80", 6019),
    ("GRS1980", 6019),
    ("CLARKE1866", 6008),
    ("INT1909", 6022),
    ("BESSEL", 6004),
    ("KRASOVSKY", 6024),
    ("AIRY", 6001),
];

pub(crate) fn system(text: &str) -> Option<System> {
    let text = text.to_ascii_uppercase();
    let (head, parameters) = text.split_once("PARAMETERS").unwrap_or((&text, ""));
    let entries = head
        .lines()
        .filter_map(|line| line.trim().split_once(char::is_whitespace));
    let entries: BTreeMap<_, _> = entries.map(|(name, value)| (name, value.trim())).collect();
    let entry = |name| entries.get(name).copied();
    let number = |name| {
        entry(name)?
            .parse::<f64>()
            .ok()
            .filter(|number| number.is_finite())
    };

    let name = entry("PROJECTION")?;
    let mut system = System::geographic(datum(entry("DATUM"), entry("SPHEROID")));
    system.name = name.into();
    if name == "GEOGRAPHIC" {
        system.unit = match entry("UNITS") {
            None | Some("DD") => Some(DEGREE),
            Some("DS") => Some(DEGREE / 3600.0),
            Some(_) => None,
        };
        return Some(system);
    }
    let unit = match entry("UNITS") {
        None | Some("METERS") => Some(1.0),
        Some("FEET") => Some(US_FOOT),
        // A number says how many make a metre.
        Some(_) => number("UNITS").filter(|&count| count > 0.0).map(f64::recip),
    };
    let mut projection = match number("ZONE") {
        Some(zone) if name == "UTM" && (1.0..=60.0).contains(&zone.abs()) => {
            Projection::utm(zone.abs() as u16, zone < 0.0)
        }
        _ => projection(name, parameters).unwrap_or_else(|| Projection::new(None, name)),
    };
    for (shift, role) in [("XSHIFT", Easting), ("YSHIFT", Northing)] {
        let metres = number(shift).unwrap_or(0.0) * unit.unwrap_or(1.0);
        projection
            .parameters
            .insert(role, projection.get(role) + metres);
    }
    Some(system.projected(projection, unit))
}

fn datum(name: Option<&str>, spheroid: Option<&str>) -> Option<Datum> {
    let in_table = |table: &[(&str, u16)], name: &str| {
        let &(_, code) = table.iter().find(|(own, _)| *own == name)?;
        Datum::by_code(code)
    };
    let named = name.and_then(|name| in_table(&DATUMS, name).or_else(|| Datum::by_name(name)));
    named.or_else(|| in_table(&SPHEROIDS, spheroid?))
}

fn projection(name: &str, parameters: &str) -> Option<Projection> {
    let (id, roles): (_, &[Role]) = match name {
        "ALBERS" => (
            "aea",
            &[
                FirstParallel,
                SecondParallel,
                Longitude,
                Latitude,
                Easting,
                Northing,
            ],
        ),
        "LAMBERT" => (
            "lcc",
            &[
                FirstParallel,
                SecondParallel,
                Longitude,
                Latitude,
                Easting,
                Northing,
            ],
        ),
        "TRANSVERSE" => ("tmerc", &[Scale, Longitude, Latitude, Easting, Northing]),
        "MERCATOR" => ("merc", &[Longitude, FirstParallel, Easting, Northing]),
        "POLAR" => (
            "stere polar",
            &[Longitude, FirstParallel, Easting, Northing],
        ),
        "POLYCONIC" => ("poly", &[Longitude, Latitude, Easting, Northing]),
        _ => return None,
    };
    let lines = parameters
        .lines()
        .filter_map(|line| line.split("/*").next());
    let values: Option<Vec<f64>> = lines
        .filter(|line| !line.trim().is_empty())
        .map(value)
        .collect();
    let values = values.filter(|values| values.len() == roles.len())?;
    let mut projection = Projection::new(Method::by_id(id), name);
    projection.parameters = roles.iter().copied().zip(values).collect();
    Some(projection)
}

/// A number, or an angle as degrees, minutes and seconds.
fn value(line: &str) -> Option<f64> {
    let numbers: Result<Vec<f64>, _> = line.split_whitespace().map(str::parse).collect();
    let value = match numbers.ok()?[..] {
        [number] => number,
        [degrees, minutes, seconds] => {
            (degrees.abs() + minutes / 60.0 + seconds / 3600.0).copysign(degrees)
        }
        _ => return None,
    };
    value.is_finite().then_some(value)
}
