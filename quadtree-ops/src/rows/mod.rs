//! A strip as rows of runs, for measures that do not add up block by block.
//!
//! A row goes right across the map, so such a measure meets no seam. The number of runs follows the
//! length of the outlines, as that of the leaves does, and an empty tile has none.
//!
//! A run says what it is part of by a *slot*: a small number, by which a measure finds its sums.

mod by_class;
mod hull;
mod like_pairs;

use quadtree_core::{Leaf, Quadtree, Rect, Value};
use rayon::prelude::*;

pub(crate) use self::by_class::{ByClass, Numbered};
pub(crate) use self::hull::Hull;
pub(crate) use self::like_pairs::LikePairs;

/// So many rows are joined in one task.
const ROWS_PER_TASK: usize = 32;

/// As many pixels of one slot as lie side by side.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Run {
    pub(crate) start: u32,
    /// The column after its last.
    pub(crate) end: u32,
    pub(crate) slot: u32,
}

impl Run {
    pub(crate) fn length(self) -> u32 {
        self.end - self.start
    }

    /// How many of its columns another has too, once this one has been moved so far to the right.
    #[inline(always)]
    pub(crate) fn overlap(self, step: u32, other: Self) -> u32 {
        (self.end + step)
            .min(other.end)
            .saturating_sub((self.start + step).max(other.start))
    }

    pub(crate) fn rect(self, y: u32) -> Rect {
        Rect::new(self.start, y, self.length(), 1)
    }
}

/// The runs that are not empty, from left to right.
pub(crate) type Row = Vec<Run>;

#[inline]
pub(crate) fn append(row: &mut Row, run: Run) {
    match row.last_mut() {
        Some(last) if last.end == run.start && last.slot == run.slot => last.end = run.end,
        _ => row.push(run),
    }
}

/// The rows of one tile, whose slots are its own.
pub(crate) struct TileRows(pub(crate) Vec<Row>);

impl TileRows {
    /// `slot_of` is asked about each leaf that is not empty, in Morton order.
    pub(crate) fn of<T: Value>(
        tile: &Quadtree<T>,
        rect: Rect,
        mut slot_of: impl FnMut(Leaf<T>) -> u32,
    ) -> Self {
        if tile.root().is_empty() {
            return Self(Vec::new());
        }
        // Morton order meets the leaves of any one row from left to right.
        let mut rows = vec![Row::new(); rect.height as usize];
        for leaf in tile.leaves().filter(|leaf| !leaf.value.is_empty()) {
            let block = leaf.block.rect();
            let run = Run {
                start: rect.x + block.x,
                end: rect.x + block.right(),
                slot: slot_of(leaf),
            };
            for row in &mut rows[block.y as usize..block.bottom() as usize] {
                append(row, run);
            }
        }
        Self(rows)
    }
}

/// The rows of the latest strip.
#[derive(Default)]
pub(crate) struct Rows {
    top: u32,
    /// The last row of the strip before.
    above: Row,
    rows: Vec<Row>,
    /// Every slot is less than this.
    pub(crate) slot_count: usize,
}

impl Rows {
    /// Rows from `top` down that have none above them.
    pub(crate) fn alone(top: u32, rows: Vec<Row>, slot_count: usize) -> Self {
        Self {
            top,
            above: Row::new(),
            rows,
            slot_count,
        }
    }
    /// The strip after it, at `rect`. `slots` has, for each tile, the slot for each of its own.
    pub(crate) fn next(&self, rect: Rect, tiles: &[TileRows], slots: &[Vec<u32>]) -> Self {
        let mut filled = Vec::from_iter(tiles.iter().zip(slots));
        filled.retain(|(tile, _)| !tile.0.is_empty());
        let join = |y: usize| {
            let mut row = Row::with_capacity(filled.iter().map(|(tile, _)| tile.0[y].len()).sum());
            for (tile, slots) in &filled {
                for &run in &tile.0[y] {
                    let slot = slots[run.slot as usize];
                    append(&mut row, Run { slot, ..run });
                }
            }
            row
        };
        let all = (0..rect.height as usize).into_par_iter();
        let after_highest = slots.iter().flatten().map(|&slot| slot as usize + 1);
        Self {
            top: rect.y,
            above: self.rows.last().cloned().unwrap_or_default(),
            rows: all.with_min_len(ROWS_PER_TASK).map(join).collect(),
            slot_count: after_highest.fold(self.slot_count, usize::max),
        }
    }

    /// Each row with its number.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u32, &[Run])> {
        (self.top..).zip(self.rows.iter().map(Vec::as_slice))
    }

    /// The runs of row `y`, which must be in the strip.
    pub(crate) fn row(&self, y: u32) -> &[Run] {
        &self.rows[(y - self.top) as usize]
    }

    /// Each run with the number of its row.
    pub(crate) fn runs(&self) -> impl Iterator<Item = (u32, Run)> {
        self.iter()
            .flat_map(|(y, row)| row.iter().map(move |&run| (y, run)))
    }

    /// Each row's number, the row above it, and the row.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, &[Run], &[Run])> {
        let above = [&self.above].into_iter().chain(&self.rows);
        self.iter()
            .zip(above)
            .map(|((y, row), above)| (y, above.as_slice(), row))
    }
}

/// Visits the places of each run of `above` and each of `below` that overlap, when one of them is
/// made `slack` longer at both ends.
#[inline]
pub(crate) fn for_each_touch(
    above: &[Run],
    below: &[Run],
    slack: u32,
    mut visit: impl FnMut(usize, usize),
) {
    let mut first = 0;
    for (lower, run) in below.iter().enumerate() {
        while first < above.len() && above[first].end + slack <= run.start {
            first += 1;
        }
        let mut upper = first;
        while upper < above.len() && above[upper].start < run.end + slack {
            visit(upper, lower);
            upper += 1;
        }
    }
}

/// Visits the places of each run of `above` and each of `below` that overlap, among others that do not.
///
/// It has no branch but its end, so on a busy map it is quicker with a `visit` that has none either.
#[inline(always)]
pub(crate) fn merge(above: &[Run], below: &[Run], mut visit: impl FnMut(usize, usize)) {
    let (mut upper, mut lower) = (0, 0);
    while upper < above.len() && lower < below.len() {
        visit(upper, lower);
        let ends_first = above[upper].end <= below[lower].end;
        upper += usize::from(ends_first);
        lower += usize::from(!ends_first);
    }
}

/// Something for each slot, which starts as its default.
#[derive(Default)]
pub(crate) struct BySlot<V>(Vec<V>);

impl<V: Default> BySlot<V> {
    /// All of them, with room for every slot of `rows`.
    pub(crate) fn for_all_of(&mut self, rows: &Rows) -> &mut [V] {
        self.0.resize_with(rows.slot_count, V::default);
        &mut self.0
    }

    /// What a slot has, which must have been given room.
    pub(crate) fn of(&self, slot: u32) -> &V {
        &self.0[slot as usize]
    }

    pub(crate) fn of_mut(&mut self, slot: u32) -> &mut V {
        &mut self.0[slot as usize]
    }

    /// What a slot has, which leaves it free to be used again.
    pub(crate) fn take(&mut self, slot: u32) -> V {
        let own = self.0.get_mut(slot as usize);
        own.map(std::mem::take).unwrap_or_default()
    }
}
