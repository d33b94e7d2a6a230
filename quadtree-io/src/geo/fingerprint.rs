//! Tells whether two texts describe one projection, though each dialect has its own names and leaves out its defaults.

use std::collections::BTreeSet;

use super::wkt;

/// The words by which GDAL, Esri and PROJ know each family of methods. The first family that matches counts.
const FAMILIES: [&[&str]; 11] = [
    &["transverse_merc", "gauss", "tmerc"],
    &["oblique_merc", "hotine", "swiss"],
    &["merc"],
    &["stere"],
    &["lambert_conf", "lcc"],
    &["lambert_azi", "laea"],
    &["albers", "aea"],
    &["cylindrical_equal", "behrmann", "cea"],
    &["equirect", "equidistant_cyl", "plate", "eqc"],
    &["equidistant_con", "eqdc"],
    &["azimuthal_equi", "aeqd"],
];

#[derive(PartialEq)]
struct Fingerprint {
    family: String,
    /// The ellipsoid's, the unit's and the parameters', to eight digits.
    numbers: BTreeSet<String>,
}

pub(super) fn are_alike(a: &str, b: &str) -> bool {
    a == b || Fingerprint::of(a) == Fingerprint::of(b)
}

impl Fingerprint {
    fn of(text: &str) -> Self {
        let unit = wkt::unit(text);
        let after = |word| text.split(word).skip(1);
        let mut method = after("PROJECTION[")
            .chain(after("METHOD["))
            .find_map(wkt::name)
            .unwrap_or_default();
        let mut parameters: Vec<f64> = after("PARAMETER[")
            .filter_map(|rest| wkt::numbers_after_name(rest).next())
            .collect();
        if method == "custom_proj4" {
            for (name, value) in after(" +")
                .chain(after("\"+"))
                .filter_map(|term| term.split([' ', '"']).next()?.split_once('='))
            {
                match name {
                    "proj" => method = value,
                    // PROJ has these in metres, and well-known text in the system's unit.
                    "x_0" | "y_0" => parameters.extend(
                        value
                            .parse()
                            .map(|metres: f64| metres / unit.unwrap_or(1.0)),
                    ),
                    _ => parameters.extend(value.parse::<f64>()),
                }
            }
        }
        let method = method.to_lowercase().replace(' ', "_");
        let family = FAMILIES
            .iter()
            .find(|words| words.iter().any(|word| method.contains(word)));
        let axes = wkt::ellipsoid(text)
            .into_iter()
            .flat_map(|shape| [shape.semi_major, shape.inverse_flattening]);
        let stated = parameters
            .into_iter()
            .chain(axes)
            .chain(unit)
            .filter(|&number| number != 0.0 && number != 1.0);
        Self {
            family: family
                .map_or_else(|| method.chars().take(4).collect(), |words| words[0].into()),
            numbers: stated.map(|number| format!("{number:.7e}")).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Crs;
    use crate::geo::{Key, key};

    fn esri(method: &str, parameters: &[f64]) -> Crs {
        let earth = r#"GEOGCS["a",DATUM["b",SPHEROID["c",6378137.0,298.257223563]],UNIT["Degree",0.0174532925199433]]"#;
        let parameters = String::from_iter(
            parameters
                .iter()
                .map(|value| format!(r#"PARAMETER["d",{value:?}],"#)),
        );
        Crs::parse(&format!(
            r#"PROJCS["e",{earth},PROJECTION["{method}"],{parameters}UNIT["Meter",1.0]]"#
        ))
        .unwrap()
    }

    #[test]
    fn one_system_is_known_in_every_dialect() {
        let shorts = [
            (key::MODEL, 1),
            (key::GEOGRAPHIC_CODE, 4326),
            (key::PROJECTION, 16133),
            (key::LENGTH_UNIT, 9001),
        ];
        let by_keys = Crs {
            keys: shorts
                .map(|(key, value)| (key, Key::Shorts(vec![value])))
                .into(),
        };
        let utm = [500_000.0, 10_000_000.0, 15.0, 0.9996, 0.0];
        let groups = [
            vec![Crs::epsg(32733), esri("Gauss_Kruger", &utm), by_keys],
            vec![Crs::epsg(32734)],
            vec![esri("Cassini", &utm)],
            vec![
                Crs::epsg(3413),
                esri("Stereographic_North_Pole", &[0.0, 0.0, -45.0, 70.0]),
            ],
            vec![Crs::epsg(3395), esri("Mercator", &[0.0; 4])],
            vec![Crs::epsg(3857)],
            vec![Crs::epsg(4326)],
        ];
        let all = || {
            groups
                .iter()
                .enumerate()
                .flat_map(|(group, systems)| systems.iter().map(move |crs| (group, crs)))
        };
        for ((own_group, own), (other_group, other)) in
            all().flat_map(|own| all().map(move |other| (own, other)))
        {
            assert_eq!(
                own.is_same_as(other),
                own_group == other_group,
                "{own:?} and {other:?}"
            );
        }
    }
}
