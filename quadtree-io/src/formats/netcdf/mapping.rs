//! A grid mapping as a CRS.

use netcdf_reader::NcVariable;
use quadtree_geo::Crs;

use super::file::Described;

/// CF's names for projections, and PROJ's.
const METHODS: [(&str, &str); 13] = [
    ("latitude_longitude", "longlat"),
    ("albers_conical_equal_area", "aea"),
    ("azimuthal_equidistant", "aeqd"),
    ("lambert_azimuthal_equal_area", "laea"),
    ("lambert_conformal_conic", "lcc"),
    ("lambert_cylindrical_equal_area", "cea"),
    ("mercator", "merc"),
    ("orthographic", "ortho"),
    ("polar_stereographic", "stere"),
    ("sinusoidal", "sinu"),
    ("stereographic", "stere"),
    ("transverse_mercator", "tmerc"),
    ("universal_transverse_mercator", "utm"),
];

const PARAMETERS: [(&str, &str); 8] = [
    ("latitude_of_projection_origin", "lat_0"),
    ("longitude_of_projection_origin", "lon_0"),
    ("longitude_of_central_meridian", "lon_0"),
    ("straight_vertical_longitude_from_pole", "lon_0"),
    ("scale_factor_at_projection_origin", "k_0"),
    ("scale_factor_at_central_meridian", "k_0"),
    ("utm_zone_number", "zone"),
    ("longitude_of_prime_meridian", "pm"),
];

/// The well-known text that a variable has, under any of the names that programs give it.
pub(super) fn text_of(mapping: &NcVariable) -> Option<String> {
    ["crs_wkt", "spatial_ref", "esri_pe_string", "wkt"]
        .into_iter()
        .find_map(|name| mapping.text(name))
}

/// The CRS of coordinates whose unit is so many `metres`, and what they must be multiplied by to be in
/// its own. The error is the name of a projection that is not known.
pub(super) fn crs(mapping: &NcVariable, metres: f64) -> Result<(Crs, f64), String> {
    if let Some((crs, text)) = text_of(mapping).and_then(|text| Some((Crs::parse(&text)?, text))) {
        let is_in_other_unit = metres == 1000.0 && !text.to_lowercase().contains("kilomet");
        return Ok((crs, if is_in_other_unit { metres } else { 1.0 }));
    }
    let name = mapping
        .text("grid_mapping_name")
        .unwrap_or(mapping.name.clone());
    let coded = || {
        ["epsg_code", "proj4", "proj4text", "proj4_params"]
            .into_iter()
            .find_map(|own| Crs::parse(&mapping.text(own)?))
    };
    let crs = of_parameters(mapping, &name, metres).or_else(coded);
    crs.map(|crs| (crs, metres)).ok_or(name)
}

fn of_parameters(mapping: &NcVariable, name: &str, metres: f64) -> Option<Crs> {
    let &(_, method) = METHODS.iter().find(|(own, _)| *own == name)?;
    let mut terms = Vec::from_iter(
        PARAMETERS
            .iter()
            .filter_map(|&(name, term)| Some((term, mapping.number(name)?))),
    );
    let parallels = mapping.numbers("standard_parallel").unwrap_or_default();
    // A cone with one standard parallel touches there.
    terms.extend(parallels.first().map(|&first| ("lat_1", first)));
    terms.extend(
        parallels
            .last()
            .filter(|_| ["aea", "lcc"].contains(&method))
            .map(|&last| ("lat_2", last)),
    );
    if name == "polar_stereographic" {
        terms.extend(
            parallels
                .first()
                .map(|&own| ("lat_0", 90_f64.copysign(own))),
        );
    }
    for (name, term) in [("false_easting", "x_0"), ("false_northing", "y_0")] {
        terms.extend(mapping.number(name).map(|own| (term, own * metres)));
    }
    let terms = String::from_iter(
        terms
            .iter()
            .map(|(term, value)| format!(" +{term}={value}")),
    );
    let on = |earth: String| Crs::parse(&format!("+proj={method}{terms} {earth}"));
    let datum = mapping.text("horizontal_datum_name");
    datum
        .and_then(|name| on(format!("+datum={}", name.replace(' ', ""))))
        .or_else(|| on(earth(mapping)))
}

/// Its ellipsoid and any shift in PROJ's terms. With none, it is taken to be on WGS 84.
fn earth(mapping: &NcVariable) -> String {
    let major = mapping
        .number("semi_major_axis")
        .or(mapping.number("earth_radius"));
    let flattening = mapping
        .number("inverse_flattening")
        .filter(|&own| own != 0.0);
    let shape = match (major, flattening) {
        (None, _) | (Some(6_378_137.0), Some(298.257_223_563)) => return "+datum=WGS84".into(),
        (Some(major), Some(flattening)) => format!("+a={major} +rf={flattening}"),
        (Some(major), None) => format!(
            "+a={major} +b={}",
            mapping.number("semi_minor_axis").unwrap_or(major)
        ),
    };
    match mapping.numbers("towgs84") {
        Some(shift) => format!(
            "{shape} +towgs84={}",
            Vec::from_iter(shift.iter().map(f64::to_string)).join(",")
        ),
        None => shape,
    }
}
