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

use super::registry;
use crate::definition::datum::Datum;
use crate::definition::ellipsoid::Ellipsoid;
use crate::definition::method::Method;
use crate::definition::projection::Projection;
use crate::definition::projection::Role::{
    self, Azimuth, Easting, FirstParallel, Latitude, Longitude, Northing, Scale, SecondParallel,
};
use crate::definition::shift::Helmert;
use crate::definition::system::{DEGREE, System, US_FOOT};

/// The State Plane zones. `scripts/crs_tables.py` writes it, and names its fields.
const PLANES: &str = include_str!("../../data/planes.tsv");

/// ArcInfo's names for datums, and their EPSG codes. Others are looked up as they are.
const DATUMS: [(&str, u16); 7] = [
    ("NAD27", 6267),
    ("NAD83", 6269),
    ("WGS84", 6326),
    ("WGS72", 6322),
    ("EUR", 6230),
    ("ED50", 6230),
    ("GDA94", 6283),
];

/// Its names for ellipsoids, and the codes of the nameless datums on them.
const SPHEROIDS: [(&str, u16); 12] = [
    ("WGS84", 6030),
    ("GRS80", 6019),
    ("GRS1980", 6019),
    ("CLARKE1866", 6008),
    ("INT1909", 6022),
    ("INTERNATIONAL1909", 6022),
    ("BESSEL", 6004),
    ("KRASOVSKY", 6024),
    ("KRASSOVSKY", 6024),
    ("KRASSOWSKY", 6024),
    ("AIRY", 6001),
    ("SPHERE", 6052),
];

const CONE: &[Role] = &[FirstParallel, SecondParallel, Longitude, Latitude];
const CENTRED: &[Role] = &[Longitude, Latitude];
const SECANT: &[Role] = &[Longitude, FirstParallel];

/// Its names for projections, their methods, and their parameters before the false origin. Those
/// with none have several forms, and go by their comments.
const PROJECTIONS: [(&str, &str, &[Role]); 21] = [
    ("ALBERS", "aea", CONE),
    ("LAMBERT", "lcc", CONE),
    ("TRANSVERSE", "tmerc", &[Scale, Longitude, Latitude]),
    ("MERCATOR", "merc", SECANT),
    ("POLAR", "stere polar", SECANT),
    ("EQUIRECTANGULAR", "eqc", SECANT),
    ("POLYCONIC", "poly", CENTRED),
    ("CASSINI", "cass", CENTRED),
    ("LAMBERT_AZIMUTHAL", "laea", CENTRED),
    ("AZIMUTHAL", "aeqd", CENTRED),
    ("GNOMONIC", "gnom", CENTRED),
    ("ORTHOGRAPHIC", "ortho", CENTRED),
    ("SINUSOIDAL", "sinu", &[Longitude]),
    ("MOLLWEIDE", "moll", &[Longitude]),
    ("ROBINSON", "robin", &[Longitude]),
    ("MILLER", "mill", &[Longitude]),
    ("EQUIDISTANT_CONIC", "eqdc", &[]),
    ("EQUIDISTANT", "eqdc", &[]),
    ("STEREOGRAPHIC", "stere", &[]),
    ("CYLINDRICAL", "cea", &[]),
    ("OBLIQUE_MERCATOR", "omerc natural", &[]),
];

/// Words in a parameter's comment, and what they say that it is for. The first that fits counts.
const COMMENTS: [(&str, Role); 12] = [
    ("SCALE FACTOR", Scale),
    ("2ND", SecondParallel),
    ("SECOND STANDARD", SecondParallel),
    ("STANDARD PARALLEL", FirstParallel),
    ("TRUE SCALE", FirstParallel),
    ("AZIMUTH", Azimuth),
    ("EASTING", Easting),
    ("NORTHING", Northing),
    ("LONGITUDE", Longitude),
    ("MERIDIAN", Longitude),
    ("LATITUDE", Latitude),
    ("ORIGIN", Latitude),
];

struct Keywords<'a>(BTreeMap<&'a str, &'a str>);

impl<'a> Keywords<'a> {
    fn new(text: &'a str) -> Self {
        let lines = text.lines().filter_map(|line| line.split("/*").next());
        let entries = lines.filter_map(|line| line.trim().split_once(char::is_whitespace));
        Self(entries.map(|(name, value)| (name, value.trim())).collect())
    }

    fn text(&self, name: &str) -> Option<&'a str> {
        self.0.get(name).copied()
    }

    fn number(&self, name: &str) -> Option<f64> {
        numbers(self.text(name)?)?.first().copied()
    }

    fn unit(&self) -> Option<f64> {
        match self.text("UNITS") {
            None | Some("METERS") => Some(1.0),
            Some("FEET") => Some(US_FOOT),
            // A number says how many make a metre.
            Some(_) => self
                .number("UNITS")
                .filter(|&count| count > 0.0)
                .map(f64::recip),
        }
    }

    /// `axes` is what follows the word `Parameters` on its line.
    fn datum(&self, axes: &str) -> Option<Datum> {
        let in_table = |table: &[(&str, u16)], name: &str| {
            let &(_, code) = table.iter().find(|(own, _)| *own == name)?;
            Datum::by_code(code)
        };
        let text = self.text("DATUM").unwrap_or_default();
        let (name, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        if let Some(named) = in_table(&DATUMS, name).or_else(|| Datum::by_name(text)) {
            return Some(named);
        }
        let nameless = match numbers(axes).as_deref() {
            Some(&[major, minor]) if minor > 0.0 && major >= minor => {
                Datum::new("unknown", None, Ellipsoid::from_axes(major, minor))
            }
            _ => in_table(&SPHEROIDS, self.text("SPHEROID")?)?,
        };
        // The sense of its rotations is not known, so a shift that has any counts as unknown.
        let shift = numbers(rest).and_then(|numbers| Helmert::new(&numbers));
        Some(nameless.with_shift(shift.filter(|shift| shift.0[3..] == [0.0; 4])))
    }

    /// The system of a projection that is a grid with a code.
    fn registered(&self, name: &str) -> Option<System> {
        registry::system(match name {
            "GREATBRITAIN_GRID" | "GREATBRITIAN_GRID" => 27700,
            "MERCATOR_AUXILIARY_SPHERE" => 3857,
            "STATEPLANE" => {
                let row = |keyword| {
                    let key = format!("\n{keyword} {}\t", self.number(keyword)?);
                    PLANES.split_once(&key)?.1.lines().next()?.split_once('\t')
                };
                let (nad_27, nad_83) = row("FIPSZONE").or_else(|| row("ZONE"))?;
                let is_old = match self.text("DATUM") {
                    Some(datum) => datum.starts_with("NAD27"),
                    None => self.text("SPHEROID") == Some("CLARKE1866"),
                };
                if is_old { nad_27 } else { nad_83 }.parse().ok()?
            }
            _ => return None,
        })
    }

    /// With no zone, the parameters are a place within it.
    fn utm(&self, parameters: &[Parameter<'_>]) -> Option<Projection> {
        let zone = match (self.number("ZONE").filter(|&zone| zone != 0.0), parameters) {
            (Some(zone), _) => zone,
            (None, [longitude, latitude, ..]) => ((longitude.value + 186.0) / 6.0)
                .floor()
                .copysign(latitude.value),
            _ => return None,
        };
        let is_zone = (1.0..=60.0).contains(&zone.abs());
        is_zone.then(|| Projection::utm(zone.abs() as u16, zone < 0.0))
    }
}

struct Parameter<'a> {
    value: f64,
    comment: &'a str,
}

pub(crate) fn system(text: &str) -> Option<System> {
    let text = text.to_ascii_uppercase().replace('\r', "\n");
    let (head, rest) = text.split_once("PARAMETERS").unwrap_or((&text, ""));
    let (axes, lines) = rest.split_once('\n').unwrap_or((rest, ""));
    let keywords = Keywords::new(head);
    let name = keywords.text("PROJECTION")?;
    let mut system = System::geographic(keywords.datum(axes));
    system.name = name.into();
    if name == "GEOGRAPHIC" {
        system.unit = match keywords.text("UNITS") {
            None | Some("DD") => Some(DEGREE),
            Some("DS") => Some(DEGREE / 3600.0),
            Some(_) => None,
        };
        return Some(system);
    }

    let mut parameters = parameters(lines).unwrap_or_default();
    let projection = if let Some(registered) = keywords.registered(name) {
        system.datum.clone_from(&registered.datum);
        registered.projection().cloned()
    } else if name == "UTM" {
        keywords.utm(&parameters)
    } else {
        if let Some(radius) = take_radius(&mut parameters).filter(|&radius| radius > 0.0) {
            system.datum = Some(Datum::new("unknown", None, Ellipsoid::sphere(radius)));
        }
        projection(name, &parameters)
    };
    let mut projection = projection.unwrap_or_else(|| Projection::new(None, name));
    let unit = keywords.unit();
    for (shift, role) in [("XSHIFT", Easting), ("YSHIFT", Northing)] {
        let metres = keywords.number(shift).unwrap_or(0.0) * unit.unwrap_or(1.0);
        let own = projection.get(role);
        // Some files restate the false origin of their zone.
        if name != "UTM" || metres != own {
            projection.parameters.insert(role, own + metres);
        }
    }
    Some(system.projected(projection, unit))
}

fn parameters(lines: &str) -> Option<Vec<Parameter<'_>>> {
    const VIEWS: [&str; 4] = ["", "EQUATORIAL", "NORTHPOLE", "SOUTHPOLE"];
    let lines = lines
        .lines()
        .map(|line| line.split_once("/*").unwrap_or((line, "")));
    let filled = lines.filter(|(text, _)| !VIEWS.contains(&text.trim()));
    let parameter = |(text, comment)| {
        let value = match numbers(text)?[..] {
            [number] => number,
            [degrees, minutes, seconds] => {
                (degrees.abs() + minutes / 60.0 + seconds / 3600.0).copysign(degrees)
            }
            _ => return None,
        };
        Some(Parameter { value, comment })
    };
    filled.map(parameter).collect()
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    let number = |word: &str| word.parse().ok().filter(|number: &f64| number.is_finite());
    text.split_whitespace().map(number).collect()
}

/// Takes out the radius of the sphere that is projected. No angle or scale is as large.
fn take_radius(parameters: &mut Vec<Parameter<'_>>) -> Option<f64> {
    let by_comment = parameters
        .iter()
        .position(|own| own.comment.contains("RADIUS"));
    let by_size = (parameters.first()?.value > 1e6).then_some(0);
    Some(parameters.remove(by_comment.or(by_size)?).value)
}

fn projection(name: &str, parameters: &[Parameter<'_>]) -> Option<Projection> {
    let &(_, id, roles) = PROJECTIONS.iter().find(|(own, ..)| *own == name)?;
    let (roles, parameters) = match (id, parameters) {
        // The first parameter says how many parallels there are.
        ("eqdc", [count, rest @ ..]) if count.value == 1.0 => {
            (&[FirstParallel, Longitude, Latitude][..], rest)
        }
        ("eqdc", [_, rest @ ..]) => (CONE, rest),
        _ => (roles, parameters),
    };
    let by_place = !roles.is_empty() && [roles.len(), roles.len() + 2].contains(&parameters.len());
    let mut values = if by_place {
        let roles = roles.iter().copied().chain([Easting, Northing]);
        roles.zip(parameters.iter().map(|own| own.value)).collect()
    } else {
        by_comments(parameters)?
    };
    if id == "eqdc" {
        let first = *values.get(&FirstParallel)?;
        values.entry(SecondParallel).or_insert(first);
    }
    let is_polar = id == "stere" && values.get(&Latitude)?.abs() == 90.0;
    let mut projection = Projection::new(
        Method::by_id(if is_polar { "stere polar" } else { id }),
        name,
    );
    projection.parameters = values;
    Some(projection)
}

/// Nothing unless each has a role of its own.
fn by_comments(parameters: &[Parameter<'_>]) -> Option<BTreeMap<Role, f64>> {
    let mut values = BTreeMap::new();
    for Parameter { value, comment } in parameters {
        if comment.contains("TYPE") {
            continue;
        }
        let &(_, role) = COMMENTS.iter().find(|(words, _)| comment.contains(words))?;
        if values.insert(role, *value).is_some() {
            return None;
        }
    }
    values.contains_key(&Longitude).then_some(values)
}
