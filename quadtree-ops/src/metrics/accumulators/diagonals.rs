use crate::rows::{Rows, for_each_touch};

/// Adds to each slot the pairs of its pixels that meet at a corner.
pub(in crate::metrics) fn add_diagonals(rows: &Rows, counts: &mut [u64]) {
    for (_, above, row) in rows.pairs() {
        for_each_touch(above, row, 1, |upper, lower| {
            let [upper, lower] = [above[upper], row[lower]];
            if upper.slot != lower.slot {
                return;
            }
            // What they overlap by, once one of them has been moved a pixel to the right.
            for [moved, still] in [[upper, lower], [lower, upper]] {
                let start = (moved.start + 1).max(still.start);
                let end = (moved.end + 1).min(still.end);
                counts[upper.slot as usize] += u64::from(end.saturating_sub(start));
            }
        });
    }
}
