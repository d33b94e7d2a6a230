//! PROJ strings, such as `+proj=utm +zone=33 +datum=WGS84`.

use std::collections::BTreeMap;

use crate::definition::datum::Datum;
use crate::definition::ellipsoid::Ellipsoid;
use crate::definition::method::Method;
use crate::definition::projection::{Axes, Projection, Role};
use crate::definition::shift::Helmert;
use crate::definition::system::{FOOT, System, US_FOOT};

const ROLES: [(&str, Role); 13] = [
    ("lat_0", Role::Latitude),
    ("lon_0", Role::Longitude),
    ("lonc", Role::Longitude),
    ("lat_1", Role::FirstParallel),
    ("lat_ts", Role::FirstParallel),
    ("lat_2", Role::SecondParallel),
    ("alpha", Role::Azimuth),
    ("gamma", Role::GridAngle),
    ("k", Role::Scale),
    ("k_0", Role::Scale),
    ("x_0", Role::Easting),
    ("y_0", Role::Northing),
    ("h", Role::Height),
];

/// The terms that are not the projection's, or that [`projection`] reads apart.
const OTHERS: [&str; 23] = [
    "proj",
    "zone",
    "south",
    "no_uoff",
    "sweep",
    "axis",
    "datum",
    "ellps",
    "a",
    "b",
    "rf",
    "f",
    "R",
    "towgs84",
    "nadgrids",
    "geoidgrids",
    "pm",
    "units",
    "to_meter",
    "vunits",
    "no_defs",
    "wktext",
    "type",
];

struct Terms<'a>(BTreeMap<&'a str, &'a str>);

impl<'a> Terms<'a> {
    fn new(text: &'a str) -> Self {
        let terms = text
            .split_whitespace()
            .map(|term| term.trim_start_matches('+'));
        Self(
            terms
                .map(|term| term.split_once('=').unwrap_or((term, "")))
                .collect(),
        )
    }

    fn text(&self, name: &str) -> Option<&'a str> {
        self.0.get(name).copied()
    }

    fn number(&self, name: &str) -> Option<f64> {
        self.text(name)?
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
    }

    fn ellipsoid(&self) -> Option<Ellipsoid> {
        if let Some(name) = self.text("ellps") {
            let (major, minor) = globe("+ellps", name)?.ellipse_parameters();
            return Some(Ellipsoid::from_axes(major, minor));
        }
        let semi_major = self.number("R").or(self.number("a"))?;
        Some(match self.number("rf") {
            Some(inverse_flattening) => Ellipsoid {
                semi_major,
                inverse_flattening,
            },
            None => Ellipsoid::from_axes(semi_major, self.number("b").unwrap_or(semi_major)),
        })
    }

    fn datum(&self) -> Option<Datum> {
        let datum = match self.text("datum") {
            Some(name) => Datum::by_name(name)?,
            // That is how Web Mercator says that its sphere is only for projecting.
            None if self.text("nadgrids") == Some("@null") => Datum::by_name("WGS84")?,
            None => Datum::new("unknown", None, self.ellipsoid()?),
        };
        Some(datum.with_shift(self.text("towgs84").and_then(Helmert::parse)))
    }

    fn unit(&self) -> Option<f64> {
        match self.text("units") {
            Some("m") => Some(1.0),
            Some("km") => Some(1000.0),
            Some("ft") => Some(FOOT),
            Some("us-ft") => Some(US_FOOT),
            Some(_) => None,
            None => Some(self.number("to_meter").unwrap_or(1.0)),
        }
    }
}

/// The whole system, on `datum` if that is known from elsewhere.
pub(crate) fn system(text: &str, datum: Option<Datum>) -> Option<System> {
    let terms = Terms::new(text);
    let datum = datum.or_else(|| terms.datum())?;
    let mut system = System::geographic(None);
    system.prime_meridian = match terms.text("pm") {
        Some(name) if datum.entry.is_none() => prime_meridian(name)?,
        _ => datum.entry.map_or(0.0, |entry| entry.prime_meridian),
    };
    if !["longlat", "latlong", "lonlat", "latlon"].contains(&terms.text("proj")?) {
        system = system.projected(projection(text, Some(&datum))?, terms.unit());
    }
    Some(System {
        datum: Some(datum),
        ..system
    })
}

fn prime_meridian(name: &str) -> Option<f64> {
    Some(globe("+R=1 +pm", name)?.from_greenwich().to_degrees())
}

/// Has `proj4rs` look up the value of a term. It panics on some that are not plain text.
fn globe(term: &str, value: &str) -> Option<proj4rs::Proj> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "._-".contains(letter);
    let value = Some(value).filter(|value| value.chars().all(is_plain))?;
    proj4rs::Proj::from_proj_string(&format!("+proj=longlat {term}={value}")).ok()
}

/// The projection alone, of a system that is on `datum`.
pub(crate) fn projection(text: &str, datum: Option<&Datum>) -> Option<Projection> {
    let terms = Terms::new(text);
    let name = terms.text("proj")?;
    let mut projection = if name == "utm" {
        Projection::utm(
            terms.text("zone")?.parse().ok()?,
            terms.text("south").is_some(),
        )
    } else {
        Projection::new(Method::by_id(method_id(name, &terms, datum)), name)
    };
    for (&term, &value) in &terms.0 {
        match (
            ROLES.iter().find(|(name, _)| *name == term),
            terms.number(term),
        ) {
            (Some(&(_, role)), Some(number)) => _ = projection.parameters.insert(role, number),
            _ if OTHERS.contains(&term) || (term == "R_A" && name == "laea") => {}
            _ => projection.unknown.push(format!("{term} {value}")),
        }
    }
    match terms.text("axis") {
        None | Some("enu" | "neu") => {}
        Some("wsu") => projection.axes = Axes::WestSouth,
        Some("swu") => projection.axes = Axes::SouthWest,
        Some(axes) => projection.unknown.push(format!("axes {axes}")),
    }
    if name == "somerc" {
        projection.parameters.insert(Role::Azimuth, 90.0);
    }
    Some(projection)
}

fn method_id<'a>(name: &'a str, terms: &Terms<'_>, datum: Option<&Datum>) -> &'a str {
    let projects_a_sphere = terms.ellipsoid().is_some_and(Ellipsoid::is_sphere);
    let is_on_a_sphere = datum.is_some_and(|datum| datum.ellipsoid.is_sphere());
    match name {
        "merc" if projects_a_sphere && !is_on_a_sphere => "webmerc",
        "etmerc" => "tmerc",
        "laea" if terms.text("R_A").is_some() => "laea authalic",
        "tmerc" if terms.text("axis") == Some("wsu") => "tmerc south",
        "somerc" => "omerc",
        "omerc" if terms.text("no_uoff").is_some() => "omerc natural",
        "stere" if terms.number("lat_0").map(f64::abs) == Some(90.0) => "stere polar",
        "geos" if terms.text("sweep") == Some("x") => "geos x",
        name => name,
    }
}
