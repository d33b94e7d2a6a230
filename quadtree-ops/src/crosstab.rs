use std::collections::BTreeMap;

use foldhash::HashMap;
use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, NodeId, Offset, Quadtree, Rect, Result, Tiles, Value};
use rayon::prelude::*;

use crate::ground::{RowWeights, Size};
use crate::in_order::{InOrder, Scan};
use crate::overlay::change;
use crate::pair::Pair;
use crate::{Frame, Ground, combine, window};

/// The change matrix of two maps.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crosstab<T> {
    /// Each pair of values that occurs, in ascending order, but for empty with empty.
    pub cells: Vec<Cell<T>>,
}

/// The pixels that have one value in the first map and one in the second.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cell<T> {
    /// The value in the first map.
    pub a: T,
    /// The value in the second.
    pub b: T,
    /// In pixels.
    pub area: u64,
    /// In square metres, if the ground was given.
    pub ground_area: Option<f64>,
}

/// What one class has lost to all others and gained from them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Balance<T> {
    /// The class, which is never empty.
    pub class: T,
    /// Its area in the first map.
    pub before: f64,
    /// The part of that which is something else in the second.
    pub lost: f64,
    /// The area that has become this class.
    pub gained: f64,
}

impl<T: Value + Ord> Crosstab<T> {
    /// The balance of each class in ascending order: in square metres if the ground was given, or else in pixels.
    pub fn balances(&self) -> Vec<Balance<T>> {
        let mut classes = BTreeMap::new();
        for cell in &self.cells {
            let area = cell.ground_area.unwrap_or(cell.area as f64);
            let moved = if cell.a == cell.b { 0.0 } else { area };
            let from = classes.entry(cell.a).or_insert(Balance {
                class: cell.a,
                ..Balance::default()
            });
            (from.before, from.lost) = (from.before + area, from.lost + moved);
            classes
                .entry(cell.b)
                .or_insert(Balance {
                    class: cell.b,
                    ..Balance::default()
                })
                .gained += moved;
        }
        classes
            .into_values()
            .filter(|balance| !balance.class.is_empty())
            .collect()
    }

    /// The pixels where both maps hold the same class.
    pub fn matching(&self) -> u64 {
        self.cells
            .iter()
            .filter(|cell| cell.a == cell.b)
            .map(|cell| cell.area)
            .sum()
    }

    /// The pixels where they differ, or only one has a class.
    pub fn changed(&self) -> u64 {
        self.cells.iter().map(|cell| cell.area).sum::<u64>() - self.matching()
    }
}

/// Tabulates `a` against `b`, whose top left pixel is at `offset` in `a`, over both extents. O(leaves).
///
/// The rows of `ground` count from the top of the higher map.
///
/// ```
/// use quadtree_core::{Offset, Quadtree};
///
/// let (before, after) = (Quadtree::from_fn(3, 1, |_, _| 1), Quadtree::from_fn(3, 1, |x, _| x.max(1)));
/// let table = quadtree_ops::crosstab(&before, &after, Offset::ZERO, None)?;
/// let cells: Vec<_> = table.cells.iter().map(|cell| (cell.a, cell.b, cell.area)).collect();
/// assert_eq!((cells, table.matching()), (vec![(1, 1, 2), (1, 2, 1)], 2));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
///
/// # Errors
///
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
///
/// # Errors
///
/// Fails as [`crosstab`] does, or if `take` does.
pub fn crosstab_and_changes<A: Tiles<Value: Ord>, B: Tiles<Value = A::Value>>(
    mut a: A,
    mut b: B,
    offset: Offset,
    ground: Option<&Ground>,
    take: impl FnOnce(&mut dyn Tiles<Value = A::Value>) -> Result<()>,
) -> Result<Crosstab<A::Value>> {
    let mut tabulation = Tabulation::new(&mut a, &mut b, offset, ground)?;
    let frame_of_a = tabulation.frame_of_a;
    let changes = InOrder::new(Changes(&mut tabulation));
    take(&mut window(changes, frame_of_a))?;
    tabulation.finish()
}

type Source<'a, T> = &'a mut dyn Tiles<Value = T>;

/// A table that is being added up from the top of the two maps down.
struct Tabulation<'a, T: Value> {
    /// Both maps, under the smallest frame round them.
    pair: Pair<Source<'a, T>, Source<'a, T>>,
    /// Where the first map lies in that frame.
    frame_of_a: Frame,
    ground: Option<&'a Ground>,
    rows_done: u32,
    sizes: Sizes<T>,
}

impl<'a, T: Value + Ord> Tabulation<'a, T> {
    fn new(
        a: Source<'a, T>,
        b: Source<'a, T>,
        offset: Offset,
        ground: Option<&'a Ground>,
    ) -> Result<Self> {
        // A gap between the maps adds nothing, unless it decides the weight of each row.
        let mut near = without_gap(offset, a.extent(), b.extent());
        if ground.and_then(Ground::weights).is_some() {
            near.dy = offset.dy;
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

    /// Adds the next strip, given its tiles in each map.
    fn add(&mut self, strip: Strip, a: Vec<Quadtree<T>>, b: Vec<Quadtree<T>>) {
        let weights = self.ground.and_then(Ground::weights);
        let shares: Vec<Sizes<T>> = (a, b)
            .into_par_iter()
            .fold(Sizes::default, |mut sizes, (a, b)| {
                add_tiles(&a, &b, strip.rect().y, weights, &mut sizes);
                sizes
            })
            .collect();
        for (values, size) in shares.into_iter().flatten() {
            *self.sizes.entry(values).or_default() += size;
        }
        self.rows_done = strip.rect().bottom();
    }

    /// Adds the strips that are left, and makes the table.
    fn finish(mut self) -> Result<Crosstab<T>> {
        // The scope keeps the loop on one of rayon's threads, which saves waking one every strip.
        rayon::scope(|_| self.add_the_rest())?;
        self.sizes.remove(&[T::default(); 2]);
        let cell = |([a, b], size): ([T; 2], Size)| Cell {
            a,
            b,
            area: size.area,
            ground_area: self.ground.map(|ground| ground.measure(&size).area),
        };
        let mut cells: Vec<_> = self.sizes.into_iter().map(cell).collect();
        cells.sort_unstable_by_key(|cell| (cell.a, cell.b));
        Ok(Crosstab { cells })
    }

    fn add_the_rest(&mut self) -> Result<()> {
        let extent = self.pair.extent();
        let rows_left = extent.height() - self.rows_done;
        let rest = Rect::new(0, self.rows_done, extent.width(), rows_left);
        for strip in Strip::covering(extent, self.pair.tile_level(), rest) {
            let (a, b) = self.pair.read(strip)?;
            self.add(strip, a, b);
        }
        Ok(())
    }
}

/// The offset of `b` in `a`, less any gap between them.
fn without_gap(offset: Offset, a: Extent, b: Extent) -> Offset {
    let dx = offset.dx.clamp(-i64::from(b.width()), a.width().into());
    let dy = offset.dy.clamp(-i64::from(b.height()), a.height().into());
    Offset::new(dx, dy)
}

/// The changes over both maps' extents. A strip is tabulated the first time that it is made.
struct Changes<'t, 'a, T: Value>(&'t mut Tabulation<'a, T>);

impl<T: Value + Ord> Scan for Changes<'_, '_, T> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.0.pair.extent()
    }

    fn level(&self) -> u8 {
        self.0.pair.tile_level()
    }

    fn next(&mut self, strip: Strip) -> Result<Vec<Quadtree<T>>> {
        let tabulation = &mut *self.0;
        let (a, b) = tabulation.pair.read(strip)?;
        let changes = (&a, &b)
            .into_par_iter()
            .map(|(a, b)| combine(a, b, &change::<T>))
            .collect();
        if strip.rect().y == tabulation.rows_done {
            tabulation.add(strip, a, b);
        }
        Ok(changes)
    }
}

/// Adds to `sizes` a tile of each map, whose first row is `top`.
fn add_tiles<T: Value>(
    a: &Quadtree<T>,
    b: &Quadtree<T>,
    top: u32,
    weights: Option<&RowWeights>,
    sizes: &mut Sizes<T>,
) {
    let tabulator = Tabulator {
        a,
        b,
        weights,
        recent: [Sum::default(); 256],
        sizes,
    };
    tabulator.run(top);
}

type Sizes<T> = HashMap<[T; 2], Size>;

/// Adds up one pair of tiles. Sums gather in a small table by node id, and go to the hash table when displaced.
struct Tabulator<'a, T> {
    a: &'a Quadtree<T>,
    b: &'a Quadtree<T>,
    weights: Option<&'a RowWeights>,
    recent: [Sum; 256],
    sizes: &'a mut Sizes<T>,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    nodes: [NodeId; 2],
    area: u64,
    weighted_area: u64,
}

impl<T: Value> Tabulator<'_, T> {
    fn run(mut self, top: u32) {
        self.visit(
            [self.a.root().id(), self.b.root().id()],
            top,
            self.a.root().block().side(),
        );
        (0..self.recent.len()).for_each(|index| self.displace(index, Default::default()));
    }

    #[inline(always)]
    fn visit(&mut self, nodes @ [a, b]: [NodeId; 2], y: u32, side: u32) {
        if a.is_gray() | b.is_gray() {
            self.visit_quarters(a, b, y, side / 2)
        } else {
            self.add(nodes, y, side)
        }
    }

    fn visit_quarters(&mut self, a: NodeId, b: NodeId, y: u32, half: u32) {
        let (a, b) = (self.a.quarters_of(a), self.b.quarters_of(b));
        for index in 0..4 {
            let (nodes, y) = ([a[index], b[index]], y + index as u32 / 2 * half);
            if half == 1 {
                self.add(nodes, y, 1)
            } else {
                self.visit(nodes, y, half)
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, nodes @ [a, b]: [NodeId; 2], y: u32, side: u32) {
        let index = usize::from(a.bucket().wrapping_mul(18).wrapping_add(b.bucket()));
        if self.recent[index].nodes != nodes {
            self.displace(index, nodes);
        }
        let sum = &mut self.recent[index];
        sum.area += u64::from(side) * u64::from(side);
        if let Some(weights) = self.weights {
            sum.weighted_area = sum
                .weighted_area
                .wrapping_add(weights.area(y, side).wrapping_mul(side.into()));
        }
    }

    #[inline]
    fn displace(&mut self, index: usize, nodes: [NodeId; 2]) {
        let Sum {
            nodes: [a, b],
            area,
            weighted_area,
        } = std::mem::replace(
            &mut self.recent[index],
            Sum {
                nodes,
                ..Sum::default()
            },
        );
        if area > 0 {
            *self
                .sizes
                .entry([self.a.value_of(a), self.b.value_of(b)])
                .or_default() += Size {
                area,
                weighted_area,
                ..Size::default()
            };
        }
    }
}
