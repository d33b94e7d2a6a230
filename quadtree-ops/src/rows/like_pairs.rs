use std::hint::select_unpredictable;

use super::{Rows, merge};

/// The pairs of pixels of one slot that touch from one row to the next, by their direction.
#[derive(Clone, Copy, Default)]
pub(crate) struct LikePairs {
    pub(crate) falling: u64,
    pub(crate) upright: u64,
    pub(crate) rising: u64,
}

impl LikePairs {
    /// Adds those of a strip to each slot.
    pub(crate) fn add(rows: &Rows, slots: &mut [Self]) {
        for (_, above, row) in rows.pairs() {
            merge(above, row, |upper, lower| {
                let next = row[(lower + 1).min(row.len() - 1)];
                let [upper, lower] = [above[upper], row[lower]];
                // Where both end together, the merge passes by the corner with the next run.
                let meets_next = (next.slot == upper.slot)
                    & (next.start == upper.end)
                    & (lower.end == upper.end);
                let like =
                    |count| u64::from(select_unpredictable(upper.slot == lower.slot, count, 0));
                let pairs = &mut slots[upper.slot as usize];
                pairs.falling += like(upper.overlap(1, lower)) + u64::from(meets_next);
                pairs.upright += like(upper.overlap(0, lower));
                pairs.rising += like(lower.overlap(1, upper));
            });
        }
    }
}
