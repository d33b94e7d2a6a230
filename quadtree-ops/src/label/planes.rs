//! The scan by planes, for a brick of few classes whose patches are only counted.
//!
//! A *plane* has a bit for each cell of one class. The area, the edges and the Euler number of the
//! whole class follow from counting bits, so labels serve only to count its parts. For that, two
//! rows are taken as one *band*, whose connected *pieces* each get a label:
//!
//! ```text
//!   top       # . # . . # #
//!   bottom    . # . . . . #       With corners joined this band has two pieces, for its five runs.
//!   starts    1 0 0 0 0 1 0       A band of a checkerboard has one.
//! ```
//!
//! Whatever `dispatch!` calls is `#[inline(always)]`, as in [`rowscan`](super::rowscan).

use fearless_simd::{Level, Simd, dispatch};
use quadtree_core::dense::{Cells, STRIDE};
use quadtree_core::{Rect, Value};

use super::bits::Bits;
use super::findings::{Edges, Findings, NO_LABEL, spans_of};
use super::tally::RowWeights;
use super::{Connectivity, Labeller};
use crate::ground::{Size, Weights};

/// So many classes are quicker by planes than by runs,
const FEW_CLASSES: u32 = 4;
/// and one more for so many gray nodes in each row.
const NODES_PER_CLASS: u32 = 3;

/// All of one class in a tile.
pub(super) struct Lump<T> {
    pub(super) class: T,
    /// The label after its last. Each class has those after the one before.
    pub(super) end: u32,
    pub(super) size: Size,
    /// Its parts less its holes.
    pub(super) euler_number: i64,
}

/// Scans the brick that lies at `rect`, unless runs are the better way.
pub(super) fn scan<T: Value>(
    cells: Cells<'_, T>,
    rect: Rect,
    labeller: &Labeller,
    found: &mut Findings,
) -> Option<Vec<Lump<T>>> {
    let nodes_per_row = cells.gray_counts().iter().sum::<u32>() / rect.height;
    let is_quicker = cells.kinds() as u32 <= 1 + FEW_CLASSES + nodes_per_row / NODES_PER_CLASS;
    if !is_quicker || matches!(labeller.weights(), Some(Weights::Mesh(_))) {
        return None;
    }
    let mut scan = PlaneScan {
        rows: cells.bytes()?.as_chunks().0,
        rect,
        side: rect.extent().root().side() as usize,
        joins_diagonals: labeller.connectivity == Connectivity::Eight,
        weights: labeller.weights(),
        edges: [[NO_LABEL; STRIDE]; 4],
        found,
    };
    let mut lumps = Vec::new();
    for cell in 1..cells.kinds() {
        let plane = scan.plane(cell as u8);
        let classes = &mut scan.found.classes;
        while classes.len() < plane.next_label as usize {
            classes.push(cells.leaf(cell));
        }
        lumps.push(Lump {
            class: cells.value(cell),
            end: plane.next_label,
            size: plane.size,
            euler_number: plane.euler_number,
        });
    }
    let [north, south, west, east] = scan.edges.each_ref().map(|edge| spans_of(edge));
    found.edges = Edges {
        north,
        south,
        west,
        east,
    };
    Some(lumps)
}

struct PlaneScan<'a> {
    /// With an empty one below the last.
    rows: &'a [[u8; STRIDE]],
    rect: Rect,
    /// That of the tile's square.
    side: usize,
    joins_diagonals: bool,
    weights: Option<&'a Weights>,
    /// The label of each cell along the north, the south, the west and the east of the square.
    edges: [[u32; STRIDE]; 4],
    found: &'a mut Findings,
}

/// What is known of a plane so far.
#[derive(Default)]
struct Plane {
    next_label: u32,
    size: Size,
    euler_number: i64,
}

#[derive(Clone, Copy, Default)]
struct Band {
    top: Bits,
    bottom: Bits,
    /// The first column of each piece.
    starts: Bits,
    /// The label before that of its first piece.
    last_label: u32,
}

impl PlaneScan<'_> {
    fn plane(&mut self, cell: u8) -> Plane {
        dispatch!(Level::new(), simd => self.bands(simd, cell))
    }

    #[inline(always)]
    fn bands(&mut self, simd: impl Simd, cell: u8) -> Plane {
        let mut plane = Plane {
            next_label: self.found.classes.len() as u32,
            ..Plane::default()
        };
        let mut above = Band::default();
        for y in (0..self.rect.height as usize).step_by(2) {
            let top = Bits::of(simd, &self.rows[y], cell);
            let bottom = Bits::of(simd, &self.rows[y + 1], cell);
            if top | bottom == Bits::default() {
                above.bottom = bottom;
                continue;
            }
            let starts = if self.joins_diagonals {
                (top | bottom).starts()
            } else {
                (top | bottom) & !(top & top.west()) & !(bottom & bottom.west())
            };
            let band = Band {
                top,
                bottom,
                starts,
                last_label: plane.next_label - 1,
            };
            plane.next_label += starts.count();
            self.measure(&mut plane, y, above.bottom, top);
            self.measure(&mut plane, y + 1, top, bottom);
            self.link(above, band);
            self.note_edges(band, y, plane.next_label - 1);
            above = band;
        }
        plane
    }

    /// Adds row `y`, given the one above it.
    #[inline(always)]
    fn measure(&self, plane: &mut Plane, y: usize, north: Bits, row: Bits) {
        let shared = row & north;
        let mut contacts = shared.starts();
        if self.joins_diagonals {
            let falling = row.starts() & north.west() & !north;
            let rising = north.starts() & row.west() & !row;
            contacts = contacts | falling | rising;
        }
        let area = row.count();
        let runs = row.starts().count();
        let shared = shared.count();
        plane.euler_number += i64::from(runs) - i64::from(contacts.count());
        let mut size = Size {
            area: area.into(),
            north_edges: (area - shared).into(),
            west_edges: runs.into(),
            ..Size::default()
        };
        if let Some(Weights::Rows(rows)) = self.weights {
            let weights = RowWeights::new(rows, Rect::new(0, self.rect.y + y as u32, 1, 1));
            [size.weighted_area, size.weighted_perimeter] = weights.of(area, runs, shared);
        }
        plane.size += size;
    }

    /// Logs an equivalence for each two pieces that touch.
    #[inline(always)]
    fn link(&mut self, above: Band, band: Band) {
        let mut contacts = band.top & above.bottom;
        if self.joins_diagonals {
            // No piece starts just after another, so a count up to the eastern cell tells both.
            contacts = contacts | band.top & above.bottom.west() | band.top.west() & above.bottom;
        }
        let mut equivalences = self.found.equivalences.with_room(STRIDE);
        contacts.first_after(band.starts | above.starts).for_each(
            [band.starts, above.starts],
            #[inline(always)]
            |_, [own, other]| {
                equivalences.push_if(true, [band.last_label + own, above.last_label + other])
            },
        );
    }

    #[inline(always)]
    fn note_edges(&mut self, band: Band, y: usize, highest_label: u32) {
        let [north, south, west, east] = &mut self.edges;
        for (y, row) in [(y, band.top), (y + 1, band.bottom)] {
            if row.has(0) {
                west[y] = band.last_label + 1;
            }
            if row.has(self.side - 1) {
                east[y] = highest_label;
            }
            if y == 0 || y + 1 == self.side {
                let edge = if y == 0 { &mut *north } else { &mut *south };
                row.for_each([band.starts], |x, [piece]| {
                    edge[x] = band.last_label + piece
                });
            }
        }
    }
}
