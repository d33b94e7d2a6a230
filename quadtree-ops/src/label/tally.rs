//! The inner loop of labelling: provisional labels, and their measures, as the sweep meets each leaf.
//!
//! A leaf takes a neighbour's label or a new one. Where two stretches of one class meet, the pair of labels is
//! logged. Each label adds one to the Euler number and each pair takes one away, so a pair that joins labels which
//! are joined already has closed a hole.

use std::hint::select_unpredictable;

use quadtree_core::{Node, Rect, Value};

use super::Corner;
use super::sweep::{Around, Contact, Mark, Visitor};
use super::tile::Detail;
use crate::ground::RowWeights;

/// The measures of one provisional label, in the tile's coordinates, which fit 16 bits.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub(super) area: u64,
    /// Twice the sums of its pixels' columns and rows.
    pub(super) doubled_x: u64,
    pub(super) doubled_y: u64,
    pub(super) weighted_area: u64,
    pub(super) weighted_perimeter: u64,
    pub(super) north_edges: u32,
    pub(super) west_edges: u32,
    /// The first pixel, with its row in the high half.
    pub(super) first: u32,
    pub(super) min_x: u32,
    pub(super) max_x: u32,
    pub(super) max_y: u32,
}

impl Tally {
    const BLANK: Self = Self {
        area: 0,
        doubled_x: 0,
        doubled_y: 0,
        weighted_area: 0,
        weighted_perimeter: 0,
        north_edges: 0,
        west_edges: 0,
        first: u32::MAX,
        min_x: u32::MAX,
        max_x: 0,
        max_y: 0,
    };

    /// The sums wrap because label 0, the empty pixels, collects nonsense.
    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self) {
        self.area = self.area.wrapping_add(other.area);
        self.doubled_x = self.doubled_x.wrapping_add(other.doubled_x);
        self.doubled_y = self.doubled_y.wrapping_add(other.doubled_y);
        self.weighted_area = self.weighted_area.wrapping_add(other.weighted_area);
        self.weighted_perimeter = self.weighted_perimeter.wrapping_add(other.weighted_perimeter);
        self.north_edges = self.north_edges.wrapping_add(other.north_edges);
        self.west_edges = self.west_edges.wrapping_add(other.west_edges);
        self.first = self.first.min(other.first);
        self.min_x = self.min_x.min(other.min_x);
        self.max_x = self.max_x.max(other.max_x);
        self.max_y = self.max_y.max(other.max_y);
    }
}

/// A list that can take an item or not without a branch, since on a busy map that choice is a coin toss.
pub(super) struct Log<T> {
    items: Vec<T>,
    len: usize,
}

impl<T: Copy> Log<T> {
    fn new() -> Self {
        Self { items: Vec::new(), len: 0 }
    }

    #[inline(always)]
    fn push_if(&mut self, wanted: bool, item: T) {
        match self.items.get_mut(self.len) {
            Some(place) => *place = item,
            None => extend(&mut self.items, item),
        }
        self.len += usize::from(wanted);
    }

    pub(super) fn items(&self) -> &[T] {
        &self.items[..self.len]
    }
}

#[cold]
#[inline(never)]
fn extend<T: Copy>(items: &mut Vec<T>, filler: T) {
    items.resize(items.len() + items.len() / 4 + 16, filler);
}

/// What a sweep of one tile has found, by provisional label.
pub(super) struct Tallies<T> {
    pub(super) classes: Log<T>,
    pub(super) tallies: Vec<Tally>,
    pub(super) meetings: Log<[u32; 2]>,
    /// The label of each leaf that is not empty, for [`Detail::Leaves`].
    pub(super) leaves: Log<u32>,
    /// For [`Detail::Corners`].
    pub(super) corners: Log<(u32, Corner)>,
}

/// The sweep's visitor. The connectivity is a constant so that each gets its own loop.
pub(super) struct Tallier<'a, T, const EIGHT: bool> {
    pub(super) found: Tallies<T>,
    rect: Rect,
    weights: Option<&'a RowWeights>,
    detail: Detail,
}

impl<'a, T: Value, const EIGHT: bool> Tallier<'a, T, EIGHT> {
    pub(super) fn new(rect: Rect, weights: Option<&'a RowWeights>, detail: Detail) -> Self {
        let (classes, meetings, leaves, corners) = (Log::new(), Log::new(), Log::new(), Log::new());
        let mut found = Tallies { classes, tallies: vec![Tally::BLANK; 2], meetings, leaves, corners };
        found.classes.push_if(true, T::default());
        Self { found, rect, weights, detail }
    }

    /// The tile's own edges are left to the seams.
    #[inline(never)]
    fn find_corners(&mut self, x: u32, y: u32, pixels: [Mark; 4]) {
        if x > 0 && y > 0 && self.rect.extent().contains(x, y) {
            Corner::find(self.rect.x + x, self.rect.y + y, pixels.map(|mark| mark.key), |is_corner, pixel, corner| {
                let label = pixels[pixel].label;
                self.found.corners.push_if(is_corner & (label != 0), (label, corner));
            });
        }
    }

    /// Logs a meeting if the contact starts a new stretch of the leaf's class, and returns the length shared.
    #[inline(always)]
    fn touch(&mut self, Contact { own, previous, other, length, .. }: Contact) -> u32 {
        let same = other.key == own.key;
        self.found.meetings.push_if(same & (previous.key != own.key) & (own.key != 0), [own.label, other.label]);
        u32::from(same) * length
    }
}

impl<T: Value, const EIGHT: bool> Visitor<T> for Tallier<'_, T, EIGHT> {
    #[inline(always)]
    fn leaf(&mut self, leaf: Node<'_, T>, around: Around) -> Mark {
        let Around { north_west, north, west, .. } = around;
        let (key, found) = (leaf.key(), &mut self.found);
        let (as_north, as_west, as_corner) = (key == north.key, key == west.key, EIGHT & (key == north_west.key));

        let mut label = select_unpredictable(key == 0, 0, found.classes.len as u32);
        label = select_unpredictable(as_corner, north_west.label, label);
        label = select_unpredictable(as_north, north.label, label);
        label = select_unpredictable(as_west, west.label, label);
        found.classes.push_if(label as usize == found.classes.len, leaf.value().unwrap_or_default());
        // The two sides meet through this leaf, or with eight neighbours across its corner.
        let sides_meet = (north.key == west.key) & (north.key != north_west.key) & (north.key != 0);
        found.meetings.push_if(sides_meet & (EIGHT | as_north), [north.label, west.label]);

        let (x, y, side) = (leaf.block().x(), leaf.block().y(), leaf.block().side());
        let (area, shared_north, shared_west) =
            (leaf.block().area(), u32::from(as_north) * around.north_length, u32::from(as_west) * around.west_length);
        if label as usize >= found.tallies.len() {
            extend(&mut found.tallies, Tally::BLANK);
        }
        let tally = &mut found.tallies[label as usize];
        tally.add(&Tally {
            area,
            doubled_x: area * u64::from(2 * x + side - 1),
            doubled_y: area * u64::from(2 * y + side - 1),
            north_edges: side - shared_north,
            west_edges: side - shared_west,
            first: y << 16 | x,
            min_x: x,
            max_x: x + side - 1,
            max_y: y + side - 1,
            ..Tally::BLANK
        });
        if let Some(weights) = self.weights {
            let (y, wide_side) = (self.rect.y + y, u64::from(side));
            let outline = wide_side * (weights.width(y) + weights.width(y + side)) + 2 * weights.height(y, side);
            let shared =
                u64::from(shared_north) * weights.width(y) + u64::from(as_west) * weights.height(y, around.west_length);
            tally.weighted_area = tally.weighted_area.wrapping_add(wide_side.wrapping_mul(weights.area(y, side)));
            tally.weighted_perimeter = tally.weighted_perimeter.wrapping_add(outline - 2 * shared);
        }

        let own = Mark { key, label };
        match self.detail {
            Detail::Measures => {}
            Detail::Leaves => found.leaves.push_if(key != 0, label),
            Detail::Corners => self.find_corners(x, y, [north_west, north, west, own]),
        }
        own
    }

    #[inline(always)]
    fn north(&mut self, contact: Contact) {
        let shared = self.touch(contact);
        let tally = &mut self.found.tallies[contact.own.label as usize];
        tally.north_edges = tally.north_edges.wrapping_sub(shared);
        if let Some(weights) = self.weights {
            let length = u64::from(shared) * weights.width(self.rect.y + contact.y);
            tally.weighted_perimeter = tally.weighted_perimeter.wrapping_sub(2 * length);
        }
        if self.detail == Detail::Corners {
            self.find_corners(contact.x, contact.y, [contact.previous, contact.other, contact.own, contact.own]);
        }
    }

    #[inline(always)]
    fn west(&mut self, contact: Contact) {
        let shared = self.touch(contact);
        let tally = &mut self.found.tallies[contact.own.label as usize];
        tally.west_edges = tally.west_edges.wrapping_sub(shared);
        if let Some(weights) = self.weights {
            let length = weights.height(self.rect.y + contact.y, shared);
            tally.weighted_perimeter = tally.weighted_perimeter.wrapping_sub(2 * length);
        }
        if self.detail == Detail::Corners {
            self.find_corners(contact.x, contact.y, [contact.previous, contact.own, contact.other, contact.own]);
        }
    }
}
