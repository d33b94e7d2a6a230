//! Adds up the measures of a tile's parts from the leaves or runs that have been logged.
//!
//! A closed outline has as many edges facing south as north, and as many east as west. So only two
//! sides of each leaf or run are counted: their whole length, less their contacts.

use quadtree_core::Rect;

use super::Labeller;
use super::findings::{Contact, Findings};
use super::part::{FirstPixel, Part};
use super::resolve::Resolved;
use super::runs::Runs;
use super::shapes::{Shape, for_each_leaf};
use crate::ground::{Bilinear, Cell, Size, Weigh, Weights, whole};

/// Where the row lies in [`Tally::first`].
const ROW_SHIFT: u32 = 16;
/// Where the edges that face west lie in [`Tally::edges`].
const WEST_SHIFT: u32 = 32;

/// The measures of one part in the tile's coordinates, which fit 16 bits.
///
/// Two fields hold a pair of numbers each, so that one instruction updates both.
#[derive(Clone)]
pub(super) struct Tally {
    area: u64,
    /// Twice the sums of its pixels' columns and rows, which saves halving for each rectangle.
    doubled_x: u64,
    doubled_y: u64,
    /// The edges of its outline that face north, and in the high half those that face west.
    edges: u64,
    /// The column of its first pixel, and in the high half the row.
    first: u32,
    min_x: u32,
    max_x: u32,
    max_y: u32,
    weighted_area: u64,
    weighted_perimeter: u64,
}

impl Tally {
    const BLANK: Self = Self {
        area: 0,
        doubled_x: 0,
        doubled_y: 0,
        edges: 0,
        first: u32::MAX,
        min_x: u32::MAX,
        max_x: 0,
        max_y: 0,
        weighted_area: 0,
        weighted_perimeter: 0,
    };

    #[inline(always)]
    fn add(&mut self, shape: Shape) {
        let Rect {
            x,
            y,
            width,
            height,
        } = shape.rect;
        let area = u64::from(width) * u64::from(height);
        let north_edges = u64::from(width - shape.shared_north);
        let west_edges = u64::from(height - shape.shared_west);
        self.area += area;
        self.doubled_x += area * u64::from(2 * x + width - 1);
        self.doubled_y += area * u64::from(2 * y + height - 1);
        self.edges += west_edges << WEST_SHIFT | north_edges;
        self.first = self.first.min(y << ROW_SHIFT | x);
        self.min_x = self.min_x.min(x);
        self.max_x = self.max_x.max(x + width - 1);
        self.max_y = self.max_y.max(y + height - 1);
    }

    /// The same for pixels whose sizes differ, in the tile that lies at `tile`.
    ///
    /// All four sides count here, since opposite ones differ on the ground. So a contact comes off
    /// twice, once for each shape, and the sum may wrap below zero for a while.
    #[inline(always)]
    fn add_weighted(&mut self, shape: Shape, tile: Rect, weights: &impl Weigh) {
        let x = tile.x + shape.rect.x;
        let y = tile.y + shape.rect.y;
        let rect = Rect { x, y, ..shape.rect };
        self.add_weights(weights.area(rect), weights.outline(rect));
        let north = weights.across(x, y, shape.shared_north);
        self.remove_weighted_contact(north + weights.down(x, y, shape.shared_west));
    }

    #[inline(always)]
    fn add_weights(&mut self, area: u64, perimeter: u64) {
        self.weighted_area = self.weighted_area.wrapping_add(area);
        self.weighted_perimeter = self.weighted_perimeter.wrapping_add(perimeter);
    }

    #[inline(always)]
    fn remove_weighted_contact(&mut self, length: u64) {
        self.weighted_perimeter = self.weighted_perimeter.wrapping_sub(length.wrapping_mul(2));
    }

    /// The part in the map's coordinates, given that its tile lies at `rect`.
    #[inline]
    pub(super) fn to_part<T>(&self, rect: Rect, class: T, holes: u32) -> Part<T> {
        let sum = |doubled: u64, origin: u32| {
            u128::from(doubled / 2) + u128::from(self.area) * u128::from(origin)
        };
        Part {
            class,
            id: 0,
            size: Size {
                area: self.area,
                north_edges: self.edges % (1 << WEST_SHIFT),
                west_edges: self.edges >> WEST_SHIFT,
                weighted_area: self.weighted_area,
                weighted_perimeter: self.weighted_perimeter,
            },
            holes: holes.into(),
            first: FirstPixel {
                x: rect.x + self.first % (1 << ROW_SHIFT),
                y: rect.y + (self.first >> ROW_SHIFT),
            },
            min_x: rect.x + self.min_x,
            max_x: rect.x + self.max_x,
            max_y: rect.y + self.max_y,
            sum_x: sum(self.doubled_x, rect.x),
            sum_y: sum(self.doubled_y, rect.y),
            corners: Vec::new(),
        }
    }
}

/// The tally of each part of a tile that lies at `rect`.
///
/// One more at the end collects what is empty, which saves a branch to skip it.
pub(super) fn tally(
    found: &Findings,
    resolved: &Resolved,
    rect: Rect,
    labeller: &Labeller,
) -> Vec<Tally> {
    if found.runs.row_count() > 0 {
        return tally_runs(&found.runs, resolved, rect, labeller);
    }
    let mut tallies = vec![Tally::BLANK; resolved.roots.len() + 1];
    let places = &resolved.places[..];
    let place = |label: u32| places[label as usize] as usize;
    for_each_leaf(
        found,
        #[inline(always)]
        |label, shape| tallies[place(label)].add(shape),
    );
    for contact in found.north_contacts.items() {
        tallies[place(contact.label)].edges -= u64::from(contact.length);
    }
    for contact in found.west_contacts.items() {
        tallies[place(contact.label)].edges -= u64::from(contact.length) << WEST_SHIFT;
    }
    match labeller.weights() {
        None => {}
        Some(Weights::Rows(rows)) => weigh(found, places, rect, rows, &mut tallies),
        Some(Weights::Mesh(mesh)) => match mesh.cell_round(rect) {
            Some(cell) => weigh(found, places, rect, cell, &mut tallies),
            None => weigh(found, places, rect, mesh, &mut tallies),
        },
    }
    tallies
}

/// Whether the tile at `rect` can be weighed from runs, which say only where their contacts lie on
/// average.
pub(super) fn can_weigh_runs(weights: Option<&Weights>, rect: Rect) -> bool {
    match weights {
        Some(Weights::Mesh(mesh)) => mesh.cell_round(rect).is_some(),
        _ => true,
    }
}

/// The same for pixels whose sizes differ.
fn weigh(
    found: &Findings,
    places: &[u32],
    tile: Rect,
    weights: &impl Weigh,
    tallies: &mut [Tally],
) {
    let place = |label: u32| places[label as usize] as usize;
    for_each_leaf(
        found,
        #[inline(always)]
        |label, shape| tallies[place(label)].add_weighted(shape, tile, weights),
    );
    let start = |contact: &Contact| [tile.x + u32::from(contact.x), tile.y + u32::from(contact.y)];
    for contact in found.north_contacts.items() {
        let [x, y] = start(contact);
        let length = weights.across(x, y, contact.length);
        tallies[place(contact.label)].remove_weighted_contact(length);
    }
    for contact in found.west_contacts.items() {
        let [x, y] = start(contact);
        let length = weights.down(x, y, contact.length);
        tallies[place(contact.label)].remove_weighted_contact(length);
    }
}

/// The measures of one part in cells, which fit half the bytes. Runs are many, and this is quick.
#[derive(Clone, Copy)]
struct RunTally {
    area: u32,
    shared_north: u32,
    runs: u32,
    doubled_x: u32,
    sum_y: u32,
    min_x: u32,
    /// The column after its last.
    end_x: u32,
    max_y: u32,
}

impl RunTally {
    const BLANK: Self = Self {
        area: 0,
        shared_north: 0,
        runs: 0,
        doubled_x: 0,
        sum_y: 0,
        min_x: u32::MAX,
        end_x: 0,
        max_y: 0,
    };

    /// The same in pixels, of which `side` go across a cell.
    fn in_pixels(self, [first_x, first_y]: [u16; 2], side: u32) -> Tally {
        let scaled = |cells: u32| u64::from(cells) * u64::from(side);
        let area = scaled(self.area) * u64::from(side);
        // From the sum of the middles of cells, doubled, to that of pixels' columns.
        let of_pixels =
            |doubled: u32| (scaled(doubled) * u64::from(side).pow(2)).saturating_sub(area);
        Tally {
            area,
            doubled_x: of_pixels(self.doubled_x),
            doubled_y: of_pixels(2 * self.sum_y + self.area),
            edges: scaled(self.runs) << WEST_SHIFT | scaled(self.area - self.shared_north),
            first: (u32::from(first_y) * side) << ROW_SHIFT | (u32::from(first_x) * side),
            min_x: self.min_x.min(first_x.into()) * side,
            max_x: self.end_x.max(1) * side - 1,
            max_y: (self.max_y + 1) * side - 1,
            ..Tally::BLANK
        }
    }
}

/// As [`tally`], after a scan by runs.
fn tally_runs(runs: &Runs, resolved: &Resolved, rect: Rect, labeller: &Labeller) -> Vec<Tally> {
    let places = &resolved.places[..];
    let mut sums = vec![RunTally::BLANK; resolved.roots.len() + 1];
    if labeller.skips_positions {
        add_runs::<false>(runs, places, &mut sums);
    } else {
        add_runs::<true>(runs, places, &mut sums);
    }
    // Labels are given out in raster order, so a part's lowest has its first pixel.
    let openings = runs.openings.items();
    let in_pixels =
        |(sum, &root): (RunTally, &u32)| sum.in_pixels(openings[root as usize], runs.cell_side);
    let parts = sums.into_iter().zip(&resolved.roots).map(in_pixels);
    let mut tallies = Vec::from_iter(parts.chain([Tally::BLANK]));
    match labeller.weights() {
        None => {}
        Some(Weights::Rows(rows)) => weigh_runs_by_row(runs, places, rect, rows, &mut tallies),
        Some(Weights::Mesh(mesh)) => {
            if let Some(cell) = mesh.cell_round(rect) {
                weigh_runs_in_cell(runs, places, rect, cell, &mut tallies);
            }
        }
    }
    tallies
}

#[inline(never)]
fn add_runs<const POSITIONS: bool>(runs: &Runs, places: &[u32], sums: &mut [RunTally]) {
    for row in runs.rows() {
        for run in row.runs() {
            let sum = &mut sums[places[run.label as usize] as usize];
            sum.area += run.width;
            sum.shared_north += run.shared_north;
            sum.runs += 1;
            if POSITIONS {
                let end = run.x + run.width;
                sum.doubled_x += run.width * (run.x + end);
                sum.sum_y += run.width * row.y;
                sum.min_x = sum.min_x.min(run.x);
                sum.end_x = sum.end_x.max(end);
                sum.max_y = row.y;
            }
        }
    }
}

/// Weighs runs where the cells of a row are all alike.
fn weigh_runs_by_row(
    runs: &Runs,
    places: &[u32],
    tile: Rect,
    weights: &impl Weigh,
    tallies: &mut [Tally],
) {
    let side = runs.cell_side;
    for row in runs.rows() {
        let cell = Rect::new(tile.x, tile.y + row.y * side, side, side);
        let weights = RowWeights::new(weights, cell);
        for run in row.runs() {
            let [area, perimeter] = weights.of(run.width, 1, run.shared_north);
            tallies[places[run.label as usize] as usize].add_weights(area, perimeter);
        }
    }
}

/// The weights of each cell in a row where all are alike.
pub(super) struct RowWeights {
    area: u64,
    north: u64,
    south: u64,
    west: u64,
}

impl RowWeights {
    #[inline(always)]
    pub(super) fn new(weights: &impl Weigh, cell: Rect) -> Self {
        Self {
            area: weights.area(cell),
            north: weights.across(cell.x, cell.y, cell.width),
            south: weights.across(cell.x, cell.bottom(), cell.width),
            west: weights.down(cell.x, cell.y, cell.height),
        }
    }

    /// The area and the perimeter of so many cells in so many runs, of which `shared` have their
    /// own class above them.
    #[inline(always)]
    pub(super) fn of(&self, cells: u32, runs: u32, shared: u32) -> [u64; 2] {
        let times = |count: u32, weight: u64| u64::from(count).wrapping_mul(weight);
        let outline =
            times(cells, self.north + self.south).wrapping_add(times(runs, 2 * self.west));
        [
            times(cells, self.area),
            outline.wrapping_sub(times(shared, 2 * self.north)),
        ]
    }
}

/// Weighs the runs of a tile that lies in one cell of a mesh.
///
/// Along a row every weight is then linear, so their sum needs only a count and a sum of columns.
fn weigh_runs_in_cell(runs: &Runs, places: &[u32], tile: Rect, cell: &Cell, tallies: &mut [Tally]) {
    let side = f64::from(runs.cell_side);
    let left = f64::from(tile.x - cell.x);
    // Counts are in cells, and columns go by the cells' middles.
    let line = |weight: &Bilinear, y: f64, scale: f64| {
        let first = weight.at(left + side / 2.0, y);
        [first * scale, weight.slope(y) * side * scale]
    };
    for row in runs.rows() {
        let top = f64::from(tile.y - cell.y) + f64::from(row.y) * side;
        let middle = top + side / 2.0;
        let area = line(&cell.area, middle, side * side);
        let north_and_south = line(&cell.width, middle, 2.0 * side);
        let west_and_east = line(&cell.height, middle, 2.0 * side);
        let contact = line(&cell.width, top, 2.0 * side);
        for (run, shared_columns) in row.runs().zip(row.shared_columns()) {
            let width = f64::from(run.width);
            let centre = f64::from(run.x) + (width - 1.0) / 2.0;
            let at_centre = |[first, step]: [f64; 2]| first + step * centre;
            let outline = width * at_centre(north_and_south) + at_centre(west_and_east);
            let contacts =
                contact[0] * f64::from(run.shared_north) + contact[1] * f64::from(shared_columns);
            let tally = &mut tallies[places[run.label as usize] as usize];
            tally.add_weights(whole(width * at_centre(area)), whole(outline - contacts));
        }
    }
}
