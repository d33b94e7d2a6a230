//! Tells whether two well-known texts describe one projection.
//!
//! Each dialect has its own names, and leaves out its own defaults. So a text is boiled down to a
//! *fingerprint*: the family of its method, and the set of its numbers other than 0 and 1.

use std::collections::BTreeSet;

use crate::wkt;

/// The words by which GDAL, Esri and PROJ know each family. The first family that matches counts.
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

pub(crate) fn are_alike(a: &str, b: &str) -> bool {
    a == b || Fingerprint::of(a) == Fingerprint::of(b)
}

impl Fingerprint {
    fn of(text: &str) -> Self {
        let unit = wkt::unit(text);
        let mut method = wkt::method(text).unwrap_or_default();
        let mut numbers: Vec<f64> = wkt::parameters(text).collect();
        if method == "custom_proj4" {
            for (name, value) in wkt::proj_terms(text) {
                let number = value.parse::<f64>().ok();
                match name {
                    "proj" => method = value,
                    // PROJ has these in metres, and well-known text in the system's unit.
                    "x_0" | "y_0" => {
                        numbers.extend(number.map(|metres| metres / unit.unwrap_or(1.0)))
                    }
                    _ => numbers.extend(number),
                }
            }
        }
        if let Some(shape) = wkt::ellipsoid(text) {
            numbers.extend([shape.semi_major, shape.inverse_flattening]);
        }
        numbers.extend(unit);
        numbers.retain(|&number| number != 0.0 && number != 1.0);
        Self {
            family: family(method),
            numbers: numbers
                .iter()
                .map(|number| format!("{number:.7e}"))
                .collect(),
        }
    }
}

/// A method that is in no family is known by its first four letters.
fn family(method: &str) -> String {
    let method = method.to_lowercase().replace(' ', "_");
    let is_its_family = |words: &[&str]| words.iter().any(|word| method.contains(word));
    match FAMILIES.into_iter().find(|words| is_its_family(words)) {
        Some(words) => words[0].into(),
        None => method.chars().take(4).collect(),
    }
}
