//! The tiles round a strip, which are read as its windows reach them and dropped as they pass.

use std::collections::VecDeque;
use std::ops::Range;

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Node, Quadtree, Rect, Result, Tiles, Value};

use crate::rows::{Numbered, Row, Run, append};

#[derive(Default)]
pub(super) struct Held<T> {
    /// One below the other.
    strips: VecDeque<(Strip, Vec<Quadtree<T>>)>,
}

impl<T: Value> Held<T> {
    /// Holds the strips that have these rows, and none above them.
    pub(super) fn cover(
        &mut self,
        rows: Range<u32>,
        source: &mut dyn Tiles<Value = T>,
    ) -> Result<()> {
        self.strips
            .retain(|(strip, _)| strip.rect().bottom() > rows.start);
        if self
            .strips
            .front()
            .is_some_and(|(strip, _)| strip.rect().y > rows.start)
        {
            self.strips.clear();
        }
        let top = self
            .strips
            .back()
            .map_or(rows.start, |(strip, _)| strip.rect().bottom());
        let missing = Rect::new(
            0,
            top,
            source.extent().width(),
            rows.end.saturating_sub(top),
        );
        for strip in Strip::covering(source.extent(), TILE_LEVEL, missing) {
            self.strips.push_back((strip, source.read(strip)?));
        }
        Ok(())
    }

    /// Each tile that `rect` touches, with the place of its top left pixel.
    fn under(&self, rect: Rect) -> impl Iterator<Item = ([u32; 2], &Quadtree<T>)> {
        let top = self.strips[0].0.rect().y;
        let along = |from: u32, to: u32| from >> TILE_LEVEL..=(to - 1) >> TILE_LEVEL;
        along(rect.y - top, rect.bottom() - top).flat_map(move |row| {
            along(rect.x, rect.right()).map(move |column| {
                let corner = [column << TILE_LEVEL, top + (row << TILE_LEVEL)];
                (corner, &self.strips[row as usize].1[column as usize])
            })
        })
    }

    /// The one value of all the tiles that `rect` touches, if they have only one.
    pub(super) fn only_value(&self, rect: Rect) -> Option<T> {
        let mut values = self.under(rect).map(|(_, tile)| only_value(tile));
        let first = values.next()??;
        values.all(|own| own == Some(first)).then_some(first)
    }

    /// Visits stretches of one value that make up some columns of a row, from left to right.
    pub(super) fn for_each_stretch(
        &self,
        y: u32,
        columns: Range<u32>,
        mut visit: impl FnMut(Range<u32>, T),
    ) {
        let row = Rect::new(columns.start, y, columns.len() as u32, 1);
        for ([left, top], tile) in self.under(row) {
            let start = columns.start.saturating_sub(left);
            let end = tile.extent().width().min(columns.end - left);
            let own = Rect::new(start, y - top, end - start, 1);
            let mut visit = |run: Rect, value| visit(left + run.x..left + run.right(), value);
            match tile.root().cells() {
                Some(cells) => cells.for_each_run(own, |run, cell| visit(run, cells.value(cell))),
                None => for_each_leaf(tile.root(), own, &mut visit),
            }
        }
    }
}

/// A tile at the map's border has empty leaves beyond it, which do not count.
fn only_value<T: Value>(tile: &Quadtree<T>) -> Option<T> {
    let is_whole = tile.extent().covers(tile.root().block());
    if is_whole || tile.root().cells().is_some() {
        return tile.root().value();
    }
    let on_map = tile
        .leaves()
        .filter(|leaf| tile.extent().touches(leaf.block));
    let mut values = on_map.map(|leaf| leaf.value);
    let first = values.next()?;
    values.all(|own| own == first).then_some(first)
}

/// Visits the part of each leaf that lies in one `row`.
fn for_each_leaf<T: Value>(node: Node<'_, T>, row: Rect, visit: &mut impl FnMut(Rect, T)) {
    let Some(part) = node.block().rect().intersection(row) else {
        return;
    };
    match node.value() {
        Some(value) => visit(part, value),
        None => node
            .quarters()
            .into_iter()
            .for_each(|child| for_each_leaf(child, row, visit)),
    }
}

/// A row starts with room for so many runs, as a busy tile has.
const USUAL_RUNS: usize = 64;

/// The slot of the class that the metrics are of, if they are of one.
pub(super) const OWN: u32 = 0;

/// Reads rows of runs with a slot for each class.
pub(super) struct Slots<T> {
    classes: Numbered<T>,
    /// The class beside which all the others are taken for one, if they are.
    only: Option<T>,
}

impl<T: Value> Slots<T> {
    /// Any `class` has the slot [`OWN`]. The others share one unless they must be `told_apart`.
    pub(super) fn new(class: Option<T>, told_apart: bool) -> Self {
        let mut classes = Numbered::default();
        class.map(|own| classes.number(own));
        Self {
            classes,
            only: class.filter(|_| !told_apart),
        }
    }

    pub(super) fn row(&mut self, held: &Held<T>, y: u32, columns: Range<u32>) -> Row {
        let mut row = Row::with_capacity(USUAL_RUNS);
        held.for_each_stretch(y, columns, |Range { start, end }, class| {
            if !class.is_empty() {
                let slot = match self.only {
                    Some(only) => u32::from(class != only),
                    None => self.classes.number(class),
                };
                append(&mut row, Run { start, end, slot });
            }
        });
        row
    }
}
