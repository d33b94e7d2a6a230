//! The change matrix of two maps, alone or along with the map of their changes.

mod sums;
mod table;

use quadtree_core::tiles::{Strip, from_fn, level_for};
use quadtree_core::{Extent, Offset, Quadtree, Rect, Result, Tiles, Value, parallel};

use self::sums::{Sizes, add_pair, add_tiles};
pub use self::table::{Balance, Cell, Crosstab};
use crate::ground::{Size, Weights};
use crate::in_order::in_order;
use crate::overlay::change;
use crate::pair::Pair;
use crate::{Frame, Ground, combine, window};

/// Tabulates `a` against `b`, whose top left pixel is at `offset` in `a`, over both extents.
///
/// `ground` is that of the smallest frame round both. O(leaves).
///
/// ```
/// use quadtree_core::{Offset, Quadtree};
///
/// let before = Quadtree::from_fn(3, 1, |_, _| 1);
/// let after = Quadtree::from_fn(3, 1, |x, _| x.max(1));
/// let table = quadtree_ops::crosstab(&before, &after, Offset::ZERO, None)?;
/// let cells: Vec<_> = table.cells.iter().map(|cell| (cell.a, cell.b, cell.area)).collect();
/// assert_eq!(cells, [(1, 1, 2), (1, 2, 1)]);
/// assert_eq!(table.matching(), 2);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
///
/// # Errors
/// Fails if a map cannot be read, or if the two together are larger than a map can be.
pub fn crosstab<A: Tiles<Value: Ord>, B: Tiles<Value = A::Value>>(
    mut a: A,
    mut b: B,
    offset: Offset,
    ground: Option<&Ground>,
) -> Result<Crosstab<A::Value>> {
    Tabulation::new(&mut a, &mut b, offset, ground)?.finish()
}

/// The table of [`crosstab`] and the map of [`changes`](crate::changes), from one reading.
///
/// `take` is handed the changes, over `a`'s extent. It may read as much of them as it likes, in any
/// order, and the table stays the same. Going back up reads the maps again.
///
/// ```
/// use quadtree_core::{Offset, Quadtree};
/// use quadtree_ops::crosstab_and_changes;
///
/// let before = Quadtree::from_fn(3, 1, |_, _| 1);
/// let after = Quadtree::from_fn(3, 1, |x, _| x.max(1));
/// let table = crosstab_and_changes(&before, &after, Offset::ZERO, None, |changes| {
///     assert_eq!(Quadtree::from_tiles(changes)?.to_raster().pixels(), [0, 0, 2]);
///     Ok(())
/// })?;
/// assert_eq!(table.changed(), 1);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn crosstab_and_changes<A: Tiles<Value: Ord>, B: Tiles<Value = A::Value>>(
    mut a: A,
    mut b: B,
    offset: Offset,
    ground: Option<&Ground>,
    take: impl FnOnce(&mut dyn Tiles<Value = A::Value>) -> Result<()>,
) -> Result<Crosstab<A::Value>> {
    let mut tabulation = Tabulation::new(&mut a, &mut b, offset, ground)?;
    let frame_of_a = tabulation.frame_of_a;
    let (extent, level) = (tabulation.pair.extent(), tabulation.pair.tile_level());
    let changes = from_fn(extent, level, |strip| tabulation.changes(strip));
    take(&mut window(in_order(changes), frame_of_a))?;
    tabulation.finish()
}

/// The [`crosstab`] of each of some maps of one extent with the next. Each map is read once.
pub fn crosstabs<S: Tiles<Value: Ord>>(
    maps: &mut [S],
    ground: Option<&Ground>,
) -> Result<Vec<Crosstab<S::Value>>> {
    let level = maps.iter().map(level_for).min().unwrap_or_default();
    let Some((first, later)) = maps.split_first_mut() else {
        return Ok(Vec::new());
    };
    let weights = ground.and_then(Ground::weights);
    let mut sums = vec![Sizes::default(); later.len()];
    parallel::in_pool(|| -> Result<()> {
        for strip in Strip::all(first.extent(), level) {
            let add = |pair: Option<(&mut Sizes<_>, _)>| {
                pair.map(|(sizes, tiles)| add_strip(sizes, strip, tiles, weights))
            };
            let (mut before, mut waiting) = (first.read(strip)?, None);
            // Each pair is added while the next map is read.
            for (map, sizes) in later.iter_mut().zip(&mut sums) {
                let (after, _) = parallel::join(|| map.read(strip), || add(waiting.take()));
                let after = after?;
                waiting = Some((sizes, [before, after.clone()]));
                before = after;
            }
            add(waiting);
        }
        Ok(())
    })?;
    Ok(sums
        .into_iter()
        .map(|sizes| table_of(sizes, ground))
        .collect())
}

fn table_of<T: Value + Ord>(mut sizes: Sizes<T>, ground: Option<&Ground>) -> Crosstab<T> {
    sizes.remove(&[T::default(); 2]);
    let cell = |([a, b], [area, weighted_area]): ([T; 2], [u64; 2])| {
        let size = Size {
            area,
            weighted_area,
            ..Size::default()
        };
        let ground_area = ground.map(|ground| ground.measure(&size).area);
        Cell {
            a,
            b,
            area,
            ground_area,
        }
    };
    let mut cells: Vec<_> = sizes.into_iter().map(cell).collect();
    cells.sort_unstable_by_key(|cell| (cell.a, cell.b));
    Crosstab { cells }
}

type AnyTiles<'a, T> = &'a mut dyn Tiles<Value = T>;

/// A table that is being added up from the top of the two maps down.
struct Tabulation<'a, T: Value> {
    /// Both maps, under the smallest frame round them.
    pair: Pair<AnyTiles<'a, T>, AnyTiles<'a, T>>,
    /// Where the first map lies in that frame.
    frame_of_a: Frame,
    ground: Option<&'a Ground>,
    rows_done: u32,
    sizes: Sizes<T>,
}

impl<'a, T: Value + Ord> Tabulation<'a, T> {
    fn new(
        a: AnyTiles<'a, T>,
        b: AnyTiles<'a, T>,
        offset: Offset,
        ground: Option<&'a Ground>,
    ) -> Result<Self> {
        // A gap between the maps adds nothing, unless it decides the weights.
        let mut near = without_gap(offset, a.extent(), b.extent());
        match ground.and_then(Ground::weights) {
            Some(Weights::Rows(_)) => near.dy = offset.dy,
            Some(Weights::Mesh(_)) => near = offset,
            None => {}
        }
        let frame = Frame::from(a.extent().rect()).union(Frame::new(near, b.extent()))?;
        Ok(Self {
            frame_of_a: Frame::new(-frame.origin, a.extent()),
            pair: Pair::new(a, b, near, frame),
            ground,
            rows_done: 0,
            sizes: Sizes::default(),
        })
    }

    /// The changes in a strip, which is tabulated the first time that it is asked for.
    fn changes(&mut self, strip: Strip) -> Result<Vec<Quadtree<T>>> {
        let (a, b) = self.pair.read(strip)?;
        let changes = parallel::map(a.iter().zip(&b), |(a, b)| combine(a, b, &change::<T>));
        if strip.rect().y == self.rows_done {
            let weights = self.ground.and_then(Ground::weights);
            add_strip(&mut self.sizes, strip, [a, b], weights);
            self.rows_done = strip.rect().bottom();
        }
        Ok(changes)
    }

    /// Adds the strips that are left, and makes the table.
    fn finish(mut self) -> Result<Crosstab<T>> {
        parallel::in_pool(|| self.add_the_rest())?;
        Ok(table_of(self.sizes, self.ground))
    }

    fn add_the_rest(&mut self) -> Result<()> {
        let extent = self.pair.extent();
        let rows_left = extent.height() - self.rows_done;
        let rest = Rect::new(0, self.rows_done, extent.width(), rows_left);
        let strips = Strip::covering(extent, self.pair.tile_level(), rest);
        let weights = self.ground.and_then(Ground::weights);
        let mut read = None;
        // Each strip is added while the next is read.
        for next in strips.map(Some).chain([None]) {
            let read_next = || {
                next.map(|strip| Ok((strip, self.pair.read(strip)?)))
                    .transpose()
            };
            let add = || {
                if let Some((strip, (a, b))) = read.take() {
                    add_strip(&mut self.sizes, strip, [a, b], weights);
                }
            };
            let (tiles, ()): (Result<_>, ()) = parallel::join(read_next, add);
            read = tiles?;
        }
        Ok(())
    }
}

/// Adds to `sizes` a strip's tiles in each map.
fn add_strip<T: Value>(
    sizes: &mut Sizes<T>,
    strip: Strip,
    [a, b]: [Vec<Quadtree<T>>; 2],
    weights: Option<&Weights>,
) {
    let shares = parallel::map(strip.rects().zip(a).zip(b), |((rect, a), b)| {
        let mut sizes = Sizes::default();
        add_tiles(&a, &b, rect, weights, &mut sizes);
        sizes
    });
    for (values, size) in shares.into_iter().flatten() {
        add_pair(sizes, values, size);
    }
}

/// The offset of `b` in `a`, less any gap between them.
fn without_gap(offset: Offset, a: Extent, b: Extent) -> Offset {
    let dx = offset.dx.clamp(-i64::from(b.width()), a.width().into());
    let dy = offset.dy.clamp(-i64::from(b.height()), a.height().into());
    Offset::new(dx, dy)
}
