use quadtree_core::{Block, Leaf, Result, Rows};

use super::{Step, Work, require_blank};
use crate::LeafList;

/// `NAIVE_BUILD`: inserts every pixel into `list`, which must be empty and of the same extent.
/// O(pixels) inserts.
///
/// `observe` hears of each step. Pass `|_| {}` and the reporting compiles away.
///
/// # Errors
/// Fails if `list` is not empty or has another extent, or if reading a row or changing the list
/// fails.
pub fn naive_build<L: LeafList>(
    rows: impl Rows<Value = L::Value>,
    list: &mut L,
    mut observe: impl FnMut(Step<L::Value>),
) -> Result<Work> {
    require_blank(list, rows.extent())?;
    let mut work = Work::default();
    rows.for_each_row(|y, row| {
        for (x, &value) in (0..).zip(row) {
            let leaf = Leaf {
                block: Block::containing(x, y, 0),
                value,
            };
            observe(Step::Scan { x, y });
            observe(Step::Insert(leaf));
            work.insert(list, leaf)?;
        }
        Ok(())
    })?;
    Ok(work)
}
