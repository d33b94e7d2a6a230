//! Geometries as well-known binary, by itself or after the small header that a GeoPackage adds.
//!
//! The `wkb` crate tells a type by its lowest three bits, and so takes a surface for some points.

use geojson::{Geometry, GeometryValue, Position};
use quadtree_core::Result;

use super::arcs::straightened;
use crate::error::{invalid, refuse};

const MAGIC: [u8; 3] = *b"GP\0";

// The bits of the flags.
const LITTLE_ENDIAN: u8 = 1;
const HAS_XY_BOUNDS: u8 = 1 << 1;
const IS_EMPTY: u8 = 1 << 4;

/// The numbers in each kind of bounds.
const BOUNDS_NUMBERS: [usize; 5] = [0, 4, 6, 6, 8];

// The types. Heights add 1000 to one, measures 2000, and both 3000.
const POINT: u32 = 1;
const LINE: u32 = 2;
const POLYGON: u32 = 3;
const MULTI_POINT: u32 = 4;
const MULTI_LINE: u32 = 5;
const MULTI_POLYGON: u32 = 6;
const COLLECTION: u32 = 7;
const ARCS: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
const MULTI_CURVE: u32 = 11;
const MULTI_SURFACE: u32 = 12;
const POLYHEDRAL_SURFACE: u32 = 15;
const TIN: u32 = 16;
const TRIANGLE: u32 = 17;

/// Reading recurses, so a geometry of nothing but collections would overflow the stack.
const MAX_DEPTH: u8 = 16;

/// West, east, south and north, which is the order everywhere but in the table of contents.
pub(super) type Bounds = [f64; 4];

/// Nothing for an empty one. Measures are dropped.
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
    let binary = bounds.and_then(|numbers| rest.get(8 * numbers..));
    read(binary.unwrap_or_default()).map(Some)
}

/// Arcs become straight sides.
pub(super) fn read(bytes: &[u8]) -> Result<Geometry> {
    let mut reader = Reader {
        bytes,
        is_little_endian: true,
        dimensions: 0,
    };
    reader.geometry(MAX_DEPTH).map(Geometry::new)
}

struct Reader<'a> {
    bytes: &'a [u8],
    is_little_endian: bool,
    /// The thousands of the latest type.
    dimensions: u32,
}

impl Reader<'_> {
    /// With the lowest byte first.
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (first, rest) = self
            .bytes
            .split_first_chunk()
            .ok_or_else(|| invalid("its geometry is cut short"))?;
        let mut bytes: [u8; N] = *first;
        if !self.is_little_endian {
            bytes.reverse();
        }
        self.bytes = rest;
        Ok(bytes)
    }

    /// A count, and then so many items. A false count fails at the end of the bytes.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let count = u32::from_le_bytes(self.take()?);
        let mut items =
            Vec::with_capacity((count as usize).min(self.bytes.len() / 16).min(1 << 16));
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn position(&mut self) -> Result<Position> {
        let dimensions = self.dimensions;
        let mut number = || self.take().map(f64::from_le_bytes);
        let [x, y] = [number()?, number()?];
        let position = if dimensions & 1 == 0 {
            [x, y].into()
        } else {
            [x, y, number()?].into()
        };
        if dimensions & 2 != 0 {
            number()?;
        }
        Ok(position)
    }

    fn geometry(&mut self, depth: u8) -> Result<GeometryValue> {
        use GeometryValue::{LineString, Point, Polygon};
        let Some(depth) = depth.checked_sub(1) else {
            refuse!("its geometry is collections within collections");
        };
        self.is_little_endian = self.take()? != [0];
        let code = u32::from_le_bytes(self.take()?);
        // PostGIS has flags in the highest bits for the same.
        let kind = code & 0x3fff_ffff;
        self.dimensions = (kind / 1000) | (code >> 31) | (code >> 29 & 2);

        let stray = || invalid("its geometry has a part of the wrong kind");
        let point = |own: &mut Self| match own.geometry(depth)? {
            Point { coordinates } => Ok(coordinates),
            _ => Err(stray()),
        };
        let line = |own: &mut Self| match own.geometry(depth)? {
            LineString { coordinates } => Ok(coordinates),
            _ => Err(stray()),
        };
        let polygon = |own: &mut Self| match own.geometry(depth)? {
            Polygon { coordinates } => Ok(coordinates),
            _ => Err(stray()),
        };
        Ok(match if kind < 4000 { kind % 1000 } else { kind } {
            POINT => Point {
                coordinates: self.position()?,
            },
            LINE => LineString {
                coordinates: self.list(Self::position)?,
            },
            COMPOUND_CURVE => {
                let mut coordinates = self.list(line)?.concat();
                coordinates.dedup();
                LineString { coordinates }
            }
            POLYGON | TRIANGLE => Polygon {
                coordinates: self.list(|own| own.list(Self::position))?,
            },
            CURVE_POLYGON => Polygon {
                coordinates: self.list(line)?,
            },
            MULTI_POINT => GeometryValue::MultiPoint {
                coordinates: self.list(point)?,
            },
            MULTI_LINE | MULTI_CURVE => GeometryValue::MultiLineString {
                coordinates: self.list(line)?,
            },
            MULTI_POLYGON | MULTI_SURFACE | POLYHEDRAL_SURFACE | TIN => {
                GeometryValue::MultiPolygon {
                    coordinates: self.list(polygon)?,
                }
            }
            COLLECTION => GeometryValue::GeometryCollection {
                geometries: self.list(|own| own.geometry(depth).map(Geometry::new))?,
            },
            ARCS => LineString {
                coordinates: straightened(&self.list(Self::position)?)?,
            },
            _ => refuse!("its geometry is damaged"),
        })
    }
}

/// Also gives its bounds, unless it is empty. If any position has a height, those with none get 0.
pub(super) fn encode(geometry: &GeometryValue, system: i32) -> (Vec<u8>, Option<Bounds>) {
    let mut bounds = None;
    for_each_position(geometry, &mut |position| {
        if let [x, y, ..] = *position.as_slice() {
            bounds = Some(union(bounds, [x, x, y, y]));
        }
    });
    let flags = LITTLE_ENDIAN
        | if bounds.is_some() {
            HAS_XY_BOUNDS
        } else {
            IS_EMPTY
        };
    let mut header = [&MAGIC[..], &[flags], &system.to_le_bytes()].concat();
    header.extend(bounds.into_iter().flatten().flat_map(f64::to_le_bytes));
    (write(geometry, header), bounds)
}

/// Adds a geometry to some bytes.
pub(super) fn write(geometry: &GeometryValue, bytes: Vec<u8>) -> Vec<u8> {
    let mut writer = Writer {
        bytes,
        has_heights: has_heights(geometry),
    };
    writer.geometry(geometry);
    writer.bytes
}

struct Writer {
    bytes: Vec<u8>,
    has_heights: bool,
}

impl Writer {
    fn start(&mut self, kind: u32) -> &mut Self {
        self.bytes.push(LITTLE_ENDIAN);
        self.bytes
            .extend((kind + 1000 * u32::from(self.has_heights)).to_le_bytes());
        self
    }

    fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        self.bytes.extend((items.len() as u32).to_le_bytes());
        for item in items {
            write(self, item);
        }
    }

    fn position(&mut self, position: &Position) {
        let numbers = position
            .as_slice()
            .iter()
            .chain(&[0.0; 3])
            .take(2 + usize::from(self.has_heights));
        self.bytes
            .extend(numbers.flat_map(|number| number.to_le_bytes()));
    }

    fn geometry(&mut self, geometry: &GeometryValue) {
        let point = |own: &mut Self, at: &Position| own.start(POINT).position(at);
        let line =
            |own: &mut Self, line: &Vec<Position>| own.start(LINE).list(line, Self::position);
        let polygon = |own: &mut Self, rings: &Vec<Vec<Position>>| {
            own.start(POLYGON)
                .list(rings, |own, ring| own.list(ring, Self::position));
        };
        match geometry {
            GeometryValue::Point { coordinates } => point(self, coordinates),
            GeometryValue::LineString { coordinates } => line(self, coordinates),
            GeometryValue::Polygon { coordinates } => polygon(self, coordinates),
            GeometryValue::MultiPoint { coordinates } => {
                self.start(MULTI_POINT).list(coordinates, point)
            }
            GeometryValue::MultiLineString { coordinates } => {
                self.start(MULTI_LINE).list(coordinates, line)
            }
            GeometryValue::MultiPolygon { coordinates } => {
                self.start(MULTI_POLYGON).list(coordinates, polygon)
            }
            GeometryValue::GeometryCollection { geometries } => {
                self.start(COLLECTION)
                    .list(geometries, |own, part| own.geometry(&part.value));
            }
        }
    }
}

fn for_each_position(geometry: &GeometryValue, visit: &mut dyn FnMut(&Position)) {
    match geometry {
        GeometryValue::Point { coordinates } => visit(coordinates),
        GeometryValue::MultiPoint { coordinates } | GeometryValue::LineString { coordinates } => {
            coordinates.iter().for_each(visit);
        }
        GeometryValue::MultiLineString { coordinates } | GeometryValue::Polygon { coordinates } => {
            coordinates.iter().flatten().for_each(visit);
        }
        GeometryValue::MultiPolygon { coordinates } => {
            coordinates.iter().flatten().flatten().for_each(visit)
        }
        GeometryValue::GeometryCollection { geometries } => {
            for part in geometries {
                for_each_position(&part.value, visit);
            }
        }
    }
}

pub(super) fn has_heights(geometry: &GeometryValue) -> bool {
    let mut found = false;
    for_each_position(geometry, &mut |position| found |= position.len() > 2);
    found
}

pub(super) fn union(a: Option<Bounds>, b: Bounds) -> Bounds {
    let a = a.unwrap_or(b);
    [
        a[0].min(b[0]),
        a[1].max(b[1]),
        a[2].min(b[2]),
        a[3].max(b[3]),
    ]
}
