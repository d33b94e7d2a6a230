//! Adds up the area of each pair of values in one pair of tiles.
//!
//! A hash table is too slow to ask for every leaf. So sums gather in a small cache by node id, and
//! go to the table only when another pair displaces them.

use foldhash::HashMap;
use quadtree_core::dense::Cells;
use quadtree_core::{NodeId, Quadtree, Rect, Value};

use crate::areas::areas;
use crate::ground::{Weigh, Weights};

/// A byte indexes the cache, so that it needs no check of bounds.
const CACHE_SLOTS: usize = 1 << u8::BITS;
/// Spreads the buckets of the first map over the cache, with room for the second map's between.
const CACHE_STRIDE: u8 = 18;

/// Two bricks with more pairs of cells are walked, as most of their sums would stay zero.
const MOST_PAIRS: usize = 1 << 13;

/// The area of each pair of values, in pixels and in weights. Two label images have millions of
/// pairs, so nothing else is kept.
pub(super) type Sizes<T> = HashMap<[T; 2], [u64; 2]>;

pub(super) fn add_pair<T: Value>(
    sizes: &mut Sizes<T>,
    values: [T; 2],
    [pixels, weights]: [u64; 2],
) {
    let sums = sizes.entry(values).or_default();
    *sums = [sums[0] + pixels, sums[1].wrapping_add(weights)];
}

/// Adds to `sizes` a tile of each map, which lies at `rect`.
pub(super) fn add_tiles<T: Value>(
    a: &Quadtree<T>,
    b: &Quadtree<T>,
    rect: Rect,
    weights: Option<&Weights>,
    sizes: &mut Sizes<T>,
) {
    if let Some([a, b]) = as_bricks(a, b) {
        for (pair, size) in areas([a, b], rect, weights) {
            let values = [a.value(pair / b.kinds()), b.value(pair % b.kinds())];
            add_pair(sizes, values, [size.area, size.weighted_area]);
        }
        return;
    }
    let mut walk = Walk {
        a,
        b,
        weights,
        cache: [Sum::default(); CACHE_SLOTS],
        sizes,
    };
    walk.visit(
        a.root().id(),
        b.root().id(),
        [rect.x, rect.y],
        a.root().block().side(),
    );
    for slot in 0..CACHE_SLOTS {
        walk.displace(slot, Default::default());
    }
}

/// The cells of both tiles, if there are few enough pairs of them to have a sum for each.
fn as_bricks<'a, T: Value>(a: &'a Quadtree<T>, b: &'a Quadtree<T>) -> Option<[Cells<'a, T>; 2]> {
    let [a, b] = [a.root().cells()?, b.root().cells()?];
    (a.kinds() * b.kinds() <= MOST_PAIRS).then_some([a, b])
}

/// A walk down both trees in step.
struct Walk<'a, T> {
    a: &'a Quadtree<T>,
    b: &'a Quadtree<T>,
    weights: Option<&'a Weights>,
    cache: [Sum; CACHE_SLOTS],
    sizes: &'a mut Sizes<T>,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    leaves: [NodeId; 2],
    area: u64,
    weighted_area: u64,
}

impl<T: Value> Walk<'_, T> {
    #[inline(always)]
    fn visit(&mut self, a: NodeId, b: NodeId, at: [u32; 2], side: u32) {
        if a.is_gray() | b.is_gray() {
            self.visit_quarters(a, b, at, side / 2);
        } else {
            self.add(a, b, at, side);
        }
    }

    fn visit_quarters(&mut self, a: NodeId, b: NodeId, at: [u32; 2], half: u32) {
        let a = self.a.quarters_of(a);
        let b = self.b.quarters_of(b);
        for index in 0..4 {
            let [x, y] = at;
            let at = [x + index as u32 % 2 * half, y + index as u32 / 2 * half];
            if half == 1 {
                self.add(a[index], b[index], at, 1);
            } else {
                self.visit(a[index], b[index], at, half);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, a: NodeId, b: NodeId, at: [u32; 2], side: u32) {
        let first_slot = a.bucket().wrapping_mul(CACHE_STRIDE);
        let slot = usize::from(first_slot.wrapping_add(b.bucket()));
        if self.cache[slot].leaves != [a, b] {
            self.displace(slot, [a, b]);
        }
        let sum = &mut self.cache[slot];
        sum.area += u64::from(side) * u64::from(side);
        if let Some(weights) = self.weights {
            let [x, y] = at;
            let area = weights.area(Rect::new(x, y, side, side));
            sum.weighted_area = sum.weighted_area.wrapping_add(area);
        }
    }

    /// Moves a slot's sum to the table, and gives the slot to other `leaves`.
    #[inline]
    fn displace(&mut self, slot: usize, leaves: [NodeId; 2]) {
        let blank = Sum {
            leaves,
            ..Sum::default()
        };
        let sum = std::mem::replace(&mut self.cache[slot], blank);
        if sum.area > 0 {
            let [a, b] = sum.leaves;
            let values = [self.a.value_of(a), self.b.value_of(b)];
            add_pair(self.sizes, values, [sum.area, sum.weighted_area]);
        }
    }
}
