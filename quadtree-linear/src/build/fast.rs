use quadtree_core::{Leaf, Result, Rows, Value};

use super::active::ActiveNodes;
use super::{Step, Work, require_blank};
use crate::LeafList;

/// `FAST_BUILD`: fills `list`, which must be empty and of the same extent, with at most one insert
/// for each leaf.
///
/// A pixel that differs from the smallest active node over it inserts the largest block that it is
/// the first pixel of, so nothing ever merges. `observe` hears of each step. Pass `|_| {}` and the
/// reporting compiles away.
///
/// # Errors
/// Fails if `list` is not empty or has another extent, or if reading a row or changing the list
/// fails.
pub fn fast_build<L: LeafList>(
    rows: impl Rows<Value = L::Value>,
    list: &mut L,
    mut observe: impl FnMut(Step<L::Value>),
) -> Result<Work> {
    let extent = rows.extent();
    let root = extent.root();
    require_blank(list, extent)?;
    let mut active = ActiveNodes::new(extent);
    let mut work = Work::default();
    rows.for_each_row(|y, row| {
        let mut x = 0;
        loop {
            let is_first = x | y == 0;
            if x % 2 == 0 && !is_first {
                let quiet = x..active.quiet_until(row, x, y);
                x = quiet.end;
                for x in quiet {
                    observe(Step::Scan { x, y });
                }
            }
            let Some(&value) = row.get(x as usize) else {
                return Ok(());
            };
            observe(Step::Scan { x, y });
            if value != active.value_at(x) || is_first {
                // The printed procedure lets colour spill into the padding. Here only an empty root
                // reaches it.
                let block = if is_first && value.is_empty() {
                    root
                } else {
                    extent.largest_block_at(x, y)
                };
                let leaf = Leaf { block, value };
                observe(Step::Insert(leaf));
                work.insert(list, leaf)?;
                if is_first && root.level() > 0 {
                    observe(Step::Activate(root));
                }
                if block.level() > 0 {
                    active.add(leaf);
                    if block != root {
                        observe(Step::Activate(block));
                    }
                }
                work.peak_active = work.peak_active.max(active.count());
            }
            // Only a pixel at an odd column of an odd row can be the last of a larger block.
            if x & y & 1 == 1 {
                active.retire_ending_at(x, y, |block| observe(Step::Retire(block)));
            }
            x += 1;
        }
    })?;
    if root.level() > 0 {
        observe(Step::Retire(root));
    }
    Ok(work)
}
