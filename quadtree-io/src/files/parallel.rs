use std::io::Write;
use std::ops::Range;

use quadtree_core::Result;
use rayon::prelude::*;

/// The texts of this many tasks are held at a time.
const TASKS_HELD: usize = 64;

/// Formats so many items in parallel, `per_task` at a time, and writes the texts in order.
pub(crate) fn write_in_order(
    file: &mut dyn Write,
    count: usize,
    per_task: usize,
    format: &(dyn Fn(Range<usize>) -> Vec<u8> + Sync),
) -> Result<()> {
    let starts = Vec::from_iter((0..count).step_by(per_task));
    for starts in starts.chunks(TASKS_HELD) {
        let format_from = |&start: &usize| format(start..count.min(start + per_task));
        let texts: Vec<_> = starts.par_iter().map(format_from).collect();
        for text in texts {
            file.write_all(&text)?;
        }
    }
    Ok(())
}
