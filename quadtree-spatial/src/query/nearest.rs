use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Metric;
use super::sealed::Nodes;
use crate::Entry;

/// Room for a usual search, so that it allocates once and a huge `count` reserves nothing much.
const USUAL_KEPT: usize = 64;
const USUAL_PENDING: usize = 48;

/// Goes down to the nearest cell first, and skips any that is no nearer than the worst point kept.
pub(super) fn nearest<'a, T: 'a, N: Nodes<T> + ?Sized, M: Metric>(
    tree: &'a N,
    metric: &M,
    count: usize,
) -> impl Iterator<Item = Entry<'a, T>> + use<'a, T, N, M> {
    // The nearest points so far, with the worst on top.
    let mut kept = BinaryHeap::with_capacity(count.min(USUAL_KEPT));
    // The rank to beat, which is that of the worst once `count` are kept.
    let mut limit = f64::INFINITY;
    let mut pending = Vec::with_capacity(USUAL_PENDING);
    if count > 0
        && let Some(item) = tree.root()
    {
        pending.push(Ranked { rank: 0.0, item });
    }
    while let Some(Ranked { rank, item: node }) = pending.pop() {
        if rank >= limit {
            continue;
        }
        for item in tree.entries(node) {
            let rank = metric.rank(item.position);
            if rank < limit {
                if kept.len() < count {
                    kept.push(Ranked { rank, item });
                } else if let Some(mut worst) = kept.peek_mut() {
                    *worst = Ranked { rank, item };
                }
                if kept.len() == count
                    && let Some(worst) = kept.peek()
                {
                    limit = worst.rank;
                }
            }
        }

        let first_child = pending.len();
        tree.for_each_child(node, |item| {
            let rank = metric.least_rank(&tree.bounds(item));
            pending.push(Ranked { rank, item });
        });
        // Only the nearest child is brought to the top, and the others stay unsorted.
        let children = first_child..pending.len();
        if let Some(nearest) = children.min_by(|&a, &b| pending[a].cmp(&pending[b])) {
            let top = pending.len() - 1;
            pending.swap(nearest, top);
        }
    }
    kept.into_sorted_vec().into_iter().map(|ranked| ranked.item)
}

/// A point or a node, ordered by its rank alone.
struct Ranked<T> {
    rank: f64,
    item: T,
}

impl<T> Ord for Ranked<T> {
    /// Ranks are never negative, so their bits order as they do.
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.to_bits().cmp(&other.rank.to_bits())
    }
}

impl<T> PartialOrd for Ranked<T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Ranked<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Ranked<T> {}
