use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Metric;
use super::sealed::Nodes;
use crate::Entry;

/// Goes down to the nearest cell first, and leaves out any that is no nearer than the worst point kept.
pub(super) fn nearest<'a, T: 'a, N: Nodes<T> + ?Sized, M: Metric>(
    tree: &'a N,
    metric: &M,
    count: usize,
) -> impl Iterator<Item = Entry<'a, T>> + use<'a, T, N, M> {
    let (mut kept, mut limit) = (BinaryHeap::with_capacity(count.min(64)), f64::INFINITY);
    let mut pending = Vec::with_capacity(48);
    pending.extend(
        tree.root()
            .filter(|_| count > 0)
            .map(|item| Ranked { rank: 0.0, item }),
    );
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
                limit = kept
                    .peek()
                    .filter(|_| kept.len() == count)
                    .map_or(limit, |worst| worst.rank);
            }
        }
        let first = pending.len();
        tree.for_each_child(node, |item| {
            pending.push(Ranked {
                rank: metric.least_rank(&tree.bounds(item)),
                item,
            })
        });
        if let Some(nearest) = (first..pending.len()).min_by(|&a, &b| pending[a].cmp(&pending[b])) {
            let last = pending.len() - 1;
            pending.swap(nearest, last);
        }
    }
    kept.into_sorted_vec().into_iter().map(|ranked| ranked.item)
}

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
