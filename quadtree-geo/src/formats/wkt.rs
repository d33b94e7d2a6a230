//! The meaning of well-known text: versions 1 and 2, and Esri's dialect.

use super::proj;
use super::tree::Node;
use crate::definition::datum::Datum;
use crate::definition::ellipsoid::Ellipsoid;
use crate::definition::method::Method;
use crate::definition::names::plain;
use crate::definition::projection::{Axes, Projection, Role};
use crate::definition::shift::Helmert;
use crate::definition::system::{DEGREE, Kind, PARIS, System};

const GEOGRAPHIC: &[&str] = &[
    "GEOGCS",
    "GEOGCRS",
    "GEOGRAPHICCRS",
    "GEODCRS",
    "GEODETICCRS",
    "BASEGEOGCRS",
    "BASEGEODCRS",
];
const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const LOCAL: &[&str] = &["LOCAL_CS", "ENGCRS", "ENGINEERINGCRS"];
/// Those whose first child is, or holds, the horizontal system.
const WRAPPERS: &[&str] = &["COMPD_CS", "COMPOUNDCRS", "SOURCECRS", "COORDINATEMETADATA"];
const UNITS: &[&str] = &["UNIT", "ANGLEUNIT", "LENGTHUNIT", "SCALEUNIT"];

/// Words in the name of a parameter, and what they say that it is for. The first that fits counts.
const ROLES: [(&str, Role); 17] = [
    ("pseudostandardparallel", Role::FirstParallel),
    ("standardparallel2", Role::SecondParallel),
    ("2ndstandardparallel", Role::SecondParallel),
    ("standardparallel", Role::FirstParallel),
    ("colatitudeofconeaxis", Role::Azimuth),
    ("azimuth", Role::Azimuth),
    ("rectified", Role::GridAngle),
    ("xyplanerotation", Role::GridAngle),
    ("easting", Role::Easting),
    ("northing", Role::Northing),
    ("height", Role::Height),
    ("truescale", Role::FirstParallel),
    ("latitudeof", Role::Latitude),
    ("centralparallel", Role::Latitude),
    ("longitudeof", Role::Longitude),
    ("centralmeridian", Role::Longitude),
    ("longitudefrompole", Role::Longitude),
];

/// The horizontal system that a node describes.
pub(crate) fn system(node: &Node) -> Option<System> {
    let system = if node.is(WRAPPERS) {
        return system(node.children.first()?);
    } else if node.is(&["BOUNDCRS"]) {
        return bound(node);
    } else if node.is(GEOGRAPHIC) {
        geographic(node)?
    } else if node.is(PROJECTED) {
        projected(node)?
    } else if node.is(LOCAL) {
        System {
            kind: Kind::Local,
            unit: unit(node),
            ..System::geographic(None)
        }
    } else {
        return None;
    };
    Some(System {
        name: node.name().into(),
        ..system
    })
}

/// WKT 2's way to give a datum's shift.
fn bound(node: &Node) -> Option<System> {
    let mut system = system(node.child(&["SOURCECRS"])?)?;
    let shift = node
        .child(&["ABRIDGEDTRANSFORMATION"])
        .and_then(abridged_shift);
    system.datum = system.datum.map(|datum| datum.with_shift(shift));
    Some(system)
}

fn abridged_shift(node: &Node) -> Option<Helmert> {
    let numbers: Vec<_> = node.all(&["PARAMETER"]).filter_map(Node::number).collect();
    let Helmert(mut shift) = Helmert::new(&numbers)?;
    if numbers.len() == 7 {
        // The scale is given as a factor.
        shift[6] = (shift[6] - 1.0) * 1e6;
    }
    if plain(node.child(&["METHOD"])?.name()).starts_with("coordinateframe") {
        for rotation in &mut shift[3..6] {
            *rotation = -*rotation;
        }
    }
    Some(Helmert(shift))
}

/// The size of the unit that a node has, by itself or on its first axis.
fn unit(node: &Node) -> Option<f64> {
    let unit = node
        .child(UNITS)
        .or_else(|| node.child(&["AXIS"])?.child(UNITS))?;
    let size = unit.number().filter(|&size| size > 0.0)?;
    // A degree is often written with too few digits.
    Some(if (size / DEGREE - 1.0).abs() < 1e-5 {
        DEGREE
    } else {
        size
    })
}

fn geographic(node: &Node) -> Option<System> {
    if node.child(&["CS"]).is_some_and(|axes| plain(axes.name()) != "ellipsoidal")
        // A rotated pole, whose coordinates only look like longitude and latitude.
        || node.child(&["DERIVINGCONVERSION"]).is_some()
    {
        return None;
    }
    let angle = unit(node).unwrap_or(DEGREE);
    let meridian = node.child(&["PRIMEM", "PRIMEMERIDIAN"]);
    Some(System {
        prime_meridian: meridian
            .and_then(|meridian| prime_meridian(node, meridian))
            .unwrap_or(0.0),
        unit: Some(angle),
        ..System::geographic(datum(node))
    })
}

fn prime_meridian(system: &Node, meridian: &Node) -> Option<f64> {
    // Version 1 is written in degrees by most programs, and in the system's grads by some.
    if plain(meridian.name()) == "paris" {
        return Some(PARIS);
    }
    let inherited = unit(system).filter(|_| !system.is(&["GEOGCS"]));
    Some(meridian.number()? * unit(meridian).or(inherited).unwrap_or(DEGREE) / DEGREE)
}

fn datum(system: &Node) -> Option<Datum> {
    let node = system.child(&["DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE"])?;
    let shape = node.child(&["SPHEROID", "ELLIPSOID"])?;
    let [axis, inverse_flattening] = shape.numbers[..] else {
        return None;
    };
    let ellipsoid = Ellipsoid {
        semi_major: axis * unit(shape).unwrap_or(1.0),
        inverse_flattening,
    };
    let shift = node
        .child(&["TOWGS84"])
        .and_then(|shift| Helmert::new(&shift.numbers));
    (ellipsoid.semi_major > 0.0)
        .then(|| Datum::new(node.name(), node.epsg_code(), ellipsoid).with_shift(shift))
}

fn projected(node: &Node) -> Option<System> {
    let base = geographic(node.child(GEOGRAPHIC)?)?;
    let length = unit(node);
    let conversion = node.child(&["CONVERSION"]).unwrap_or(node);
    let name = conversion
        .child(&["PROJECTION", "METHOD"])
        .map_or("", Node::name);

    // GDAL adds a PROJ string where version 1 cannot say all, as for Web Mercator.
    let extension = node
        .child(&["EXTENSION"])
        .and_then(|extension| extension.texts.get(1));
    if let Some(projection) = extension.and_then(|text| proj::projection(text, base.datum.as_ref()))
    {
        return Some(base.projected(projection, length));
    }
    let is_web = plain(name).starts_with("mercator") && names_web_mercator(node.name());
    let method = if is_web {
        Method::by_id("webmerc")
    } else {
        Method::by_name(name)
    };
    let mut projection = Projection::new(method, name);
    if plain(name) == "behrmann" {
        projection.parameters.insert(Role::FirstParallel, 30.0);
    }
    let is_on_a_sphere = base
        .datum
        .as_ref()
        .is_some_and(|datum| datum.ellipsoid.is_sphere());
    // Version 1 cannot say that the US National Atlas is spherical, so its name must.
    let is_spherical = name.ends_with("Equal Area (Spherical)")
        || (projection.id() == "laea" && plain(node.name()).contains("usnationalatlas"));
    if is_spherical && !is_on_a_sphere {
        match projection.id() {
            "laea" => projection.method = Method::by_id("laea authalic"),
            _ => projection.unknown.push("a sphere for its ellipsoid".into()),
        }
    }
    read_axes(node, &mut projection);
    for parameter in conversion.all(&["PARAMETER"]) {
        read_parameter(parameter, base.unit, length, &mut projection)?;
    }
    read_esri_axes(conversion, &mut projection);
    Some(base.projected(projection, length))
}

/// Older texts tell Web Mercator from the true one only by the name of the system.
pub(crate) fn names_web_mercator(name: &str) -> bool {
    const WORDS: [&str; 4] = [
        "pseudomercator",
        "webmercator",
        "mercatorauxiliarysphere",
        "googlemapsglobalmercator",
    ];
    let name = plain(name);
    WORDS.iter().any(|word| name.contains(word))
}

/// `angle` and `length` are the units of a parameter that names none.
fn read_parameter(
    node: &Node,
    angle: Option<f64>,
    length: Option<f64>,
    projection: &mut Projection,
) -> Option<()> {
    let name = plain(node.name());
    let value = node.number()?;
    let role = if name.starts_with("scalefactor") {
        Some(Role::Scale)
    } else {
        let found = ROLES.iter().find(|(words, _)| name.contains(words));
        found.map(|&(_, role)| role)
    };
    match role {
        // A second one for a role, such as another point's latitude, means some other method.
        Some(role) if role == Role::FirstParallel || projection.stated(role).is_none() => {
            let size = if role.is_angle() {
                unit(node).or(angle).unwrap_or(DEGREE) / DEGREE
            } else if role.is_length() {
                unit(node).or(length).unwrap_or(1.0)
            } else {
                unit(node).unwrap_or(1.0)
            };
            projection.parameters.insert(role, value * size);
        }
        _ if ["xscale", "yscale"].contains(&name.as_str()) => {}
        _ if name == "auxiliaryspheretype" && value == 0.0 => {}
        // Esri's way to say that it is interrupted in the oceans.
        _ if name == "option" && value == 1.0 && projection.id() == "goode" => {
            projection.method = Method::by_id("igh");
        }
        _ => projection.unknown.push(format!("{} {value}", node.name())),
    }
    Some(())
}

/// A map's x is the easting even where the system puts the northing first, as in GDAL.
fn read_axes(node: &Node, projection: &mut Projection) {
    let directions: Vec<_> = node
        .all(&["AXIS"])
        .filter_map(|axis| Some(plain(axis.texts.get(1)?)))
        .collect();
    let [first, second, ..] = &directions[..] else {
        return;
    };
    match (first.as_str(), second.as_str()) {
        ("west", "south") => projection.axes = Axes::WestSouth,
        ("south", "west") => projection.axes = Axes::SouthWest,
        ("west", _) | (_, "west") | ("east", "south") => projection
            .unknown
            .push(format!("axes {first} and {second}")),
        // Round a pole, both axes are said to run north or south.
        _ => {}
    }
}

/// Esri turns the axes of two projections by parameters.
fn read_esri_axes(node: &Node, projection: &mut Projection) {
    let mut parameters = node.all(&["PARAMETER"]);
    let x_scale = parameters.find(|parameter| plain(parameter.name()) == "xscale");
    if projection.id() == "krovak" {
        projection.parameters.remove(&Role::GridAngle);
        if x_scale.and_then(Node::number) == Some(1.0) {
            projection.axes = Axes::SouthWest;
        }
    } else if projection.id() == "tmerc" && projection.get(Role::Scale) < 0.0 {
        projection.method = Method::by_id("tmerc south");
        projection.axes = Axes::WestSouth;
        projection
            .parameters
            .insert(Role::Scale, -projection.get(Role::Scale));
    }
}
