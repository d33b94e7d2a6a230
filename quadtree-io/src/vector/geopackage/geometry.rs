//! A geometry as a GeoPackage holds it: a small header, and then well-known binary.

use geo_traits::to_geo::ToGeoGeometry;
use geo_traits::{GeometryCollectionTrait, GeometryTrait, GeometryType, MultiPointTrait};
use geo_types::{Coord, Geometry, Rect};
use quadtree_core::Result;
use wkb::reader::Wkb;

use crate::error::{invalid, refuse};

const MAGIC: [u8; 3] = *b"GP\0";
// The bits of the flags.
const LITTLE_ENDIAN: u8 = 1;
const HAS_XY_BOUNDS: u8 = 1 << 1;
const IS_EMPTY: u8 = 1 << 4;
/// The numbers in each kind of bounds.
const BOUNDS_NUMBERS: [usize; 5] = [0, 4, 6, 6, 8];
/// The lowest three bits of a collection's code, with or without Z and M.
const COLLECTION: u32 = 7;
/// The parser recurses, so a geometry of nothing but collections would overflow the stack.
const MAX_NESTED: usize = 16;

/// Nothing for an empty one. Z and M are dropped.
pub(super) fn decode(blob: &[u8]) -> Result<Option<Geometry>> {
    let Some(([flags, _, _, _, _], rest)) = blob
        .strip_prefix(&MAGIC)
        .and_then(|rest| rest.split_first_chunk())
    else {
        refuse!("its geometry has no header");
    };
    if flags & IS_EMPTY != 0 {
        return Ok(None);
    }
    let bounds = BOUNDS_NUMBERS.get(usize::from(flags >> 1 & 7));
    let Some(binary) = bounds.and_then(|numbers| rest.get(8 * numbers..)) else {
        refuse!("its geometry is cut short");
    };
    if is_deeply_nested(binary) {
        refuse!("its geometry is collections within collections");
    }
    let geometry = wkb::reader::read_wkb(binary)
        .map_err(|error| invalid(format!("its geometry is curved or damaged: {error}")))?;
    if has_damaged_point(&geometry) {
        refuse!("one of its points is damaged");
    }
    Ok(geometry.try_to_geometry())
}

/// The parser looks at the points of a multi-point only when asked for them, and then panics.
fn has_damaged_point(geometry: &Wkb<'_>) -> bool {
    match geometry.as_type() {
        GeometryType::GeometryCollection(all) => all.geometries().any(has_damaged_point),
        GeometryType::MultiPoint(all) => (0..all.num_points() as u64).any(|index| {
            let code = &all.buf()[all.point_offset(index) as usize + 1..][..4];
            // The highest byte of its code is 0, unless it claims bytes that it may lack.
            code[if geometry.buf()[0] == 0 { 0 } else { 3 }] != 0
        }),
        _ => false,
    }
}

/// Counts whatever looks like the start of a collection, so it errs on the side of too many.
fn is_deeply_nested(binary: &[u8]) -> bool {
    let starts_collection = |&[order, a, b, c, d]: &[u8; 5]| {
        let code = if order == 0 {
            u32::from_be_bytes([a, b, c, d])
        } else {
            u32::from_le_bytes([a, b, c, d])
        };
        order <= 1 && (code & 0x1fff_ffff) < 4000 && code & 7 == COLLECTION
    };
    let mut starts = binary.array_windows().map(starts_collection);
    starts.next() == Some(true) && starts.filter(|&starts| starts).count() > MAX_NESTED
}

pub(super) fn encode(geometry: &Geometry, bounds: Option<Rect>, system: i32) -> Result<Vec<u8>> {
    let mut blob = MAGIC.to_vec();
    blob.push(
        LITTLE_ENDIAN
            | if bounds.is_some() {
                HAS_XY_BOUNDS
            } else {
                IS_EMPTY
            },
    );
    blob.extend(system.to_le_bytes());
    blob.extend(
        bounds
            .into_iter()
            .flat_map(sides)
            .flat_map(f64::to_le_bytes),
    );
    wkb::writer::write_geometry(&mut blob, geometry, &Default::default()).map_err(invalid)?;
    Ok(blob)
}

/// West, east, south and north, which is the order everywhere but in the table of contents.
pub(super) fn sides(bounds: Rect) -> [f64; 4] {
    [
        bounds.min().x,
        bounds.max().x,
        bounds.min().y,
        bounds.max().y,
    ]
}

pub(super) fn bounds(geometry: &Geometry) -> Option<Rect> {
    let round =
        |all: &mut dyn Iterator<Item = &Coord>| all.map(|&at| Rect::new(at, at)).reduce(union);
    match geometry {
        Geometry::Point(point) => Some(Rect::new(point.0, point.0)),
        Geometry::MultiPoint(points) => round(&mut points.iter().map(|point| &point.0)),
        Geometry::LineString(line) => round(&mut line.coords()),
        Geometry::MultiLineString(lines) => round(&mut lines.iter().flatten()),
        Geometry::Polygon(polygon) => round(&mut polygon.exterior().coords()),
        Geometry::MultiPolygon(all) => {
            round(&mut all.iter().flat_map(|polygon| polygon.exterior()))
        }
        Geometry::GeometryCollection(parts) => parts.iter().filter_map(bounds).reduce(union),
        _ => None,
    }
}

pub(super) fn union(a: Rect, b: Rect) -> Rect {
    let least = (a.min().x.min(b.min().x), a.min().y.min(b.min().y));
    Rect::new(least, (a.max().x.max(b.max().x), a.max().y.max(b.max().y)))
}
