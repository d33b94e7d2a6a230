use std::collections::BTreeMap;

use foldhash::HashMap;
use quadtree_core::tiles::Strip;
use quadtree_core::{NodeId, Offset, Quadtree, Result, Tiles, Value};
use rayon::prelude::*;

use crate::ground::{RowWeights, Size};
use crate::pair::Pair;
use crate::{Frame, Ground};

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
pub fn crosstab<A: Tiles<Value: Ord>, B: Tiles<Value = A::Value>>(
    a: A,
    b: B,
    offset: Offset,
    ground: Option<&Ground>,
) -> Result<Crosstab<A::Value>> {
    let weights = ground.and_then(Ground::weights);
    // The gap between maps that lie far apart adds nothing, except that it decides the weight of each row.
    let near = |distance: i64, a: u32, b: u32| distance.clamp(-i64::from(b), a.into());
    let dy = if weights.is_some() {
        offset.dy
    } else {
        near(offset.dy, a.extent().height(), b.extent().height())
    };
    let offset = Offset::new(near(offset.dx, a.extent().width(), b.extent().width()), dy);
    let frame = Frame::from(a.extent().rect()).union(Frame::new(offset, b.extent()))?;
    let mut pair = Pair::new(a, b, offset, frame);

    let mut sizes = Sizes::default();
    rayon::scope(|_| {
        Strip::all(frame.extent, pair.tile_level()).try_for_each(|strip| {
            let tabulate = |mut sizes, (a, b): (Quadtree<_>, Quadtree<_>)| {
                Tabulator {
                    a: &a,
                    b: &b,
                    weights,
                    recent: [Default::default(); 256],
                    sizes: &mut sizes,
                }
                .run(strip.rect().y);
                sizes
            };
            let parts: Vec<Sizes<_>> = pair
                .read(strip)?
                .into_par_iter()
                .fold(Sizes::default, tabulate)
                .collect();
            parts
                .into_iter()
                .flatten()
                .for_each(|(values, size)| *sizes.entry(values).or_default() += size);
            Result::<()>::Ok(())
        })
    })?;
    sizes.remove(&[A::Value::default(); 2]);
    let cell = |([a, b], size): ([A::Value; 2], Size)| Cell {
        a,
        b,
        area: size.area,
        ground_area: ground.map(|ground| ground.measure(&size).area),
    };
    let mut cells: Vec<_> = sizes.into_iter().map(cell).collect();
    cells.sort_unstable_by_key(|cell| (cell.a, cell.b));
    Ok(Crosstab { cells })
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
