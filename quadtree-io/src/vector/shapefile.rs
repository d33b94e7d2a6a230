//! Esri's shapefile.

use std::io::Cursor;
use std::path::Path;

use geojson::{Feature, Geometry, JsonObject, JsonValue, Position};
use quadtree_core::Result;
use quadtree_geo::Crs;
use shapefile::record::polygon::GenericPolygon;
use shapefile::record::traits::HasXY;
use shapefile::{PointZ, Shape, ShapeReader};

use super::collection::{Collection, Wanted, unused};
use super::nesting;
use super::options::PointOptions;
use super::schema::{Field, Kind, Schema};
use crate::error::{Fault, in_file, invalid, refuse};
use crate::files::dbf::{Dbf, DbfColumn, of_code_page};
use crate::files::input;
use crate::files::text::encoding_named;
use crate::limits::Allowance;

pub(super) const MAGIC: &[u8] = &[0, 0, 0x27, 0x0a];

pub(super) const HEAD_BYTES: u64 = 100;

/// Where the header says what kind of shapes follow.
const KIND_AT: usize = 32;

/// Gives the file that has another extension, if there is one.
type Companions<'a> = &'a mut dyn FnMut(&str) -> Result<Option<Vec<u8>>>;

/// Reads the shapes in `bytes`, with the files beside `path`.
pub(super) fn open(path: &Path, bytes: &[u8], options: &PointOptions) -> Result<Collection> {
    let mut beside = |extension: &str| {
        let names =
            [extension.into(), extension.to_uppercase()].map(|other| path.with_extension(other));
        names
            .iter()
            .find(|name| input::is_file(name))
            .map(|name| input::read(name))
            .transpose()
    };
    read(path, bytes, &mut beside, options)
}

/// The last digit of a code is the kind, and the first says whether it has Z or M.
pub(super) fn kind_of(head: &[u8]) -> Option<Wanted> {
    match head.get(KIND_AT)? % 10 {
        1 | 8 => Some(Wanted::Points),
        5 => Some(Wanted::Polygons),
        _ => None,
    }
}

pub(super) fn read(
    path: &Path,
    shapes: &[u8],
    companion: Companions<'_>,
    options: &PointOptions,
) -> Result<Collection> {
    let mut features = read_shapes(shapes, companion("shx")?)?;
    let mut guessed = None;
    let mut fields = Vec::new();
    if let Some(bytes) = companion("dbf")? {
        let named = options
            .encoding
            .as_deref()
            .map(encoding_named)
            .transpose()?;
        let encoding = named.or(companion("cpg")?.and_then(|text| of_code_page(&text)));
        let table = Dbf::parse(&bytes, encoding).map_err(in_file(&path.with_extension("dbf")))?;
        guessed = table.guessed;
        fields = fields_of(&table.columns);
        features = with_fields(features, &fields, table)?;
    }
    let crs = match companion("prj")?.filter(|bytes| !bytes.trim_ascii().is_empty()) {
        Some(bytes) => {
            let unreadable = || {
                in_file(&path.with_extension("prj"))(invalid("it holds no CRS that can be read"))
            };
            Some(Crs::parse(&crate::files::text::decode(&bytes)).ok_or_else(unreadable)?)
        }
        None => None,
    };
    Ok(Collection {
        features,
        schema: Schema { fields, key: None },
        crs,
        guessed,
        ..Collection::default()
    })
}

fn read_shapes(shapes: &[u8], index: Option<Vec<u8>>) -> Result<Vec<Feature>> {
    let explain = |error| match error {
        shapefile::Error::IoError(_) => Fault::CutShort(None).to_string(),
        other => format!("the shapefile is damaged: {other}"),
    };
    let reader = match index {
        Some(index) => ShapeReader::with_shx(Cursor::new(shapes), Cursor::new(index)),
        None => ShapeReader::new(Cursor::new(shapes)),
    };
    let mut reader = reader.map_err(|error| invalid(explain(error)))?;
    let mut allowance = Allowance::default();
    let feature = |(number, shape): (usize, Result<Shape, _>)| {
        let shape =
            shape.map_err(|error| invalid(format!("feature {number}: {}", explain(error))))?;
        let geometry =
            geometry(&shape).map_err(|cause| invalid(format!("feature {number}: {cause}")))?;
        allowance.add_feature(0, 0)?;
        Ok(Feature {
            geometry,
            ..Feature::default()
        })
    };
    // A file that was edited in place has records that only its index can tell from the dead ones.
    match reader.shape_count() {
        Ok(count) => (0..count)
            .map_while(|number| reader.read_nth_shape(number))
            .enumerate()
            .map(feature)
            .collect(),
        Err(_) => reader.iter_shapes().enumerate().map(feature).collect(),
    }
}

/// Measures are dropped, and so are lines.
fn geometry(shape: &Shape) -> Result<Option<Geometry>> {
    fn flat(point: &impl HasXY) -> Position {
        [point.x(), point.y()].into()
    }
    let raised = |point: &PointZ| Position::from([point.x, point.y, point.z]);
    Ok(match shape {
        Shape::Point(point) => points(&[*point], flat),
        Shape::PointM(point) => points(&[*point], flat),
        Shape::PointZ(point) => points(&[*point], raised),
        Shape::Multipoint(many) => points(many.points(), flat),
        Shape::MultipointM(many) => points(many.points(), flat),
        Shape::MultipointZ(many) => points(many.points(), raised),
        Shape::Polygon(polygon) => Some(polygons(polygon, flat)?),
        Shape::PolygonM(polygon) => Some(polygons(polygon, flat)?),
        Shape::PolygonZ(polygon) => Some(polygons(polygon, raised)?),
        _ => None,
    })
}

fn points<P: HasXY>(points: &[P], position: fn(&P) -> Position) -> Option<Geometry> {
    match points {
        _ if !points
            .iter()
            .all(|at| at.x().is_finite() && at.y().is_finite()) =>
        {
            None
        }
        [only] => Some(Geometry::new_point(position(only))),
        _ => Some(Geometry::new_multi_point(points.iter().map(position))),
    }
}

fn polygons<P: HasXY>(
    polygon: &GenericPolygon<P>,
    position: fn(&P) -> Position,
) -> Result<Geometry> {
    let rings = polygon.rings();
    let flat = |points: &[P]| Vec::from_iter(points.iter().map(|at| [at.x(), at.y()]));
    let flat = Vec::from_iter(rings.iter().map(|ring| flat(ring.points())));
    if !flat
        .iter()
        .flatten()
        .flatten()
        .all(|number| number.abs() <= 1e150)
    {
        refuse!("a position is not finite, or is too large");
    }
    let ring = |place: usize| rings[place].points().iter().map(position);
    let polygon = |places: Vec<usize>| places.into_iter().map(ring);
    Ok(Geometry::new_multi_polygon(
        nesting::polygons(&flat).into_iter().map(polygon),
    ))
}

/// A table may have a name twice, and a feature may not.
fn fields_of(columns: &[DbfColumn]) -> Vec<Field> {
    let mut names = Vec::new();
    let field = |column: &DbfColumn| {
        let name = unused(&column.name, &names);
        names.push(name.clone());
        let kind = match column.kind {
            b'N' | b'F' if column.decimals == 0 && column.width <= 18 => Kind::Integer,
            b'N' | b'F' => Kind::Real,
            b'L' => Kind::Boolean,
            b'D' => Kind::Date,
            _ => Kind::Text,
        };
        Field::new(&name, kind)
    };
    columns.iter().map(field).collect()
}

/// Gives each feature its row, and drops those whose row is deleted.
fn with_fields(features: Vec<Feature>, fields: &[Field], table: Dbf) -> Result<Vec<Feature>> {
    if table.rows.len() != features.len() {
        refuse!(
            "it has {} shapes, and its .dbf has {} rows",
            features.len(),
            table.rows.len()
        );
    }
    let with_row = |(feature, row): (Feature, Option<Vec<String>>)| {
        let member = |(field, text): (&Field, _)| {
            (
                field.name.clone(),
                value(text, matches!(field.kind, Kind::Integer | Kind::Real)),
            )
        };
        Some(Feature {
            properties: Some(JsonObject::from_iter(fields.iter().zip(row?).map(member))),
            ..feature
        })
    };
    Ok(features
        .into_iter()
        .zip(table.rows)
        .filter_map(with_row)
        .collect())
}

/// A number that cannot be read stays text. A field of stars is one that did not fit.
fn value(text: String, is_number: bool) -> JsonValue {
    if text.is_empty() || (is_number && text.starts_with('*')) {
        JsonValue::Null
    } else if is_number && let Ok(whole) = text.parse::<i64>() {
        whole.into()
    } else if is_number && let Ok(number) = text.replace(',', ".").parse::<f64>() {
        number.into()
    } else {
        text.into()
    }
}
