//! The few facts that measuring needs from well-known text, in its first and second versions and Esri's dialect.

use super::crs::Ellipsoid;

pub(super) fn is_geographic(wkt: &str) -> bool {
    wkt.starts_with("GEOG")
}

pub(super) fn name(wkt: &str) -> Option<&str> {
    wkt.split('"').nth(1)
}

/// The code of the whole system, which comes last. Esri's text has none, but its commonest names are known.
pub(super) fn epsg_code(wkt: &str) -> Option<u16> {
    let closing = || {
        let (_, tail) = wkt.rsplit_once("[\"EPSG\",")?;
        tail.trim()
            .strip_suffix(']')?
            .trim_end()
            .strip_suffix(']')?
            .trim_matches(['"', ' '])
            .parse()
            .ok()
    };
    let by_name = || match name(wkt)? {
        "GCS_WGS_1984" => Some(4326),
        "WGS_1984_Web_Mercator_Auxiliary_Sphere" => Some(3857),
        name => {
            let zone = name.strip_prefix("WGS_1984_UTM_Zone_")?;
            let first = if zone.ends_with('N') { 32600 } else { 32700 };
            zone.strip_suffix(['N', 'S'])?
                .parse()
                .ok()
                .filter(|zone| (1..=60).contains(zone))
                .map(|zone: u16| first + zone)
        }
    };
    closing().or_else(by_name)
}

/// The size of the horizontal axes' unit, which is the last one before any vertical system.
pub(super) fn unit(wkt: &str) -> Option<f64> {
    let horizontal = ["VERTCS", "VERT_CS", "VERTCRS"]
        .iter()
        .find_map(|word| wkt.split_once(word))
        .map_or(wkt, |halves| halves.0);
    numbers_after_name(horizontal.rsplit_once("UNIT[")?.1).next()
}

pub(super) fn ellipsoid(wkt: &str) -> Option<Ellipsoid> {
    let mut numbers = numbers_after_name(
        wkt.split_once("SPHEROID[")
            .or_else(|| wkt.split_once("ELLIPSOID["))?
            .1,
    );
    Some(Ellipsoid {
        semi_major: numbers.next()?,
        inverse_flattening: numbers.next()?,
    })
}

/// The numbers that follow the quoted name at the start of `text`.
pub(super) fn numbers_after_name(text: &str) -> impl Iterator<Item = f64> {
    let rest = text.splitn(3, '"').nth(2).unwrap_or_default();
    rest.split([',', ']'])
        .skip(1)
        .map_while(|field| field.trim().parse().ok())
}
