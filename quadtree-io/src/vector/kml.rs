//! The placemarks of Google Earth's KML, from all its folders.

use std::borrow::Cow;

use geojson::{Feature, Geometry, GeometryValue, JsonObject, JsonValue, Position};
use quadtree_core::Result;
use quadtree_geo::Crs;
use roxmltree::Node;

use super::collection::{Collection, WGS_84};
use super::schema::{Field, Kind, Schema};
use crate::error::{cut_short, invalid, refuse};
use crate::files::text::Text;
use crate::files::xml::{self, child, children};

/// Programs use these prefixes without declaring them, and Google Earth lets them.
const PREFIXES: [&str; 3] = ["xsi", "gx", "atom"];
const ROOT: &str = "<kml";

pub(super) fn parse(text: &Text<'_>) -> Result<Collection> {
    let content = declared(text.content.trim_start());
    if !content.trim_end().ends_with('>') || (content.contains(ROOT) && !content.contains("</kml>"))
    {
        cut_short!("its elements are not closed");
    }
    let document = xml::parse(&content)?;
    let named = |name| {
        document
            .descendants()
            .filter(move |own| own.has_tag_name(name))
    };
    let placemarks = Vec::from_iter(named("Placemark"));
    if placemarks.is_empty() && named("NetworkLink").next().is_some() {
        refuse!("it only links to other files, which are not followed: save its places themselves");
    }
    let has_folders = placemarks
        .iter()
        .any(|own| own.parent() != placemarks[0].parent());
    let own_fields = named("SimpleField")
        .filter_map(|own| Some(Field::new(own.attribute("name")?, kind_of(own))));
    let mut fields = vec![Field::new("Name", Kind::Text)];
    for field in own_fields {
        if fields.iter().all(|own| own.name != field.name) {
            fields.push(field);
        }
    }
    let feature = |(number, placemark): (usize, &Node<'_, '_>)| {
        let geometry = placemark
            .children()
            .find_map(|own| geometry(own).transpose())
            .transpose();
        Ok(Feature {
            geometry: geometry
                .map_err(|cause| invalid(format!("feature {number}: {cause}")))?
                .map(Geometry::new),
            properties: Some(properties(*placemark, &fields, has_folders)),
            ..Feature::default()
        })
    };
    Ok(Collection {
        features: placemarks
            .iter()
            .enumerate()
            .map(feature)
            .collect::<Result<_>>()?,
        schema: Schema { fields, key: None },
        crs: Some(Crs::epsg(WGS_84)),
        guessed: text.guessed,
        ..Collection::default()
    })
}

fn declared(text: &str) -> Cow<'_, str> {
    let root = text
        .split_once(ROOT)
        .and_then(|(_, rest)| rest.split('>').next())
        .unwrap_or_default();
    let lacking = PREFIXES
        .iter()
        .filter(|own| text.contains(&format!("{own}:")) && !root.contains(&format!("xmlns:{own}")));
    match String::from_iter(lacking.map(|own| format!(" xmlns:{own}='{own}'"))) {
        added if added.is_empty() => text.into(),
        added => text.replacen(ROOT, &format!("{ROOT}{added}"), 1).into(),
    }
}

fn kind_of(field: Node<'_, '_>) -> Kind {
    match field
        .attribute("type")
        .unwrap_or_default()
        .trim_start_matches("xsd:")
    {
        "int" | "uint" | "short" | "ushort" => Kind::Integer,
        "float" | "double" => Kind::Real,
        _ => Kind::Text,
    }
}

fn text_in(node: Node<'_, '_>) -> String {
    String::from_iter(
        node.descendants()
            .filter(Node::is_text)
            .filter_map(|own| own.text()),
    )
    .trim()
    .into()
}

fn properties(placemark: Node<'_, '_>, fields: &[Field], has_folders: bool) -> JsonObject {
    let folder = placemark
        .parent()
        .filter(|_| has_folders)
        .and_then(|own| child(own, "name"));
    let usual = [
        ("Name", child(placemark, "name")),
        ("Description", child(placemark, "description")),
        ("Folder", folder),
    ];
    let data = child(placemark, "ExtendedData")
        .into_iter()
        .flat_map(|own| own.descendants());
    let extended = data.filter_map(|own| match own.tag_name().name() {
        "Data" => Some((own.attribute("name")?, child(own, "value"))),
        "SimpleData" => Some((own.attribute("name")?, Some(own))),
        _ => None,
    });
    let typed = |name: &str, text: String| -> JsonValue {
        let is_number = fields
            .iter()
            .any(|own| own.name == name && own.kind != Kind::Text);
        let number = text
            .parse::<serde_json::Number>()
            .ok()
            .filter(|_| is_number);
        number.map_or(text.into(), Into::into)
    };
    let field = |(name, node): (&str, Option<Node<'_, '_>>)| {
        Some((name.into(), typed(name, text_in(node?))))
    };
    usual
        .into_iter()
        .chain(extended)
        .filter_map(field)
        .collect()
}

/// Nothing for an element that is no geometry.
fn geometry(node: Node<'_, '_>) -> Result<Option<GeometryValue>> {
    Ok(Some(match node.tag_name().name() {
        "Point" => match positions(node)?.into_iter().next() {
            Some(coordinates) => GeometryValue::Point { coordinates },
            None => return Ok(None),
        },
        "LineString" | "LinearRing" => GeometryValue::LineString {
            coordinates: positions(node)?,
        },
        "Polygon" => {
            let boundaries =
                children(node, "outerBoundaryIs").chain(children(node, "innerBoundaryIs"));
            let rings = boundaries.flat_map(|own| children(own, "LinearRing"));
            GeometryValue::Polygon {
                coordinates: rings.map(positions).collect::<Result<_>>()?,
            }
        }
        "MultiGeometry" => {
            let parts = node.children().filter_map(|own| geometry(own).transpose());
            together(parts.collect::<Result<_>>()?)
        }
        _ => return Ok(None),
    }))
}

fn together(mut parts: Vec<GeometryValue>) -> GeometryValue {
    let rings = |part: &GeometryValue| match part {
        GeometryValue::Polygon { coordinates } => Some(coordinates.clone()),
        _ => None,
    };
    match parts.iter().map(rings).collect() {
        Some(coordinates) => GeometryValue::MultiPolygon { coordinates },
        None if parts.len() == 1 => parts.remove(0),
        None => GeometryValue::GeometryCollection {
            geometries: parts.into_iter().map(Geometry::new).collect(),
        },
    }
}

/// Spaces go between positions, but people also type them after a comma. Heights that are all 0 are none.
fn positions(node: Node<'_, '_>) -> Result<Vec<Position>> {
    let text = child(node, "coordinates").map(text_in).unwrap_or_default();
    let text = Vec::from_iter(text.split(',').map(str::trim)).join(",");
    let position = |tuple: &str| {
        let numbers = tuple
            .split_terminator(',')
            .map(|own| own.parse().ok())
            .collect::<Option<Vec<f64>>>();
        let numbers = numbers.filter(|own| (2..=3).contains(&own.len()));
        numbers.ok_or_else(|| {
            invalid("a position is not two or three numbers with commas between them")
        })
    };
    let all: Vec<_> = text
        .split_whitespace()
        .map(position)
        .collect::<Result<_>>()?;
    let is_flat = all
        .iter()
        .all(|own| own.get(2).is_none_or(|&height| height == 0.0));
    Ok(all
        .into_iter()
        .map(|own| {
            if is_flat {
                [own[0], own[1]].into()
            } else {
                own.into()
            }
        })
        .collect())
}
