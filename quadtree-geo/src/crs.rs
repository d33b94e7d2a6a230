use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::keys::{self, GeoKey, Keys, registered};
use crate::{fingerprint, projection, wkt};

/// A coordinate reference system.
///
/// It is kept as its GeoTIFF keys, so that any projection passes through unchanged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Crs {
    pub(crate) keys: Keys,
}

impl Crs {
    /// The system with this EPSG code.
    #[must_use]
    pub fn epsg(code: u16) -> Self {
        let is_geographic = match registered(code) {
            Some(text) => wkt::is_geographic(text),
            None => (4000..5000).contains(&code),
        };
        Self {
            keys: Keys::coded(code, is_geographic),
        }
    }

    /// Reads well-known text, or a name such as `EPSG:32633`.
    #[must_use]
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().trim_start_matches('\u{feff}');
        if text.ends_with("CRS84") {
            return Some(Self::epsg(4326));
        }
        if text.ends_with(']') {
            let keys = match wkt::epsg_code(text) {
                Some(code) if registered(code).is_some() => {
                    Keys::coded(code, wkt::is_geographic(text))
                }
                _ => Keys::quoting(text),
            };
            return Some(Self { keys });
        }
        let code = text.rsplit(':').next()?.parse().ok()?;
        text.contains("EPSG").then(|| Self::epsg(code))
    }

    /// The system that some GeoTIFF keys describe, by their numbers.
    #[must_use]
    pub fn from_geo_keys(keys: BTreeMap<u16, GeoKey>) -> Self {
        Self { keys: Keys(keys) }
    }

    /// The GeoTIFF keys that describe it.
    #[must_use]
    pub fn to_geo_keys(&self) -> BTreeMap<u16, GeoKey> {
        self.keys.0.clone()
    }

    /// The system as well-known text, if it is registered, quoted, or a common projection.
    #[must_use]
    pub fn wkt(&self) -> Option<Cow<'_, str>> {
        match self.keys.known_wkt() {
            Some(text) => Some(text.into()),
            None => projection::describe(&self.keys).map(Cow::Owned),
        }
    }

    /// The EPSG code, unless the system is user-defined.
    #[must_use]
    pub fn code(&self) -> Option<u16> {
        self.keys.code()
    }

    /// Whether coordinates are longitude and latitude.
    #[must_use]
    pub fn is_geographic(&self) -> bool {
        self.keys.is_geographic()
    }

    /// Whether both describe one system, whatever they call it.
    #[must_use]
    pub fn is_same_as(&self, other: &Self) -> bool {
        if let (Some(own), Some(other)) = (self.code(), other.code()) {
            return own == other;
        }
        let (Some(own_text), Some(other_text)) = (self.wkt(), other.wkt()) else {
            return self.keys.numbers().eq(other.keys.numbers());
        };
        // Web Mercator has the numbers of the true one, and other formulas.
        self.keys.is_web_mercator() == other.keys.is_web_mercator()
            && fingerprint::are_alike(&own_text, &other_text)
    }

    fn name(&self) -> Option<&str> {
        let quoted = self.keys.quoted_wkt().and_then(wkt::name);
        let name = quoted.or(self.keys.text(keys::CITATION))?;
        (!["unnamed", "unknown"].contains(&name)).then_some(name)
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.code(), self.name()) {
            (Some(code), _) => write!(f, "EPSG:{code}"),
            (None, Some(name)) => f.write_str(&name.replace(char::is_control, " ")),
            (None, None) => f.write_str("a user-defined system"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn esri(method: &str, parameters: &[f64]) -> Crs {
        let datum = r#"DATUM["b",SPHEROID["c",6378137.0,298.257223563]]"#;
        let earth = format!(r#"GEOGCS["a",{datum},UNIT["Degree",0.0174532925199433]]"#);
        let parameter = |value| format!(r#"PARAMETER["d",{value:?}],"#);
        let parameters: String = parameters.iter().map(parameter).collect();
        let projection = format!(r#"PROJECTION["{method}"],{parameters}"#);
        Crs::parse(&format!(
            r#"PROJCS["e",{earth},{projection}UNIT["Meter",1.0]]"#
        ))
        .unwrap()
    }

    #[test]
    fn one_system_is_known_in_every_dialect() {
        // Projected, on WGS 84, in UTM zone 33 south, in metres.
        let shorts = [(1024, 1), (2048, 4326), (3074, 16133), (3076, 9001)];
        let keys = shorts.map(|(key, value)| (key, GeoKey::Shorts(vec![value])));
        let by_keys = Crs::from_geo_keys(keys.into());
        let utm = [500_000.0, 10_000_000.0, 15.0, 0.9996, 0.0];
        let polar = esri("Stereographic_North_Pole", &[0.0, 0.0, -45.0, 70.0]);
        let groups = [
            vec![Crs::epsg(32733), esri("Gauss_Kruger", &utm), by_keys],
            vec![Crs::epsg(32734)],
            vec![esri("Cassini", &utm)],
            vec![Crs::epsg(3413), polar],
            vec![Crs::epsg(3395), esri("Mercator", &[0.0; 4])],
            vec![Crs::epsg(3857)],
            vec![Crs::epsg(4326)],
        ];
        for group in &groups {
            for own in group {
                for other in groups.iter().flatten() {
                    assert_eq!(
                        own.is_same_as(other),
                        group.contains(other),
                        "{own:?} and {other:?}"
                    );
                }
            }
        }
    }
}
