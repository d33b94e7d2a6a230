//! Rows with a slot for each class, which need no labelling.

use foldhash::HashMap;
use quadtree_core::tiles::Strip;
use quadtree_core::{Quadtree, Rect, Value, parallel};

use super::{Rows, TileRows};

#[derive(Default)]
pub(crate) struct ByClass<T> {
    pub(crate) rows: Rows,
    pub(crate) classes: Numbered<T>,
}

impl<T: Value> ByClass<T> {
    /// Moves on to the next strip.
    pub(crate) fn advance(&mut self, strip: Strip, tiles: &[Quadtree<T>]) {
        let of_tile = |(rect, tile): (Rect, &Quadtree<T>)| {
            let mut own = Numbered::default();
            let rows = TileRows::of(tile, rect, |leaf| own.number(leaf.value));
            (rows, own.in_order)
        };
        let found = parallel::map(strip.rects().zip(tiles), of_tile);
        let (tiles, classes): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        let slots_of = |own: Vec<T>| {
            let slots = own.into_iter().map(|class| self.classes.number(class));
            slots.collect()
        };
        let slots: Vec<_> = classes.into_iter().map(slots_of).collect();
        self.rows.advance(strip.rect(), &tiles, &slots);
    }
}

/// Classes, numbered from 0 as they are met.
#[derive(Default)]
pub(crate) struct Numbered<T> {
    pub(crate) in_order: Vec<T>,
    pub(crate) numbers: HashMap<T, u32>,
}

impl<T: Value> Numbered<T> {
    #[inline]
    pub(crate) fn number(&mut self, class: T) -> u32 {
        *self.numbers.entry(class).or_insert_with(|| {
            self.in_order.push(class);
            self.in_order.len() as u32 - 1
        })
    }
}
