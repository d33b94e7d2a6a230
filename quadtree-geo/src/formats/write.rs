//! A system as version 1 of well-known text, which every GIS reads.

use super::registry;
use crate::definition::datum::Datum;
use crate::definition::meridian;
use crate::definition::projection::Role::{
    self, Azimuth, Easting, FirstParallel, GridAngle, Height, Latitude, Longitude, Northing, Scale,
    SecondParallel,
};
use crate::definition::projection::{Axes, Projection};
use crate::definition::system::{DEGREE, FOOT, Kind, System, US_FOOT};

/// Nothing if some of it is not known, or is not understood.
pub(crate) fn wkt(system: &System, code: Option<u16>) -> Option<String> {
    let unit = system.unit?;
    let (keyword, mut items) = match &system.kind {
        Kind::Local => ("LOCAL_CS", vec![length_unit(unit)]),
        Kind::Geographic => ("GEOGCS", geographic(system, unit)?),
        Kind::Projected(projection) => {
            let mut base = geographic(system, DEGREE)?;
            base.extend(base_code(system).map(authority));
            let base = node("GEOGCS", &system.datum.as_ref()?.name, &base);
            let extension = Vec::from_iter(extension(projection, system.datum.as_ref()?, unit));
            (
                "PROJCS",
                [vec![base], projected(projection, unit)?, extension].concat(),
            )
        }
    };
    items.extend(code.map(authority));
    Some(node(keyword, &system.name, &items))
}

/// The PROJ string by which GDAL says what version 1 cannot.
fn extension(projection: &Projection, datum: &Datum, unit: f64) -> Option<String> {
    const NAD_27: u16 = 6267;
    if projection.id() != "laea authalic" {
        return None;
    }
    let earth = match datum.entry {
        Some(entry) if entry.code == NAD_27 => "+datum=NAD27".into(),
        _ => datum.ellipsoid.terms(),
    };
    let [latitude, longitude, x, y] =
        [Latitude, Longitude, Easting, Northing].map(|role| projection.get(role));
    let origin = format!("+lat_0={latitude} +lon_0={longitude} +x_0={x} +y_0={y}");
    let terms = format!("\"+proj=laea +R_A {origin} {earth} +to_meter={unit} +wktext\"");
    Some(node("EXTENSION", "PROJ4", &[terms]))
}

/// The code of longitude and latitude on its datum, by which PROJ chooses the datum's shift.
fn base_code(system: &System) -> Option<u16> {
    // The older codes of the two run in step.
    let code = system.datum.as_ref()?.entry?.code.checked_sub(2000)?;
    let base = System::geographic(system.datum.clone());
    registry::system(code)?
        .agrees_with(&System {
            prime_meridian: system.prime_meridian,
            ..base
        })
        .then_some(code)
}

fn node(keyword: &str, name: &str, items: &[String]) -> String {
    let name = if name.is_empty() { "unknown" } else { name };
    let name = name.replace(|letter: char| letter == '"' || letter.is_control(), " ");
    let items: String = items.iter().map(|item| format!(",{item}")).collect();
    format!("{keyword}[\"{name}\"{items}]")
}

fn with_number(keyword: &str, name: &str, number: f64) -> String {
    node(keyword, name, &[number.to_string()])
}

fn authority(code: u16) -> String {
    node("AUTHORITY", "EPSG", &[format!("\"{code}\"")])
}

fn length_unit(metres: f64) -> String {
    let names = [(1.0, "metre"), (FOOT, "foot"), (US_FOOT, "US survey foot")];
    let named = names.into_iter().find(|&(size, _)| size == metres);
    with_number("UNIT", named.map_or("unknown", |(_, name)| name), metres)
}

fn geographic(system: &System, angle: f64) -> Option<Vec<String>> {
    let meridian = meridian::name(system.prime_meridian);
    Some(vec![
        datum(system.datum.as_ref()?),
        with_number("PRIMEM", meridian, system.prime_meridian),
        with_number(
            "UNIT",
            if angle == DEGREE { "degree" } else { "unknown" },
            angle,
        ),
    ])
}

fn datum(datum: &Datum) -> String {
    let shape = [
        datum.ellipsoid.semi_major,
        datum.ellipsoid.inverse_flattening,
    ];
    let mut items = vec![node(
        "SPHEROID",
        "unknown",
        &shape.map(|number| number.to_string()),
    )];
    if let Some(shift) = datum.stated_shift {
        items.push(format!(
            "TOWGS84[{}]",
            shift.0.map(|number| number.to_string()).join(",")
        ));
    }
    items.extend(datum.entry.map(|entry| authority(entry.code)));
    node("DATUM", &datum.name, &items)
}

fn projected(projection: &Projection, unit: f64) -> Option<Vec<String>> {
    let method = projection
        .method
        .filter(|_| projection.unknown.is_empty())?;
    let (name, roles) = variant(projection);
    if projection.get(Azimuth) != 0.0 && !roles.contains(&Azimuth) {
        return None;
    }
    let mut items = vec![node("PROJECTION", name.unwrap_or(method.wkt_name()), &[])];
    for &role in roles.iter().chain(&[Easting, Northing]) {
        let value = match role {
            Latitude if method.id == "stere polar" => projection.polar_latitude(),
            _ if role.is_length() => projection.get(role) / unit,
            _ => projection.get(role),
        };
        items.push(with_number(
            "PARAMETER",
            parameter_name(role, method.proj_name()),
            value,
        ));
    }
    items.push(length_unit(unit));
    let axes: &[&str] = match projection.axes {
        Axes::EastNorth => &[r#"AXIS["Easting",EAST]"#, r#"AXIS["Northing",NORTH]"#],
        Axes::WestSouth => &[r#"AXIS["Westing",WEST]"#, r#"AXIS["Southing",SOUTH]"#],
        Axes::SouthWest => &[r#"AXIS["Southing",SOUTH]"#, r#"AXIS["Westing",WEST]"#],
    };
    items.extend(axes.iter().map(|&axis| axis.into()));
    Some(items)
}

/// The parameters that a method has beside its false origin, and its name if that depends on them.
pub(super) fn variant(projection: &Projection) -> (Option<&'static str>, &'static [Role]) {
    const CONE: &[Role] = &[Latitude, Longitude, FirstParallel, SecondParallel];
    const SCALED: &[Role] = &[Latitude, Longitude, Scale];
    let has_parallel = projection.stated(FirstParallel).is_some();
    let touches_at_origin = [FirstParallel, SecondParallel]
        .iter()
        .all(|&role| projection.get(role) == projection.get(Latitude));
    match projection.method.map_or("", |method| method.proj_name()) {
        "lcc" if touches_at_origin => (Some("Lambert_Conformal_Conic_1SP"), SCALED),
        "lcc" if projection.get(Scale) == 1.0 => (Some("Lambert_Conformal_Conic_2SP"), CONE),
        "lcc" => (
            None,
            &[Latitude, Longitude, FirstParallel, SecondParallel, Scale],
        ),
        "merc" if has_parallel => (Some("Mercator_2SP"), &[FirstParallel, Longitude]),
        "merc" => (None, &[Longitude, Scale]),
        "tmerc" | "stere" | "sterea" => (None, SCALED),
        "aea" | "eqdc" => (None, CONE),
        "omerc" => (None, &[Latitude, Longitude, Azimuth, GridAngle, Scale]),
        "krovak" => (None, &[Latitude, Longitude, Azimuth, FirstParallel, Scale]),
        "cea" | "bonne" | "webmerc" => (None, &[FirstParallel, Longitude]),
        "eqc" => (None, &[FirstParallel, Latitude, Longitude]),
        "laea" | "aeqd" | "cass" | "poly" | "gnom" | "ortho" => (None, &[Latitude, Longitude]),
        "geos" => (None, &[Longitude, Height]),
        _ => (None, &[Longitude]),
    }
}

fn parameter_name(role: Role, method: &str) -> &'static str {
    const CENTRED: [&str; 9] = [
        "aea", "eqdc", "laea", "aeqd", "omerc", "krovak", "sinu", "robin", "mill",
    ];
    match role {
        Latitude if CENTRED.contains(&method) => "latitude_of_center",
        Latitude => "latitude_of_origin",
        Longitude if CENTRED.contains(&method) => "longitude_of_center",
        Longitude => "central_meridian",
        FirstParallel if method == "krovak" => "pseudo_standard_parallel_1",
        FirstParallel => "standard_parallel_1",
        SecondParallel => "standard_parallel_2",
        Azimuth => "azimuth",
        GridAngle => "rectified_grid_angle",
        Scale => "scale_factor",
        Easting => "false_easting",
        Northing => "false_northing",
        Height => "satellite_height",
    }
}
