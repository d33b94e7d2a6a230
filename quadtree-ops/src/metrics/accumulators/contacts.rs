//! How much each class borders on each other.

use foldhash::HashMap;
use quadtree_core::Value;

use crate::Ground;
use crate::ground::{Size, Weigh};
use crate::rows::{Rows, for_each_touch};

/// All the border between two classes.
pub(in crate::metrics) struct Contact<T> {
    pub(in crate::metrics) classes: [T; 2],
    pub(in crate::metrics) edges: u64,
    pub(in crate::metrics) metres: f64,
}

pub(in crate::metrics) struct Contacts<'a, T> {
    ground: &'a Ground,
    /// A border is a region of no area, whose outline runs along it twice.
    borders: HashMap<[T; 2], Size>,
}

impl<'a, T: Value + Ord> Contacts<'a, T> {
    pub(in crate::metrics) fn new(ground: &'a Ground) -> Self {
        Self {
            ground,
            borders: HashMap::default(),
        }
    }

    /// Runs of two slots that share an edge must differ in class.
    pub(in crate::metrics) fn add(&mut self, rows: &Rows, class_of: impl Fn(usize) -> T) {
        let weights = self.ground.weights();
        let pair = |a: u32, b: u32| {
            let [a, b] = [a, b].map(|slot| class_of(slot as usize));
            [a.min(b), a.max(b)]
        };
        for (y, above, row) in rows.pairs() {
            for [left, right] in row.array_windows() {
                if left.end == right.start {
                    let border = self.borders.entry(pair(left.slot, right.slot)).or_default();
                    border.west_edges += 1;
                    border.weighted_perimeter +=
                        weights.map_or(0, |own| 2 * own.down(left.end, y, 1));
                }
            }
            for_each_touch(above, row, 0, |upper, lower| {
                let [upper, lower] = [above[upper], row[lower]];
                if upper.slot != lower.slot {
                    let start = upper.start.max(lower.start);
                    let count = upper.end.min(lower.end) - start;
                    let border = self
                        .borders
                        .entry(pair(upper.slot, lower.slot))
                        .or_default();
                    border.north_edges += u64::from(count);
                    border.weighted_perimeter +=
                        weights.map_or(0, |own| 2 * own.across(start, y, count));
                }
            });
        }
    }

    /// In the order of their classes.
    pub(in crate::metrics) fn finish(self) -> Vec<Contact<T>> {
        let contact = |(&classes, border): (&[T; 2], &Size)| Contact {
            classes,
            edges: border.perimeter() / 2,
            metres: self.ground.measure(border).perimeter / 2.0,
        };
        let mut contacts: Vec<_> = self.borders.iter().map(contact).collect();
        contacts.sort_unstable_by_key(|contact| contact.classes);
        contacts
    }
}
