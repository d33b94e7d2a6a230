use foldhash::HashMap;
use quadtree_core::tiles::Strip;
use quadtree_core::{Node, Offset, Result, Tiles, Value};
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

impl<T: Value> Crosstab<T> {
    /// The pixels where both maps hold the same class.
    pub fn matching(&self) -> u64 {
        self.cells.iter().filter(|cell| cell.a == cell.b).map(|cell| cell.area).sum()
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
    let dy = if weights.is_some() { offset.dy } else { near(offset.dy, a.extent().height(), b.extent().height()) };
    let offset = Offset::new(near(offset.dx, a.extent().width(), b.extent().width()), dy);
    let frame = Frame::from(a.extent().rect()).union(Frame::new(offset, b.extent()))?;
    let mut pair = Pair::new(a, b, offset, frame);

    let mut sizes = Sizes::default();
    rayon::scope(|_| {
        Strip::all(frame.extent, pair.tile_level()).try_for_each(|strip| {
            let tabulate = |mut sizes, (a, b): (quadtree_core::Quadtree<_>, quadtree_core::Quadtree<_>)| {
                Tabulator { sizes: &mut sizes, top: strip.rect().y, weights }.visit(a.root(), b.root());
                sizes
            };
            let parts: Vec<Sizes<_>> = pair.read(strip)?.into_par_iter().fold(Sizes::default, tabulate).collect();
            parts.into_iter().flatten().for_each(|(values, size)| *sizes.entry(values).or_default() += size);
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

struct Tabulator<'a, T> {
    sizes: &'a mut Sizes<T>,
    top: u32,
    weights: Option<&'a RowWeights>,
}

impl<T: Value> Tabulator<'_, T> {
    #[inline(always)]
    fn visit(&mut self, a: Node<'_, T>, b: Node<'_, T>) {
        let Some(values) = a.value().zip(b.value()) else { return self.visit_quarters(a, b) };
        self.sizes.entry(values.into()).or_default().add_area(self.top + a.block().y(), a.block().side(), self.weights);
    }

    fn visit_quarters(&mut self, a: Node<'_, T>, b: Node<'_, T>) {
        a.quarters().into_iter().zip(b.quarters()).for_each(|(a, b)| self.visit(a, b));
    }
}
