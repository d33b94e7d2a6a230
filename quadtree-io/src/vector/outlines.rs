//! Patches as GeoJSON.
//!
//! It is written by hand, because patches come as a stream and are mostly the same few numbers.

use std::io::Write;
use std::ops::Range;

use quadtree_core::{Class, Extent, Result};
use quadtree_geo::{Position, Transform};
use quadtree_ops::{Outline, Point, Polygon, Ring};

use super::features;
use crate::files::copies::Copies;
use crate::files::parallel::format_in_order;
use crate::metadata::Metadata;
use crate::tables::numbers::push_decimal;
use crate::tables::table::Table;
use crate::tables::{Column, Tabulate};

const PATCHES_PER_TASK: usize = 256;
/// What a text is expected to take, so that it seldom has to grow.
const BYTES_PER_FEATURE: usize = 400;
const BYTES_PER_CORNER: usize = 30;
/// Up to this many columns and rows have their coordinates formatted once.
const MAX_FORMATTED: u32 = 1 << 18;
/// One patch can be a quarter of the file, so its holes are shared among the threads.
const HOLES_PER_TASK: usize = 512;
const SNIPPET_BYTES: usize = 31;

/// A stretch of the file.
enum Piece<'a> {
    Text(Vec<u8>),
    /// These are formatted when their turn comes, so that the disk need not wait for them all.
    Holes(&'a [Ring]),
}

/// A feature collection that is being written.
pub(crate) struct PatchFeatures {
    files: Copies,
    coordinates: Coordinates,
    /// The patch that goes first, and so has no comma before it.
    first_id: Option<u64>,
}

impl PatchFeatures {
    pub(crate) fn begin(mut files: Copies, metadata: &Metadata, extent: Extent) -> Result<Self> {
        let georef = metadata.georef.as_ref();
        features::begin(&mut files, georef.and_then(|georef| georef.crs.as_ref()))?;
        let transform = georef.map_or(Transform::IDENTITY, |georef| georef.transform);
        Ok(Self {
            files,
            coordinates: Coordinates::new(transform, extent),
            first_id: None,
        })
    }

    pub(crate) fn write(
        &mut self,
        outlines: &[Outline<Class>],
        tabulate: Tabulate<'_>,
    ) -> Result<()> {
        let first_here = outlines.first().map(|outline| outline.patch.id);
        self.first_id = self.first_id.or(first_here);
        let mut files = std::mem::take(&mut self.files);
        let format = |rows: Range<usize>| {
            tabulate(rows.clone()).map(|table| self.format(&outlines[rows], &table))
        };
        format_in_order(outlines.len(), PATCHES_PER_TASK, &format, &mut |pieces| {
            pieces?.into_iter().try_for_each(|piece| match piece {
                Piece::Text(text) => Ok(files.write_all(&text)?),
                Piece::Holes(holes) => self.coordinates.write_holes(&mut files, holes),
            })
        })?;
        self.files = files;
        Ok(())
    }

    pub(crate) fn commit(mut self) -> Result<()> {
        features::end(&mut self.files)?;
        self.files.commit()
    }

    fn format<'a>(&self, outlines: &'a [Outline<Class>], table: &Table) -> Vec<Piece<'a>> {
        let keys = keys(table);
        let corners: usize = outlines
            .iter()
            .flat_map(|own| &own.polygons)
            .map(corners_in_place)
            .sum();
        let mut done = Vec::new();
        let mut text =
            Vec::with_capacity(BYTES_PER_FEATURE * outlines.len() + BYTES_PER_CORNER * corners);
        for (row, outline) in outlines.iter().enumerate() {
            if Some(outline.patch.id) != self.first_id {
                text.push(b',');
            }
            text.extend_from_slice(b"\n{\"type\":\"Feature\",\"properties\":");
            push_properties(&mut text, &keys, table, row);
            text.extend_from_slice(br#","geometry":"#);
            self.push_geometry(&mut done, &mut text, &outline.polygons);
            text.push(b'}');
        }
        done.push(Piece::Text(text));
        done
    }

    /// The text so far is `done` and then `text`.
    fn push_geometry<'a>(
        &self,
        done: &mut Vec<Piece<'a>>,
        text: &mut Vec<u8>,
        polygons: &'a [Polygon],
    ) {
        let mut push_polygon =
            |text: &mut Vec<u8>, polygon| self.coordinates.push_polygon(done, text, polygon);
        if let [polygon] = polygons {
            text.extend_from_slice(br#"{"type":"Polygon","coordinates":"#);
            push_polygon(text, polygon);
        } else {
            text.extend_from_slice(br#"{"type":"MultiPolygon","coordinates":"#);
            push_list(text, polygons, push_polygon);
        }
        text.push(b'}');
    }
}

fn corner_count(rings: &[Ring]) -> usize {
    rings.iter().map(|ring| ring.len() + 1).sum()
}

/// Those of a polygon that are not shared among the threads.
fn corners_in_place(polygon: &Polygon) -> usize {
    let own_holes = Some(&polygon.holes[..]).filter(|holes| holes.len() <= HOLES_PER_TASK);
    polygon.shell.len() + own_holes.map_or(0, corner_count)
}

/// The text before each column's value. The names of a patch's columns need no escaping.
fn keys(table: &Table) -> Vec<Vec<Snippet>> {
    let marks = std::iter::once('{').chain(std::iter::repeat(','));
    let key = |(mark, column): (char, &Column)| {
        let text = format!("{mark}\"{}\":", column.name());
        let pieces = text.as_bytes().chunks(SNIPPET_BYTES);
        pieces.map(Snippet::new).collect()
    };
    marks.zip(table.columns()).map(key).collect()
}

fn push_properties(text: &mut Vec<u8>, keys: &[Vec<Snippet>], table: &Table, row: usize) {
    for (key, column) in keys.iter().zip(table.columns()) {
        for piece in key {
            piece.push_to(text);
        }
        // JSON has no infinity, and gets null.
        if !column.push_number(text, row) {
            // Writing to memory cannot fail.
            serde_json::to_writer(&mut *text, &column.cell(row)).ok();
        }
    }
    text.push(b'}');
}

/// Writes a JSON array of at least one item.
fn push_list<T>(
    text: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut push: impl FnMut(&mut Vec<u8>, T),
) {
    let mut before = b'[';
    for item in items {
        text.push(std::mem::replace(&mut before, b','));
        push(text, item);
    }
    text.push(b']');
}

/// Writes the corners of pixels as positions on the ground.
struct Coordinates {
    transform: Transform,
    /// Enough for a millionth of a pixel.
    decimals: i32,
    /// The text `[x,` for each column and `y],` for each row, unless the grid is rotated.
    columns: Vec<Snippet>,
    rows: Vec<Snippet>,
}

/// A short text. Copying a fixed length and cutting it is quicker than copying its own.
struct Snippet {
    bytes: [u8; SNIPPET_BYTES],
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
            let last_x = extent.width().min(MAX_FORMATTED);
            let last_y = extent.height().min(MAX_FORMATTED);
            let column = |x| coordinates.snippet(Self::push_x, Point { x, y: 0 });
            coordinates.columns = (0..=last_x).map(column).collect();
            let row = |y| coordinates.snippet(Self::push_y, Point { x: 0, y });
            coordinates.rows = (0..=last_y).map(row).collect();
        }
        coordinates
    }

    fn snippet(&self, push: fn(&Self, &mut Vec<u8>, Point), point: Point) -> Snippet {
        let mut text = Vec::new();
        push(self, &mut text, point);
        Snippet::new(&text)
    }

    fn push_polygon<'a>(
        &self,
        done: &mut Vec<Piece<'a>>,
        text: &mut Vec<u8>,
        polygon: &'a Polygon,
    ) {
        text.push(b'[');
        self.push_ring(text, &polygon.shell);
        if polygon.holes.len() <= HOLES_PER_TASK {
            self.push_holes(text, &polygon.holes);
        } else {
            done.extend([Piece::Text(text.clone()), Piece::Holes(&polygon.holes)]);
            text.clear();
        }
        text.push(b']');
    }

    fn push_holes(&self, text: &mut Vec<u8>, holes: &[Ring]) {
        for ring in holes {
            text.push(b',');
            self.push_ring(text, ring);
        }
    }

    fn write_holes(&self, file: &mut (dyn Write + Send), holes: &[Ring]) -> Result<()> {
        let format = |range: Range<usize>| {
            let mut text =
                Vec::with_capacity(BYTES_PER_CORNER * corner_count(&holes[range.clone()]));
            self.push_holes(&mut text, &holes[range]);
            text
        };
        format_in_order(holes.len(), HOLES_PER_TASK, &format, &mut |text| {
            Ok(file.write_all(&text)?)
        })
    }

    /// A shell must run counter-clockwise in the map's coordinates, and a grid with north up
    /// mirrors it.
    fn push_ring(&self, text: &mut Vec<u8>, ring: &Ring) {
        let Some((&first, rest)) = ring.split_first() else {
            return;
        };
        text.push(b'[');
        self.push_point(text, first);
        if self.transform.determinant() < 0.0 {
            for &point in rest.iter().rev() {
                self.push_point(text, point);
            }
        } else {
            for &point in rest {
                self.push_point(text, point);
            }
        }
        self.push_point(text, first);
        text.pop();
        text.push(b']');
    }

    /// With a comma after it.
    #[inline(always)]
    fn push_point(&self, text: &mut Vec<u8>, point: Point) {
        if let Some(x) = self.columns.get(point.x as usize)
            && let Some(y) = self.rows.get(point.y as usize)
        {
            x.push_to(text);
            y.push_to(text);
        } else {
            self.push_x(text, point);
            self.push_y(text, point);
        }
    }

    fn push_x(&self, text: &mut Vec<u8>, point: Point) {
        text.push(b'[');
        push_decimal(text, self.place(point).x, self.decimals);
        text.push(b',');
    }

    fn push_y(&self, text: &mut Vec<u8>, point: Point) {
        push_decimal(text, self.place(point).y, self.decimals);
        text.extend_from_slice(b"],");
    }

    fn place(&self, Point { x, y }: Point) -> Position {
        self.transform.to_ground(Position {
            x: x.into(),
            y: y.into(),
        })
    }
}
