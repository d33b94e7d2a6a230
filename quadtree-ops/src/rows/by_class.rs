//! Rows with a slot for each class, which need no labelling.

use foldhash::HashMap;
use quadtree_core::dense::Cells;
use quadtree_core::tiles::Strip;
use quadtree_core::{Quadtree, Rect, Value, parallel};

use super::{Row, Rows, Run, TileRows};

#[derive(Default)]
pub(crate) struct ByClass<T> {
    pub(crate) rows: Rows,
    pub(crate) classes: Numbered<T>,
}

impl<T: Value> ByClass<T> {
    /// Moves on to the next strip.
    pub(crate) fn advance(&mut self, strip: Strip, tiles: &[Quadtree<T>]) {
        let of_tile = |(rect, tile): (Rect, &Quadtree<T>)| {
            if let Some(cells) = tile.root().cells() {
                return rows_of_brick(cells, rect);
            }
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
        self.rows = self.rows.next(strip.rect(), &tiles, &slots);
    }
}

/// The rows of the brick that lies at `rect`, and the class of each slot.
fn rows_of_brick<T: Value>(cells: Cells<'_, T>, rect: Rect) -> (TileRows, Vec<T>) {
    let mut rows = vec![Row::new(); rect.height as usize];
    cells.for_each_run(cells.extent().rect(), |run, cell| {
        if let Some(slot) = (cell as u32).checked_sub(1) {
            let start = rect.x + run.x;
            let end = start + run.width;
            rows[run.y as usize].push(Run { start, end, slot });
        }
    });
    let classes = (1..cells.kinds()).map(|cell| cells.value(cell));
    (TileRows(rows), classes.collect())
}

/// Classes, numbered from 0 as they are met.
#[derive(Default)]
pub(crate) struct Numbered<T> {
    pub(crate) in_order: Vec<T>,
    pub(crate) numbers: HashMap<T, u32>,
}

impl<T: Value> Numbered<T> {
    pub(crate) fn clear(&mut self) {
        self.in_order.clear();
        self.numbers.clear();
    }
    #[inline]
    pub(crate) fn number(&mut self, class: T) -> u32 {
        self.numbers
            .get(&class)
            .copied()
            .unwrap_or_else(|| self.add(class))
    }

    #[cold]
    fn add(&mut self, class: T) -> u32 {
        let number = self.in_order.len() as u32;
        self.in_order.push(class);
        self.numbers.insert(class, number);
        number
    }
}
