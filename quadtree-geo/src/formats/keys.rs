//! A system as GeoTIFF describes one: numbered keys, each with its value.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::tree::Node;
use super::{registry, wkt};
use crate::definition::datum::Datum;
use crate::definition::ellipsoid::Ellipsoid;
use crate::definition::meridian;
use crate::definition::method::Method;
use crate::definition::projection::{Projection, Role};
use crate::definition::shift::Helmert;
use crate::definition::system::{DEGREE, FOOT, Kind, System, US_FOOT};

// The keys that are looked at. All others are carried along unread.
const MODEL: u16 = 1024;
const CITATION: u16 = 1026;
const GEOGRAPHIC_CODE: u16 = 2048;
const DATUM: u16 = 2050;
const MERIDIAN: u16 = 2051;
const ANGLE_UNIT: u16 = 2054;
const ANGLE_UNIT_SIZE: u16 = 2055;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR: u16 = 2057;
const SEMI_MINOR: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const AZIMUTH_UNIT: u16 = 2060;
const MERIDIAN_LONGITUDE: u16 = 2061;
const SHIFT: u16 = 2062;
const PROJECTED_CODE: u16 = 3072;
const PROJECTED_CITATION: u16 = 3073;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LENGTH_UNIT: u16 = 3076;
const LENGTH_UNIT_SIZE: u16 = 3077;

/// Each parameter, and the keys that it may be under.
const PARAMETERS: [(Role, &[u16]); 9] = [
    (Role::FirstParallel, &[3078]),
    (Role::SecondParallel, &[3079]),
    (Role::Longitude, &[3095, 3080, 3084, 3088]),
    (Role::Latitude, &[3081, 3085, 3089]),
    (Role::Easting, &[3082, 3086, 3090]),
    (Role::Northing, &[3083, 3087, 3091]),
    (Role::Scale, &[3092, 3093]),
    (Role::Azimuth, &[3094]),
    (Role::GridAngle, &[3096]),
];

// The values of `MODEL`.
const PROJECTED: u16 = 1;
const GEOGRAPHIC: u16 = 2;
const USER_DEFINED: u16 = 32767;

/// How GDAL and Esri's programs put well-known text in a citation.
const WKT_PREFIX: &str = "ESRI PE String = ";

/// The value of a GeoTIFF key. The format has these three kinds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum GeoKey {
    /// Codes.
    Shorts(Vec<u16>),
    /// Parameters.
    Doubles(Vec<f64>),
    /// A citation.
    Text(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Keys(pub(crate) BTreeMap<u16, GeoKey>);

impl Keys {
    pub(crate) fn coded(code: u16, is_geographic: bool) -> Self {
        let value = GeoKey::Shorts(vec![code]);
        if is_geographic {
            Self::of_model(GEOGRAPHIC, GEOGRAPHIC_CODE, value)
        } else {
            Self::of_model(PROJECTED, PROJECTED_CODE, value)
        }
    }

    /// Keys that only quote some well-known text.
    pub(crate) fn quoting(wkt: &str) -> Self {
        let citation = GeoKey::Text(format!("{WKT_PREFIX}{wkt}"));
        Self::of_model(USER_DEFINED, PROJECTED_CITATION, citation)
    }

    fn of_model(model: u16, key: u16, value: GeoKey) -> Self {
        Self([(MODEL, GeoKey::Shorts(vec![model])), (key, value)].into())
    }

    /// The code that they give, whether or not other keys change its meaning.
    pub(crate) fn code(&self) -> Option<u16> {
        if self.say_geographic() {
            self.code_at(GEOGRAPHIC_CODE)
        } else {
            self.code_at(PROJECTED_CODE)
        }
    }

    pub(crate) fn say_geographic(&self) -> bool {
        self.short(MODEL) == Some(GEOGRAPHIC)
    }

    /// Whether a unit key says otherwise than the code does, in which case it counts.
    pub(crate) fn override_unit(&self) -> bool {
        let Some(stated) = self.length_unit() else {
            return false;
        };
        let own = self
            .code()
            .and_then(registry::system)
            .filter(|system| system.kind != Kind::Geographic);
        own.and_then(|system| system.unit)
            .is_some_and(|own| (stated / own - 1.0).abs() > 1e-9)
    }

    pub(crate) fn quoted_wkt(&self) -> Option<&str> {
        let (_, quoted) = self.texts().find_map(|text| text.split_once(WKT_PREFIX))?;
        Some(quoted.trim_end_matches('|'))
    }

    pub(crate) fn citation(&self) -> Option<&str> {
        self.text(CITATION)
    }

    /// The keys that are not citations.
    pub(crate) fn numbers(&self) -> impl Iterator<Item = (&u16, &GeoKey)> {
        self.0
            .iter()
            .filter(|(_, value)| !matches!(value, GeoKey::Text(_)))
    }

    /// What they say: by their code, or else by the text that they quote, or else key by key.
    pub(crate) fn system(&self) -> Option<System> {
        if let Some(mut system) = self.code().and_then(registry::system) {
            if self.override_unit() {
                system.unit = self.length_unit();
            }
            return Some(system);
        }
        if let Some(text) = self.quoted_wkt() {
            return wkt::system(&Node::parse(text)?);
        }
        let base = self.geographic();
        let system = match self.short(MODEL) {
            Some(GEOGRAPHIC) => base,
            Some(PROJECTED) => {
                let projection = self.projection(base.unit);
                base.projected(projection, self.length_unit())
            }
            _ => System {
                kind: Kind::Local,
                unit: self.length_unit(),
                ..System::geographic(None)
            },
        };
        Some(System {
            name: self.citation().unwrap_or_default().into(),
            ..system
        })
    }

    fn geographic(&self) -> System {
        if let Some(system) = self.code_at(GEOGRAPHIC_CODE).and_then(registry::system) {
            return system;
        }
        let unit = match self.short(ANGLE_UNIT) {
            Some(code) => unit_size(code).or(self.double(ANGLE_UNIT_SIZE)),
            None => Some(self.double(ANGLE_UNIT_SIZE).unwrap_or(DEGREE)),
        };
        let datum = self.datum();
        let coded = self.short(MERIDIAN).and_then(meridian::by_code);
        let stated = self
            .double(MERIDIAN_LONGITUDE)
            .map(|angle| angle * unit.unwrap_or(DEGREE) / DEGREE);
        let usual = datum
            .as_ref()
            .and_then(|datum| datum.entry)
            .map(|entry| entry.prime_meridian);
        System {
            prime_meridian: coded.or(stated).or(usual).unwrap_or(0.0),
            unit: unit.filter(|&unit| unit > 0.0),
            ..System::geographic(datum)
        }
    }

    fn datum(&self) -> Option<Datum> {
        let shift = match self.0.get(&SHIFT) {
            Some(GeoKey::Doubles(numbers)) => Helmert::new(numbers),
            _ => None,
        };
        let datum = match self.code_at(DATUM).and_then(Datum::by_code) {
            Some(datum) => datum,
            None => Datum::new(
                self.cited("Datum = ").unwrap_or("unknown"),
                None,
                self.ellipsoid()?,
            ),
        };
        Some(datum.with_shift(shift))
    }

    fn ellipsoid(&self) -> Option<Ellipsoid> {
        let Some(semi_major) = self.double(SEMI_MAJOR).filter(|&axis| axis > 0.0) else {
            // Each of the older ellipsoids has a nameless datum, whose code is 1000 lower.
            let datum = Datum::by_code(self.code_at(ELLIPSOID)?.checked_sub(1000)?)?;
            return Some(datum.ellipsoid);
        };
        Some(match self.double(INVERSE_FLATTENING) {
            Some(inverse_flattening) => Ellipsoid {
                semi_major,
                inverse_flattening,
            },
            None => Ellipsoid::from_axes(semi_major, self.double(SEMI_MINOR)?),
        })
    }

    fn projection(&self, angle: Option<f64>) -> Projection {
        match (self.code(), self.short(PROJECTION), self.short(METHOD)) {
            (_, Some(code @ 16001..=16060), _) => Projection::utm(code - 16000, false),
            (_, Some(code @ 16101..=16160), _) => Projection::utm(code - 16100, true),
            (_, _, Some(method)) => self.parameters(method, angle.unwrap_or(DEGREE)),
            (Some(code), ..) => Projection::new(None, &format!("the projection of EPSG:{code}")),
            (_, Some(code), _) => Projection::new(None, &format!("EPSG's projection {code}")),
            _ => Projection::new(None, "a projection that the file does not describe"),
        }
    }

    fn parameters(&self, code: u16, angle: f64) -> Projection {
        let method = if self.texts().any(wkt::names_web_mercator) {
            Method::by_id("webmerc")
        } else {
            Method::by_geotiff_code(code)
        };
        let mut projection = Projection::new(method, &format!("GeoTIFF's projection {code}"));
        for (role, keys) in PARAMETERS {
            let Some(mut value) = keys.iter().find_map(|&key| self.double(key)) else {
                continue;
            };
            if role == Role::Azimuth {
                value *= self
                    .short(AZIMUTH_UNIT)
                    .and_then(unit_size)
                    .unwrap_or(DEGREE)
                    / DEGREE;
            } else if role.is_angle() {
                value *= angle / DEGREE;
            } else if role.is_length() {
                value *= self.length_unit().unwrap_or(1.0);
            }
            projection.parameters.insert(role, value);
        }
        projection
    }

    fn length_unit(&self) -> Option<f64> {
        let coded = self.short(LENGTH_UNIT).and_then(unit_size);
        coded
            .or(self.double(LENGTH_UNIT_SIZE))
            .filter(|&unit| unit > 0.0)
    }

    /// One of the `Name = value` that GDAL joins with bars in a citation.
    fn cited(&self, name: &str) -> Option<&str> {
        let mut items = self.texts().flat_map(|text| text.split('|'));
        items.find_map(|item| item.strip_prefix(name))
    }

    fn short(&self, key: u16) -> Option<u16> {
        match self.0.get(&key)? {
            GeoKey::Shorts(values) => values.first().copied(),
            _ => None,
        }
    }

    fn double(&self, key: u16) -> Option<f64> {
        match self.0.get(&key)? {
            GeoKey::Doubles(values) => values.first().copied(),
            _ => None,
        }
    }

    fn text(&self, key: u16) -> Option<&str> {
        match self.0.get(&key)? {
            GeoKey::Text(text) => Some(text),
            _ => None,
        }
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.0.keys().filter_map(|&key| self.text(key))
    }

    fn code_at(&self, key: u16) -> Option<u16> {
        self.short(key)
            .filter(|code| (1..USER_DEFINED).contains(code))
    }
}

/// The metres or radians in the unit with an EPSG code.
fn unit_size(code: u16) -> Option<f64> {
    Some(match code {
        9001 | 9101 => 1.0, // metre, radian
        9002 => FOOT,
        9003 => US_FOOT,
        9005 => 0.304_797_265_4, // Clarke's foot
        9030 => 1852.0,          // nautical mile
        9036 => 1000.0,          // kilometre
        9093 => 5280.0 * FOOT,   // mile
        9096 => 3.0 * FOOT,      // yard
        9102 | 9122 => DEGREE,
        9104 => DEGREE / 3600.0, // second of arc
        9105 => 0.9 * DEGREE,    // grad
        _ => return None,
    })
}
