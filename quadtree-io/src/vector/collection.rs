//! The features of a file, whatever its format. They are held as GeoJSON's.

use geojson::{Feature, GeometryValue, JsonValue};
use quadtree_core::Result;
use quadtree_geo::Crs;
use quadtree_spatial::Coord;

use super::schema::Schema;
use crate::error::{Fault, invalid};

/// The EPSG code of longitude and latitude, which GeoJSON takes for granted.
pub(super) const WGS_84: u16 = 4326;

#[derive(Default)]
pub(super) struct Collection {
    pub(super) features: Vec<Feature>,
    pub(super) schema: Schema,
    /// What its layer is called, if not for its file.
    pub(super) name: Option<String>,
    /// The system that the file names.
    pub(super) crs: Option<Crs>,
    /// Whether its format says that naming none means WGS 84.
    pub(super) implies_degrees: bool,
    pub(super) guessed: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    Points,
    Polygons,
}

impl Collection {
    /// Whether it is to be read as points. One that mixes kinds goes by the kind that is wanted, or
    /// else by its first.
    pub(super) fn holds_points(&self, wanted: Option<Wanted>) -> bool {
        let is_point = |geometry: &GeometryValue| {
            matches!(
                geometry,
                GeometryValue::Point { .. } | GeometryValue::MultiPoint { .. }
            )
        };
        let mut geometries = self.features.iter().filter_map(geometry_of).peekable();
        match wanted {
            Some(Wanted::Points) => geometries.any(is_point),
            Some(Wanted::Polygons) => geometries.peek().is_some() && geometries.all(is_point),
            None => geometries.next().is_some_and(is_point),
        }
    }
}

/// A layer of a file that may have several, with the kind of geometry that it says it holds.
pub(super) struct Listed {
    pub(super) name: String,
    pub(super) kind: Option<Wanted>,
}

/// The layer that is named. With no name, it is the only one, or the only one of the wanted kind.
pub(super) fn choose<'a>(
    layers: &'a [Listed],
    name: Option<&str>,
    wanted: Option<Wanted>,
) -> Result<&'a Listed> {
    let fits = |layer: &&Listed| wanted.is_some() && layer.kind == wanted;
    let chosen = match (
        name,
        layers,
        &Vec::from_iter(layers.iter().filter(fits))[..],
    ) {
        (_, [], _) => return Err(invalid("it has no layer of vectors")),
        (Some(name), ..) => {
            let exact = layers.iter().find(|layer| layer.name == name);
            exact.or_else(|| {
                layers
                    .iter()
                    .find(|layer| layer.name.eq_ignore_ascii_case(name))
            })
        }
        (None, [only], _) | (None, _, &[only]) => Some(only),
        _ => None,
    };
    let names = || layers.iter().map(|layer| layer.name.clone()).collect();
    chosen.ok_or_else(|| match name {
        Some(name) => Fault::NoLayer(name.into(), names()).into(),
        None => Fault::Layers(names()).into(),
    })
}

/// WGS 84, unless some position cannot be in degrees. Many files of GeoJSON break that rule.
pub(super) fn degrees_if_plausible(mut positions: impl Iterator<Item = Coord>) -> Option<Crs> {
    let is_plausible = |at: Coord| at.x.abs() <= 360.0 && at.y.abs() <= 90.001;
    positions.all(is_plausible).then(|| Crs::epsg(WGS_84))
}

pub(super) fn geometry_of(feature: &Feature) -> Option<&GeometryValue> {
    Some(&feature.geometry.as_ref()?.value)
}

pub(super) fn coord(position: &geojson::Position) -> Result<Coord> {
    match *position.as_slice() {
        [x, y, ..] if x.is_finite() && y.is_finite() => Ok((x, y).into()),
        [_, _, ..] => Err(invalid("a position is not finite")),
        _ => Err(invalid("a position has fewer than two numbers")),
    }
}

/// A property as a cell of a table.
pub(super) fn as_text(value: &JsonValue) -> String {
    match value {
        JsonValue::Null => String::new(),
        JsonValue::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// The name, with as many underscores after it as keep it from hiding another column.
pub(super) fn unused(name: &str, taken: &[String]) -> String {
    let mut name = name.to_owned();
    while taken.contains(&name) {
        name.push('_');
    }
    name
}

/// The name of every property that any feature has, in the order that they are met.
pub(super) fn property_names<'a>(
    all: impl Iterator<Item = &'a geojson::JsonObject>,
) -> Vec<String> {
    let mut seen = foldhash::HashSet::default();
    let names = all.flat_map(|properties| properties.keys());
    names.filter(|&name| seen.insert(name)).cloned().collect()
}

/// Bytes as a property.
pub(super) fn hexadecimal(bytes: &[u8]) -> JsonValue {
    String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}"))).into()
}
