//! How much each class borders on each other.

use foldhash::HashMap;
use quadtree_core::Value;

use crate::Ground;
use crate::ground::{Size, Weigh, Weights};
use crate::label::Border;
use crate::rows::{Numbered, Rows, Run, merge};

/// The pairs of up to so many classes each have a place of their own among the recent borders.
const MOST_RECENT: usize = 64;

/// All the border between two classes.
pub(in crate::metrics) struct Contact<T> {
    pub(in crate::metrics) classes: [T; 2],
    pub(in crate::metrics) edges: u64,
    pub(in crate::metrics) metres: f64,
}

pub(in crate::metrics) struct Contacts<'a, T> {
    ground: &'a Ground,
    /// Each as a [`Border`].
    borders: HashMap<[T; 2], Size>,
}

impl<'a, T: Value + Ord> Contacts<'a, T> {
    pub(in crate::metrics) fn new(ground: &'a Ground) -> Self {
        Self {
            ground,
            borders: HashMap::default(),
        }
    }

    /// The rows are of the part of the map that starts at `origin`.
    pub(in crate::metrics) fn add(
        &mut self,
        rows: &Rows,
        origin: [u32; 2],
        class_of: impl Fn(usize) -> T,
    ) {
        let ground = self.ground;
        let mut classes = Numbered::default();
        let numbers =
            Vec::from_iter((0..rows.slot_count).map(|slot| classes.number(class_of(slot))));
        let mut keep = |pair: [u32; 2], border| {
            if pair[0] != pair[1] {
                self.add_border((pair.map(|own| classes.in_order[own as usize]), border));
            }
        };
        let side = classes.in_order.len().min(MOST_RECENT).next_power_of_two();
        let mut recent = Recent {
            side,
            numbers: &numbers,
            borders: vec![Default::default(); side * side],
            keep: &mut keep,
        };
        match ground.weights() {
            None => recent.add(rows, origin, None),
            weights => recent.add(rows, origin, weights),
        }
        for (pair, border) in recent.borders {
            keep(pair, border);
        }
    }

    pub(in crate::metrics) fn add_border(&mut self, ([a, b], border): Border<T>) {
        if a != b && border.perimeter() > 0 {
            *self.borders.entry([a.min(b), a.max(b)]).or_default() += border;
        }
    }

    pub(in crate::metrics) fn into_borders(self) -> Vec<Border<T>> {
        self.borders.into_iter().collect()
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

/// The borders of one strip, by the numbers of their classes. Looking each up in a map would be most of the work.
struct Recent<'a> {
    side: usize,
    /// That of each slot's class.
    numbers: &'a [u32],
    borders: Vec<([u32; 2], Size)>,
    /// Takes a border that has to make way.
    keep: &'a mut dyn FnMut([u32; 2], Size),
}

impl Recent<'_> {
    #[inline(always)]
    fn between(&mut self, runs: [Run; 2]) -> &mut Size {
        let pair = runs.map(|run| self.numbers[run.slot as usize]);
        let [row, column] = pair.map(|number| number as usize & (self.side - 1));
        let (known, border) = &mut self.borders[row * self.side + column];
        if *known != pair {
            (self.keep)(std::mem::replace(known, pair), std::mem::take(border));
        }
        border
    }

    #[inline(always)]
    fn add(&mut self, rows: &Rows, [left, top]: [u32; 2], weights: Option<&Weights>) {
        for (y, above, row) in rows.pairs() {
            for &[west, east] in row
                .array_windows()
                .filter(|[west, east]| west.end == east.start)
            {
                let border = self.between([west, east]);
                border.west_edges += 1;
                border.weighted_perimeter +=
                    weights.map_or(0, |own| 2 * own.down(left + west.end, top + y, 1));
            }
            merge(
                above,
                row,
                #[inline(always)]
                |upper, lower| {
                    let [upper, lower] = [above[upper], row[lower]];
                    let count = upper.overlap(0, lower);
                    let border = self.between([upper, lower]);
                    border.north_edges += u64::from(count);
                    if let Some(weights) = weights.filter(|_| upper.slot != lower.slot && count > 0)
                    {
                        border.weighted_perimeter +=
                            2 * weights.across(left + upper.start.max(lower.start), top + y, count);
                    }
                },
            );
        }
    }
}
