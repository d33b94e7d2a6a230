//! Patches as GeoJSON, written by hand because they come as a stream and are mostly the same few numbers.

use std::io::Write;

use quadtree_core::{Class, Extent, Result};
use quadtree_ops::{Outline, Point, Polygon, Ring};

use rayon::prelude::*;

use super::features::crs_member;
use crate::numbers::push_decimal;
use crate::tables::patches::{COLUMNS, push_fields, write_all};
use crate::{Metadata, Position, Transform};

/// Up to this many columns and rows have their coordinates formatted once.
const MAX_FORMATTED: u32 = 1 << 18;
/// One patch can be a quarter of the file, so its holes are shared among the threads.
const HOLES_PER_TASK: usize = 512;

pub(crate) struct PatchFeatures<'a> {
    file: &'a mut (dyn Write + Send),
    coordinates: Coordinates,
    /// The patch that goes first, and so has no comma before it.
    first_id: Option<u64>,
}

impl<'a> PatchFeatures<'a> {
    pub(crate) fn new(
        file: &'a mut (dyn Write + Send),
        metadata: &Metadata,
        extent: Extent,
    ) -> Result<Self> {
        let georef = metadata.georef.as_ref();
        write!(
            file,
            r#"{{"type":"FeatureCollection",{}"features":["#,
            crs_member(georef.and_then(|georef| georef.crs.as_ref()))
        )?;
        let coordinates = Coordinates::new(
            georef.map_or(Transform::IDENTITY, |georef| georef.transform),
            extent,
        );
        Ok(Self {
            file,
            coordinates,
            first_id: None,
        })
    }

    pub(crate) fn write(&mut self, outlines: &[Outline<Class>]) -> Result<()> {
        self.first_id = self
            .first_id
            .or(outlines.first().map(|outline| outline.patch.id));
        let (first_id, coordinates) = (self.first_id, &self.coordinates);
        write_all(
            self.file,
            outlines,
            256,
            |text,
             Outline {
                 patch, polygons, ..
             }| {
                text.extend((Some(patch.id) != first_id).then_some(b','));
                text.extend_from_slice(b"\n{\"type\":\"Feature\",\"properties\":");
                push_fields(text, patch, |text, column| {
                    text.extend_from_slice(if column == 0 { b"{\"" } else { b",\"" });
                    text.extend_from_slice(COLUMNS[column].as_bytes());
                    text.extend_from_slice(b"\":");
                });
                if let [polygon] = &polygons[..] {
                    text.extend_from_slice(br#"},"geometry":{"type":"Polygon","coordinates":"#);
                    coordinates.push_polygon(text, polygon);
                } else {
                    text.extend_from_slice(
                        br#"},"geometry":{"type":"MultiPolygon","coordinates":"#,
                    );
                    push_list(text, polygons, |text, polygon| {
                        coordinates.push_polygon(text, polygon)
                    });
                }
                text.extend_from_slice(b"}}");
            },
        )
    }

    pub(crate) fn finish(self) -> Result<()> {
        Ok(self.file.write_all(b"\n]}\n")?)
    }
}

/// Writes a JSON array of at least one item.
fn push_list<T>(
    text: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    push: impl Fn(&mut Vec<u8>, T),
) {
    let mut before = b'[';
    for item in items {
        text.push(std::mem::replace(&mut before, b','));
        push(text, item);
    }
    text.push(b']');
}

struct Coordinates {
    transform: Transform,
    /// Enough for a millionth of a pixel.
    decimals: i32,
    /// The text `[x,` for each column and `y]` for each row, unless the grid is rotated.
    columns: Vec<Snippet>,
    rows: Vec<Snippet>,
}

/// A number and its brackets. Copying a fixed length and cutting it is quicker than copying a short one.
struct Snippet {
    bytes: [u8; 31],
    length: u8,
}

impl Snippet {
    fn new(text: &[u8]) -> Self {
        Self {
            bytes: std::array::from_fn(|index| text.get(index).copied().unwrap_or_default()),
            length: text.len() as u8,
        }
    }

    #[inline]
    fn push_to(&self, text: &mut Vec<u8>) {
        let end = text.len() + usize::from(self.length);
        text.extend_from_slice(&self.bytes);
        text.truncate(end);
    }
}

impl Coordinates {
    fn new(transform: Transform, extent: Extent) -> Self {
        let decimals = (6.0 - transform.determinant().abs().log10() / 2.0).ceil() as i32;
        let mut coordinates = Self {
            transform,
            decimals,
            columns: Vec::new(),
            rows: Vec::new(),
        };
        if !transform.is_rotated() {
            let text = |push: fn(&Self, &mut Vec<u8>, Point), x, y| {
                let mut text = Vec::new();
                push(&coordinates, &mut text, Point { x, y });
                Snippet::new(&text)
            };
            let columns = (0..=extent.width().min(MAX_FORMATTED))
                .map(|x| text(Self::push_x, x, 0))
                .collect();
            let rows = (0..=extent.height().min(MAX_FORMATTED))
                .map(|y| text(Self::push_y, 0, y))
                .collect();
            (coordinates.columns, coordinates.rows) = (columns, rows);
        }
        coordinates
    }

    fn push_polygon(&self, text: &mut Vec<u8>, polygon: &Polygon) {
        let push_holes = |text: &mut Vec<u8>, holes: &[Ring]| {
            for ring in holes {
                text.push(b',');
                self.push_ring(text, ring);
            }
        };
        text.push(b'[');
        self.push_ring(text, &polygon.shell);
        if polygon.holes.len() <= HOLES_PER_TASK {
            push_holes(text, &polygon.holes);
        } else {
            let format = |holes| {
                let mut text = Vec::new();
                push_holes(&mut text, holes);
                text
            };
            let texts: Vec<_> = polygon
                .holes
                .par_chunks(HOLES_PER_TASK)
                .map(format)
                .collect();
            text.reserve(texts.iter().map(Vec::len).sum());
            texts.iter().for_each(|holes| text.extend_from_slice(holes));
        }
        text.push(b']');
    }

    /// A shell must run counter-clockwise in the map's coordinates, and a grid with north up mirrors it.
    fn push_ring(&self, text: &mut Vec<u8>, ring: &Ring) {
        let closed = ring.iter().chain(ring.first());
        let push = |text: &mut Vec<u8>, &point: &Point| match (
            self.columns.get(point.x as usize),
            self.rows.get(point.y as usize),
        ) {
            (Some(x), Some(y)) => {
                x.push_to(text);
                y.push_to(text);
            }
            _ => {
                self.push_x(text, point);
                self.push_y(text, point);
            }
        };
        if self.transform.determinant() < 0.0 {
            push_list(text, closed.rev(), push)
        } else {
            push_list(text, closed, push)
        }
    }

    fn push_x(&self, text: &mut Vec<u8>, point: Point) {
        text.push(b'[');
        push_decimal(text, self.place(point).x, self.decimals);
        text.push(b',');
    }

    fn push_y(&self, text: &mut Vec<u8>, point: Point) {
        push_decimal(text, self.place(point).y, self.decimals);
        text.push(b']');
    }

    fn place(&self, Point { x, y }: Point) -> Position {
        self.transform.to_ground(Position {
            x: x.into(),
            y: y.into(),
        })
    }
}
