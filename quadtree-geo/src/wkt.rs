//! The few facts that are needed from well-known text: versions 1 and 2, and Esri's dialect.

use crate::ellipsoid::Ellipsoid;

pub(crate) fn is_geographic(wkt: &str) -> bool {
    wkt.starts_with("GEOG")
}

pub(crate) fn name(wkt: &str) -> Option<&str> {
    wkt.split('"').nth(1)
}

/// The code of the whole system.
pub(crate) fn epsg_code(wkt: &str) -> Option<u16> {
    closing_code(wkt).or_else(|| esri_code(name(wkt)?))
}

/// The code that a text ends with, as in `AUTHORITY["EPSG","4326"]]`.
fn closing_code(wkt: &str) -> Option<u16> {
    let (_, tail) = wkt.rsplit_once("[\"EPSG\",")?;
    let within_system = tail.trim().strip_suffix(']')?;
    let within_authority = within_system.trim_end().strip_suffix(']')?;
    within_authority.trim_matches(['"', ' ']).parse().ok()
}

/// Esri's text has no code, but its commonest names are known.
fn esri_code(name: &str) -> Option<u16> {
    match name {
        "GCS_WGS_1984" => Some(4326),
        "WGS_1984_Web_Mercator_Auxiliary_Sphere" => Some(3857),
        _ => {
            let zone = name.strip_prefix("WGS_1984_UTM_Zone_")?;
            let hemisphere = if zone.ends_with('N') { 32600 } else { 32700 };
            let number: u16 = zone.strip_suffix(['N', 'S'])?.parse().ok()?;
            (1..=60).contains(&number).then(|| hemisphere + number)
        }
    }
}

/// The size of the horizontal axes' unit, which is the last one before any vertical system.
pub(crate) fn unit(wkt: &str) -> Option<f64> {
    let halves = ["VERTCS", "VERT_CS", "VERTCRS"]
        .iter()
        .find_map(|word| wkt.split_once(word));
    let horizontal = halves.map_or(wkt, |(before, _)| before);
    let (_, unit) = horizontal.rsplit_once("UNIT[")?;
    numbers_after_name(unit).next()
}

pub(crate) fn ellipsoid(wkt: &str) -> Option<Ellipsoid> {
    let (_, shape) = wkt
        .split_once("SPHEROID[")
        .or_else(|| wkt.split_once("ELLIPSOID["))?;
    let mut numbers = numbers_after_name(shape);
    Some(Ellipsoid {
        semi_major: numbers.next()?,
        inverse_flattening: numbers.next()?,
    })
}

/// The name of the projection's method.
pub(crate) fn method(wkt: &str) -> Option<&str> {
    after(wkt, "PROJECTION[")
        .chain(after(wkt, "METHOD["))
        .find_map(name)
}

/// The values of the projection's parameters.
pub(crate) fn parameters(wkt: &str) -> impl Iterator<Item = f64> {
    after(wkt, "PARAMETER[").filter_map(|parameter| numbers_after_name(parameter).next())
}

/// The name and the value of each `+name=value` of a PROJ string within the text.
pub(crate) fn proj_terms(wkt: &str) -> impl Iterator<Item = (&str, &str)> {
    let terms = after(wkt, " +").chain(after(wkt, "\"+"));
    terms.filter_map(|term| term.split([' ', '"']).next()?.split_once('='))
}

/// What follows each `word`, up to the next.
fn after<'a>(wkt: &'a str, word: &'a str) -> impl Iterator<Item = &'a str> {
    wkt.split(word).skip(1)
}

/// The numbers that follow the quoted name at the start of `text`.
fn numbers_after_name(text: &str) -> impl Iterator<Item = f64> {
    let rest = text.splitn(3, '"').nth(2).unwrap_or_default();
    let fields = rest.split([',', ']']).skip(1);
    fields.map_while(|field| field.trim().parse().ok())
}
