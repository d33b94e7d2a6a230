//! What a row of the map adds to the counts of a window.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use quadtree_core::Rect;

use super::held::OWN;
use super::sums::Stretch;
use crate::ground::{Weigh, Weights};
use crate::metrics::{Level, Metrics, Need};
use crate::rows::{Numbered, Run, for_each_touch};

/// Where pixels differ along a row, a stretch's weights differ by less than one part in so many.
const EVEN_WEIGHTS: u64 = 100_000;

/// Something that is added up over a window. Classes are given by their slots.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Counter {
    Pixels(u32),
    /// The weights of a class's pixels, where they differ in size.
    Area(u32),
    /// The pairs of neighbours that are of these classes, the lower slot first.
    Pairs([u32; 2]),
    /// The edges between classes that face west, by their weights where pixels differ.
    #[default]
    WestBorders,
    /// The same for those that face north.
    NorthBorders,
}

/// Every run looks up its counters, and one word is quicker to hash than three.
impl Hash for Counter {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let [a, b] = match *self {
            Self::Pairs(slots) => slots,
            Self::Pixels(slot) => [slot, u32::MAX],
            Self::Area(slot) => [u32::MAX, slot],
            Self::WestBorders => [1, 0],
            Self::NorthBorders => [2, 0],
        };
        hasher.write_u64(u64::from(a) << u32::BITS | u64::from(b));
    }
}

/// The stretches of one row. A pair of neighbours stands at its eastern or its southern pixel.
#[derive(Default)]
pub(super) struct Line {
    pub(super) pixels: Vec<Stretch>,
    pub(super) west_pairs: Vec<Stretch>,
    pub(super) north_pairs: Vec<Stretch>,
}

/// The counters that some metrics need, numbered as they are met.
pub(super) struct Counters {
    pub(super) numbered: Numbered<Counter>,
    counts_like: bool,
    counts_unlike: bool,
    measures_borders: bool,
    /// Whether only the borders of one class count.
    is_of_class: bool,
}

impl Counters {
    pub(super) fn new(metrics: &Metrics) -> Self {
        Self {
            numbered: Numbered::default(),
            counts_like: metrics.needs(Need::Sides) || metrics.needs(Need::Contacts),
            counts_unlike: metrics.needs(Need::Contacts),
            measures_borders: metrics.needs(Need::Borders),
            is_of_class: metrics.level == Level::Class,
        }
    }

    pub(super) fn has_pairs(&self) -> bool {
        self.counts_like || self.measures_borders
    }

    /// That of row `y`. `above` is read only if there [are pairs](Self::has_pairs).
    pub(super) fn line(
        &mut self,
        y: u32,
        above: &[Run],
        row: &[Run],
        weights: Option<&Weights>,
    ) -> Line {
        let mut line = Line::default();
        line.pixels.reserve(row.len());
        for &Run { start, end, slot } in row {
            self.add(&mut line.pixels, start..end, Counter::Pixels(slot), &|_| 1);
            if let Some(weights) = weights {
                let area = |x| weights.area(Rect::new(x, y, 1, 1));
                self.add(&mut line.pixels, start..end, Counter::Area(slot), &area);
            }
            if self.counts_like && end - start > 1 {
                self.add(
                    &mut line.west_pairs,
                    start + 1..end,
                    Counter::Pairs([slot; 2]),
                    &|_| 1,
                );
            }
        }
        if !self.has_pairs() {
            return line;
        }
        let height = |x| weights.map_or(1, |own| own.down(x, y, 1));
        for [west, east] in row
            .array_windows()
            .filter(|[west, east]| west.end == east.start)
        {
            let (columns, slots) = (east.start..east.start + 1, [west.slot, east.slot]);
            self.add_pairs(
                &mut line.west_pairs,
                columns,
                slots,
                Counter::WestBorders,
                &height,
            );
        }
        let width = |x| weights.map_or(1, |own| own.across(x, y, 1));
        for_each_touch(above, row, 0, |upper, lower| {
            let [north, south] = [above[upper], row[lower]];
            let columns = north.start.max(south.start)..north.end.min(south.end);
            let slots = [north.slot, south.slot];
            self.add_pairs(
                &mut line.north_pairs,
                columns,
                slots,
                Counter::NorthBorders,
                &width,
            );
        });
        line
    }

    #[inline]
    fn add_pairs(
        &mut self,
        stretches: &mut Vec<Stretch>,
        columns: Range<u32>,
        [a, b]: [u32; 2],
        borders: Counter,
        length: &impl Fn(u32) -> u64,
    ) {
        if self.measures_borders && a != b && (!self.is_of_class || a == OWN || b == OWN) {
            self.add(stretches, columns.clone(), borders, length);
        }
        if self.counts_unlike || (self.counts_like && a == b) {
            self.add(
                stretches,
                columns,
                Counter::Pairs([a.min(b), a.max(b)]),
                &|_| 1,
            );
        }
    }

    /// Adds some columns, in as many stretches as it takes for the `weight` of each to be even.
    #[inline]
    fn add(
        &mut self,
        stretches: &mut Vec<Stretch>,
        columns: Range<u32>,
        counter: Counter,
        weight: &impl Fn(u32) -> u64,
    ) {
        let counter = self.numbered.number(counter);
        let mut start = columns.start;
        while start < columns.end {
            let (first, mut end) = (weight(start), columns.end);
            let is_uneven = |x| first.abs_diff(weight(x)) > first / EVEN_WEIGHTS;
            while is_uneven(end - 1) || is_uneven(start.midpoint(end)) {
                end = start.midpoint(end);
            }
            let weight = first.midpoint(weight(end - 1));
            stretches.push(Stretch {
                start,
                end,
                counter,
                weight,
            });
            start = end;
        }
    }
}
