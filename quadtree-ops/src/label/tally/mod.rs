//! Adds up the measures of a tile's parts from the leaves or runs that have been logged.
//!
//! A closed outline has as many edges facing south as north, and as many east as west. So only two
//! sides of each leaf or run are counted: their whole length, less their contacts.

mod runs;

use quadtree_core::Rect;

pub(super) use self::runs::{first_pixels, tally_runs};
use super::Labeller;
use super::part::{FirstPixel, Part};
use super::resolve::Resolved;
use super::scan_output::{Contact, LoggedBlock, ScanOutput};

use crate::ground::{Size, Weigh, Weights, moved};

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
    fn add(&mut self, leaf: &LoggedBlock) {
        let [x, y, side] = [leaf.x.into(), leaf.y.into(), leaf.side];
        let area = u64::from(side) * u64::from(side);
        let north_edges = u64::from(side - leaf.shared_north);
        let west_edges = u64::from(side - leaf.shared_west);
        self.area += area;
        self.doubled_x += area * u64::from(2 * x + side - 1);
        self.doubled_y += area * u64::from(2 * y + side - 1);
        self.edges += west_edges << WEST_SHIFT | north_edges;
        self.first = self.first.min(y << ROW_SHIFT | x);
        self.min_x = self.min_x.min(x);
        self.max_x = self.max_x.max(x + side - 1);
        self.max_y = self.max_y.max(y + side - 1);
    }

    /// Adds a leaf whose pixels differ in size, in the tile that lies at `tile`.
    ///
    /// All four sides count here, since opposite ones differ on the ground. So a contact comes off
    /// twice, once for each leaf, and the sum may wrap below zero for a while.
    #[inline(always)]
    fn add_weighted(&mut self, leaf: &LoggedBlock, tile: Rect, weights: &impl Weigh) {
        let rect @ Rect { x, y, .. } = moved(leaf.rect(), tile);
        self.add_weights(weights.area(rect), weights.outline(rect));
        let north = weights.across(x, y, leaf.shared_north);
        self.remove_weighted_contact(north + weights.down(x, y, leaf.shared_west));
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
pub(super) fn tally_leaves(
    found: &ScanOutput,
    resolved: &Resolved,
    rect: Rect,
    labeller: &Labeller,
) -> Vec<Tally> {
    let mut tallies = vec![Tally::BLANK; resolved.roots.len() + 1];
    let places = &resolved.places[..];
    let place = |label: u32| places[label as usize] as usize;
    for leaf in found.blocks.items() {
        tallies[place(leaf.label)].add(leaf);
    }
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

/// Adds to the tallies the areas and lengths of pixels whose sizes differ.
fn weigh(
    found: &ScanOutput,
    places: &[u32],
    tile: Rect,
    weights: &impl Weigh,
    tallies: &mut [Tally],
) {
    let place = |label: u32| places[label as usize] as usize;
    for leaf in found.blocks.items() {
        tallies[place(leaf.label)].add_weighted(leaf, tile, weights);
    }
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
