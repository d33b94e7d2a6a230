//! PROJJSON, which is version 2 of well-known text as JSON. GeoParquet names its CRS so.

use serde_json::{Value, json};

use super::tree::Node;
use super::{registry, wkt, write};
use crate::definition::meridian;
use crate::definition::projection::Role::{
    self, Azimuth, Easting, FirstParallel, GridAngle, Height, Latitude, Longitude, Northing, Scale,
    SecondParallel,
};
use crate::definition::projection::{Axes, Projection};
use crate::definition::shift::Helmert;
use crate::definition::system::{DEGREE, Kind, System};

/// EPSG's name for each method, by its name in version 1 of well-known text. Any other only has
/// spaces for its underscores.
const METHODS: [(&str, &str); 16] = [
    ("Albers_Conic_Equal_Area", "Albers Equal Area"),
    ("Cassini_Soldner", "Cassini-Soldner"),
    ("Cylindrical_Equal_Area", "Lambert Cylindrical Equal Area"),
    ("Equirectangular", "Equidistant Cylindrical"),
    (
        "Geostationary_Satellite",
        "Geostationary Satellite (Sweep Y)",
    ),
    (
        "Hotine_Oblique_Mercator",
        "Hotine Oblique Mercator (variant A)",
    ),
    (
        "Hotine_Oblique_Mercator_Azimuth_Center",
        "Hotine Oblique Mercator (variant B)",
    ),
    ("Krovak", "Krovak (North Orientated)"),
    (
        "Lambert_Conformal_Conic_1SP",
        "Lambert Conic Conformal (1SP)",
    ),
    (
        "Lambert_Conformal_Conic_2SP",
        "Lambert Conic Conformal (2SP)",
    ),
    ("Mercator_1SP", "Mercator (variant A)"),
    ("Mercator_2SP", "Mercator (variant B)"),
    (
        "Mercator_Auxiliary_Sphere",
        "Popular Visualisation Pseudo Mercator",
    ),
    ("Polar_Stereographic", "Polar Stereographic (variant A)"),
    ("Polyconic", "American Polyconic"),
    (
        "Transverse_Mercator_South_Orientated",
        "Transverse Mercator (South Orientated)",
    ),
];

/// The horizontal part of a compound system, or else the system itself.
fn horizontal(crs: &Value) -> &Value {
    crs["components"].get(0).unwrap_or(crs)
}

/// The EPSG code that it says it has.
pub(crate) fn code(crs: &Value) -> Option<u16> {
    let id = &horizontal(crs)["id"];
    match (
        id["authority"].as_str()?,
        id["code"].to_string().trim_matches('"'),
    ) {
        ("OGC", "CRS84") => Some(4326),
        ("EPSG", code) => code.parse().ok(),
        _ => None,
    }
}

pub(crate) fn system(crs: &Value) -> Option<System> {
    let crs = horizontal(crs);
    let keyword = match crs["type"].as_str()? {
        "GeographicCRS" | "GeodeticCRS" => "GEOGCRS",
        "ProjectedCRS" => "PROJCRS",
        "EngineeringCRS" => "ENGCRS",
        "BoundCRS" => return bound(crs),
        _ => return None,
    };
    wkt::system(&node(keyword, crs))
}

fn bound(crs: &Value) -> Option<System> {
    let mut system = system(&crs["source_crs"])?;
    let way = &crs["transformation"];
    let mut shift = Vec::from_iter(
        way["parameters"]
            .as_array()?
            .iter()
            .filter_map(|own| own["value"].as_f64()),
    );
    if way["method"]["name"]
        .as_str()?
        .starts_with("Coordinate Frame")
    {
        shift
            .iter_mut()
            .skip(3)
            .take(3)
            .for_each(|turn| *turn = -*turn);
    }
    system.datum = system
        .datum
        .map(|datum| datum.with_shift(Helmert::new(&shift)));
    Some(system)
}

/// The well-known text that says the same as an object.
fn node(keyword: &str, object: &Value) -> Node {
    const MEMBERS: [(&str, &str); 9] = [
        ("base_crs", "BASEGEOGCRS"),
        ("datum", "DATUM"),
        ("datum_ensemble", "ENSEMBLE"),
        ("ellipsoid", "ELLIPSOID"),
        ("conversion", "CONVERSION"),
        ("method", "METHOD"),
        ("parameters", "PARAMETER"),
        ("unit", "UNIT"),
        ("id", "ID"),
    ];
    let texts = ["name", "direction", "authority"]
        .iter()
        .filter_map(|&name| object[name].as_str());
    let numbers = match (
        object.as_str(),
        size(&object["semi_major_axis"]).or(size(&object["radius"])),
    ) {
        (Some(unit), _) => vec![if unit == "degree" { DEGREE } else { 1.0 }],
        (_, Some(major)) => {
            let of_axes = size(&object["semi_minor_axis"])
                .filter(|&minor| minor < major)
                .map(|minor| major / (major - minor));
            vec![
                major,
                object["inverse_flattening"]
                    .as_f64()
                    .or(of_axes)
                    .unwrap_or(0.0),
            ]
        }
        _ => Vec::from_iter(
            ["value", "conversion_factor", "code"]
                .iter()
                .find_map(|&name| object[name].as_f64()),
        ),
    };
    let members = MEMBERS
        .iter()
        .map(|&(name, keyword)| (keyword, &object[name]));
    let members = members.chain([("AXIS", &object["coordinate_system"]["axis"])]);
    let each = |(keyword, own): (&'static str, &Value)| match own {
        Value::Array(all) => all.iter().map(|own| node(keyword, own)).collect(),
        Value::Null => Vec::new(),
        own => vec![node(keyword, own)],
    };
    let mut children = Vec::from_iter(members.flat_map(each));
    let longitude = &object["datum"]["prime_meridian"]["longitude"];
    if let Some(degrees) = longitude.as_f64().or(size(longitude).map(f64::to_degrees)) {
        children.push(node("PRIMEM", &json!({"value": degrees, "unit": "degree"})));
    }
    Node {
        keyword: keyword.into(),
        texts: texts.map(Into::into).collect(),
        numbers,
        children,
    }
}

/// A number, or a value in a unit as metres or radians.
fn size(measure: &Value) -> Option<f64> {
    measure.as_f64().or_else(|| {
        Some(measure["value"].as_f64()? * measure["unit"]["conversion_factor"].as_f64()?)
    })
}

/// Nothing if some of it is not known, or is not understood.
pub(crate) fn write(system: &System, code: Option<u16>) -> Option<Value> {
    let mut crs = match &system.kind {
        Kind::Local => return None,
        Kind::Geographic => geographic(system, system.unit?)?,
        Kind::Projected(projection) => {
            // The registry leaves out the axes of a system whose northing comes first.
            let is_north_first = code
                .and_then(registry::text)
                .is_some_and(|text| !text.contains("AXIS["));
            let [x, y] = match projection.axes {
                Axes::EastNorth => [("Easting", "east"), ("Northing", "north")],
                Axes::WestSouth => [("Westing", "west"), ("Southing", "south")],
                Axes::SouthWest => [("Southing", "south"), ("Westing", "west")],
            };
            let mut axes = axes("Cartesian", [x, y], &unit("LinearUnit", system.unit?));
            let both = axes["axis"].as_array_mut()?;
            if projection.id() == "stere polar" {
                along_meridians(both, projection);
            }
            if is_north_first {
                both.reverse();
            }
            json!({
                "type": "ProjectedCRS",
                "base_crs": geographic(system, DEGREE)?,
                "conversion": conversion(projection)?,
                "coordinate_system": axes,
            })
        }
    };
    crs["name"] = Some(&*system.name)
        .filter(|own| !own.is_empty())
        .unwrap_or("unknown")
        .into();
    if let Some(code) = code {
        crs["id"] = json!({"authority": "EPSG", "code": code});
    }
    Some(match system.datum.as_ref()?.stated_shift {
        Some(shift) => with_shift(&crs, shift)?,
        None => crs,
    })
}

/// From a pole, the easting and the northing each run along a meridian.
fn along_meridians(axes: &mut [Value], projection: &Projection) {
    let (direction, turns) = if projection.polar_latitude() > 0.0 {
        ("south", [90.0, 180.0])
    } else {
        ("north", [90.0, 0.0])
    };
    for (axis, turn) in axes.iter_mut().zip(turns) {
        axis["direction"] = direction.into();
        axis["meridian"] = json!({"longitude": 180.0 - (180.0 - projection.get(Longitude) - turn).rem_euclid(360.0)});
    }
}

fn with_shift(crs: &Value, Helmert(shift): Helmert) -> Option<Value> {
    let second = unit("AngularUnit", DEGREE / 3600.0);
    let along = |what: &str, unit: &Value| {
        ["X", "Y", "Z"].map(|axis| (format!("{axis}-axis {what}"), unit.clone()))
    };
    let names = [
        along("translation", &"metre".into()),
        along("rotation", &second),
    ]
    .concat();
    let names = names
        .into_iter()
        .chain([("Scale difference".into(), unit("ScaleUnit", 1e-6))]);
    let parameters = names
        .zip(shift)
        .map(|((name, unit), value)| json!({"name": name, "value": value, "unit": unit}));
    Some(json!({
        "type": "BoundCRS",
        "source_crs": crs,
        "target_crs": write(&registry::system(4326)?, Some(4326))?,
        "transformation": {
            "name": "To WGS 84",
            "method": {"name": "Position Vector transformation (geog2D domain)", "id": {"authority": "EPSG", "code": 9606}},
            "parameters": Vec::from_iter(parameters),
        },
    }))
}

fn unit(kind: &str, size: f64) -> Value {
    match (kind, size) {
        ("LinearUnit", 1.0) => "metre".into(),
        ("AngularUnit", DEGREE) => "degree".into(),
        _ => json!({"type": kind, "name": "unknown", "conversion_factor": size}),
    }
}

fn axes(subtype: &str, both: [(&str, &str); 2], unit: &Value) -> Value {
    let axis = |(name, direction): (&str, &str)| json!({"name": name, "abbreviation": &name[..1], "direction": direction, "unit": unit});
    json!({"subtype": subtype, "axis": both.map(axis)})
}

fn geographic(system: &System, angle: f64) -> Option<Value> {
    let datum = system.datum.as_ref()?;
    let (major, flattening) = (
        datum.ellipsoid.semi_major,
        datum.ellipsoid.inverse_flattening,
    );
    let name = datum.registered_name().unwrap_or(&datum.name);
    Some(json!({
        "type": "GeographicCRS",
        "name": name,
        "datum": {
            "type": "GeodeticReferenceFrame",
            "name": name,
            "ellipsoid": if datum.ellipsoid.is_sphere() {
                json!({"name": "unknown", "radius": major})
            } else {
                json!({"name": "unknown", "semi_major_axis": major, "inverse_flattening": flattening})
            },
            "prime_meridian": {"name": meridian::name(system.prime_meridian), "longitude": system.prime_meridian},
        },
        "coordinate_system": axes("ellipsoidal", [("Latitude", "north"), ("Longitude", "east")], &unit("AngularUnit", angle)),
    }))
}

fn conversion(projection: &Projection) -> Option<Value> {
    let method = projection
        .method
        .filter(|_| projection.unknown.is_empty())?;
    let (variant, roles) = write::variant(projection);
    let own = variant.unwrap_or(method.wkt_name());
    let usual = METHODS
        .iter()
        .find(|(name, _)| *name == own)
        .map_or(own.replace('_', " "), |(_, name)| (*name).into());
    let polar = projection.polar_latitude();
    let (name, roles): (&str, &[Role]) = match method.id {
        "stere polar" if polar.abs() != 90.0 => (
            "Polar Stereographic (variant B)",
            &[FirstParallel, Longitude],
        ),
        "laea authalic" => ("Lambert Azimuthal Equal Area (Spherical)", roles),
        "krovak" if projection.axes == Axes::SouthWest => ("Krovak", roles),
        "merc" if variant.is_none() => (&usual, &[Latitude, Longitude, Scale]),
        "webmerc" => (&usual, &[Latitude, Longitude]),
        "eqc" if projection.get(Latitude) == 0.0 => (&usual, &[FirstParallel, Longitude]),
        "lcc" if variant.is_none() => return None,
        _ => (&usual, roles),
    };
    let parameter = |&role: &Role| {
        let is_polar = method.id == "stere polar" && [Latitude, FirstParallel].contains(&role);
        let mut parameter = json!({
            "name": parameter_name(role, name),
            "value": if is_polar { polar } else { projection.get(role) },
            "unit": if role.is_angle() { "degree" } else if role.is_length() { "metre" } else { "unity" },
        });
        // EPSG has renamed these two, so only their codes are understood by every version of PROJ.
        if let ("omerc", Azimuth | Scale) = (method.proj_name(), role) {
            parameter["id"] =
                json!({"authority": "EPSG", "code": if role == Scale { 8815 } else { 8813 }});
        }
        parameter
    };
    let parameters = Vec::from_iter(roles.iter().chain(&[Easting, Northing]).map(parameter));
    Some(json!({"name": name, "method": {"name": name}, "parameters": parameters}))
}

fn parameter_name(role: Role, method: &str) -> &'static str {
    let is = |start| method.starts_with(start);
    let has_false_origin = is("Albers") || method.ends_with("(2SP)");
    let has_centre = is("Hotine Oblique Mercator (variant B)");
    match role {
        Latitude if has_false_origin => "Latitude of false origin",
        Longitude if has_false_origin => "Longitude of false origin",
        Easting if has_false_origin => "Easting at false origin",
        Northing if has_false_origin => "Northing at false origin",
        Easting if has_centre => "Easting at projection centre",
        Northing if has_centre => "Northing at projection centre",
        Latitude if is("Hotine") || is("Krovak") => "Latitude of projection centre",
        Longitude if is("Hotine") => "Longitude of projection centre",
        Longitude if is("Krovak") || is("Polar Stereographic (variant B)") => "Longitude of origin",
        FirstParallel if is("Polar") => "Latitude of standard parallel",
        FirstParallel if is("Krovak") => "Latitude of pseudo standard parallel",
        Azimuth if is("Krovak") => "Co-latitude of cone axis",
        Scale if is("Krovak") => "Scale factor on pseudo standard parallel",
        Scale if is("Hotine") => "Scale factor on initial line",
        Latitude => "Latitude of natural origin",
        Longitude => "Longitude of natural origin",
        FirstParallel => "Latitude of 1st standard parallel",
        SecondParallel => "Latitude of 2nd standard parallel",
        Azimuth => "Azimuth of initial line",
        GridAngle => "Angle from Rectified to Skew Grid",
        Scale => "Scale factor at natural origin",
        Easting => "False easting",
        Northing => "False northing",
        Height => "Satellite Height",
    }
}
