//! FlatGeobuf: a header, an index that is passed over, and then each feature in a buffer of its own.
//!
//! The `flatgeobuf` crate verifies the buffers. Its reader is not used, since that takes a file which
//! is cut short for a whole one, and panics on a damaged property.

use flatgeobuf::packed_r_tree::PackedRTree;
use flatgeobuf::{
    ColumnType, GeometryType, Header, size_prefixed_root_as_feature, size_prefixed_root_as_header,
};
use geojson::{Feature, Geometry, GeometryValue, JsonObject, JsonValue, Position};
use quadtree_core::{Error, Result};
use quadtree_geo::Crs;

use super::arcs::straightened;
use super::collection::{Collection, hexadecimal};
use super::schema::{Field, Kind, Schema};
use crate::error::{Fault, cut_short, invalid, refuse};
use crate::files::text;
use crate::limits::Allowance;

const MAGIC_BYTES: usize = 8;

pub(super) fn read(bytes: &[u8]) -> Result<Collection> {
    let mut rest = bytes.get(MAGIC_BYTES..).unwrap_or_default();
    let header = size_prefixed_root_as_header(buffer(&mut rest)?).map_err(damaged)?;
    let count = header.features_count();
    if count > rest.len() as u64 {
        cut_short!("it is too small for {count} features");
    } else if count > 0 && header.index_node_size() >= 2 {
        let index = PackedRTree::index_size(count as usize, header.index_node_size());
        rest = rest.get(index..).unwrap_or_default();
    }
    let columns = Vec::from_iter(
        header
            .columns()
            .into_iter()
            .flatten()
            .map(|own| (own.name(), own.type_())),
    );
    let (mut features, mut allowance) = (Vec::new(), Allowance::default());
    while !rest.is_empty() || (features.len() as u64) < count {
        let stored = buffer(&mut rest)?;
        allowance.add_feature(columns.len(), stored.len())?;
        let own = size_prefixed_root_as_feature(stored).map_err(damaged)?;
        let fields = properties(own.properties().map_or(&[], |own| own.bytes()), &columns);
        features.push(Feature {
            geometry: own
                .geometry()
                .map(|own| geometry(own, header.geometry_type()))
                .transpose()?
                .map(Geometry::new),
            properties: Some(
                fields.ok_or_else(|| damaged("a feature's fields do not fit its columns"))?,
            ),
            ..Feature::default()
        });
    }
    let fields = columns
        .iter()
        .map(|&(name, stored)| Field::new(name, kind_of(stored)))
        .collect();
    Ok(Collection {
        features,
        schema: Schema { fields, key: None },
        name: header.name().filter(|own| !own.is_empty()).map(Into::into),
        crs: crs_of(header)?,
        ..Collection::default()
    })
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    invalid(format!("it is damaged: {cause}"))
}

/// Takes some bytes with the length that comes before them.
fn buffer<'a>(rest: &mut &'a [u8]) -> Result<&'a [u8]> {
    let length = rest
        .first_chunk()
        .map(|&own| u32::from_le_bytes(own) as usize);
    length
        .and_then(|length| rest.split_off(..4 + length))
        .ok_or(Fault::CutShort(None).into())
}

fn crs_of(header: Header<'_>) -> Result<Option<Crs>> {
    let Some(crs) = header
        .crs()
        .filter(|own| own.code() != 0 || own.wkt().is_some())
    else {
        return Ok(None);
    };
    let coded = || Crs::parse(&format!("{}:{}", crs.org().unwrap_or("EPSG"), crs.code()));
    match crs.wkt().and_then(Crs::parse).or_else(coded) {
        None => refuse!("its CRS is not known: save it with an EPSG code"),
        known => Ok(known),
    }
}

fn kind_of(stored: ColumnType) -> Kind {
    match stored {
        ColumnType::Bool => Kind::Boolean,
        ColumnType::Float | ColumnType::Double => Kind::Real,
        ColumnType::String | ColumnType::Json => Kind::Text,
        ColumnType::DateTime => Kind::DateTime,
        ColumnType::Binary => Kind::Blob,
        _ => Kind::Integer,
    }
}

/// Each is the number of its column and then its value.
fn properties(mut rest: &[u8], columns: &[(&str, ColumnType)]) -> Option<JsonObject> {
    let mut fields = JsonObject::from_iter(
        columns
            .iter()
            .map(|&(name, _)| (name.into(), JsonValue::Null)),
    );
    macro_rules! take {
        ($number:ty) => {
            <$number>::from_le_bytes(rest.split_off(..size_of::<$number>())?.try_into().ok()?)
        };
    }
    while rest.len() > 1 {
        let &(name, stored) = columns.get(usize::from(take!(u16)))?;
        let value: JsonValue = match stored {
            ColumnType::Bool => (take!(u8) != 0).into(),
            ColumnType::Byte => take!(i8).into(),
            ColumnType::UByte => take!(u8).into(),
            ColumnType::Short => take!(i16).into(),
            ColumnType::UShort => take!(u16).into(),
            ColumnType::Int => take!(i32).into(),
            ColumnType::UInt => take!(u32).into(),
            ColumnType::Long => take!(i64).into(),
            ColumnType::ULong => take!(u64).into(),
            ColumnType::Float => take!(f32).into(),
            ColumnType::Double => take!(f64).into(),
            _ => {
                let length = take!(u32) as usize;
                let bytes = rest.split_off(..length)?;
                if stored == ColumnType::Binary {
                    hexadecimal(bytes)
                } else {
                    text::decode(bytes).into()
                }
            }
        };
        fields.insert(name.into(), value);
    }
    Some(fields)
}

/// `kind` is its type unless it says. The verifier limits how deep parts can nest.
fn geometry(stored: flatgeobuf::Geometry<'_>, kind: GeometryType) -> Result<GeometryValue> {
    use GeometryValue::{LineString, Polygon};
    let kind = Some(stored.type_())
        .filter(|&own| own != GeometryType::Unknown)
        .unwrap_or(kind);
    let numbers = Vec::from_iter(stored.xy().into_iter().flatten());
    let mut heights = stored.z().into_iter().flatten();
    let position = |&[x, y]: &[f64; 2]| heights.next().map_or([x, y].into(), |z| [x, y, z].into());
    let positions: Vec<Position> = numbers.as_chunks().0.iter().map(position).collect();
    let lines = || {
        let mut ends = Vec::from_iter(
            [0].into_iter()
                .chain(stored.ends().into_iter().flatten().map(|end| end as usize)),
        );
        ends.extend((ends.len() == 1 && !positions.is_empty()).then_some(positions.len()));
        let lines = ends
            .array_windows()
            .map(|&[start, end]| positions.get(start..end).map(Vec::from));
        lines
            .collect::<Option<Vec<_>>>()
            .ok_or_else(|| damaged("a ring ends outside its geometry"))
    };
    let parts = |kind| {
        stored
            .parts()
            .into_iter()
            .flatten()
            .map(move |part| geometry(part, kind))
    };
    let stray = || damaged("a geometry has a part of the wrong kind");
    let curves = || {
        let line = |part| {
            if let LineString { coordinates } = part? {
                Ok(coordinates)
            } else {
                Err(stray())
            }
        };
        parts(GeometryType::LineString)
            .map(line)
            .collect::<Result<Vec<_>>>()
    };
    Ok(match kind {
        GeometryType::Point if let [only] = &positions[..] => GeometryValue::Point {
            coordinates: only.clone(),
        },
        GeometryType::Point | GeometryType::MultiPoint => GeometryValue::MultiPoint {
            coordinates: positions,
        },
        GeometryType::LineString => LineString {
            coordinates: positions,
        },
        GeometryType::CircularString => LineString {
            coordinates: straightened(&positions)?,
        },
        GeometryType::CompoundCurve => LineString {
            coordinates: curves()?.concat(),
        },
        GeometryType::MultiLineString => GeometryValue::MultiLineString {
            coordinates: lines()?,
        },
        GeometryType::MultiCurve => GeometryValue::MultiLineString {
            coordinates: curves()?,
        },
        GeometryType::Polygon | GeometryType::Triangle => Polygon {
            coordinates: lines()?,
        },
        GeometryType::CurvePolygon => Polygon {
            coordinates: curves()?,
        },
        GeometryType::TIN => GeometryValue::MultiPolygon {
            coordinates: lines()?.into_iter().map(|ring| vec![ring]).collect(),
        },
        GeometryType::MultiPolygon
        | GeometryType::MultiSurface
        | GeometryType::PolyhedralSurface => {
            let rings = |part| {
                if let Polygon { coordinates } = part? {
                    Ok(coordinates)
                } else {
                    Err(stray())
                }
            };
            GeometryValue::MultiPolygon {
                coordinates: parts(GeometryType::Polygon)
                    .map(rings)
                    .collect::<Result<_>>()?,
            }
        }
        _ => GeometryValue::GeometryCollection {
            geometries: parts(GeometryType::Unknown)
                .map(|part| part.map(Geometry::new))
                .collect::<Result<_>>()?,
        },
    })
}
