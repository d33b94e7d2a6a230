use std::io::Write;

use quadtree_core::Result;
use rayon::prelude::*;

/// The texts of this many tasks are held at a time.
const TASKS_HELD: usize = 64;

/// Formats `items` in parallel, `per_task` at a time, and writes the texts in order.
pub(crate) fn write_in_order<T: Sync>(
    file: &mut dyn Write,
    items: &[T],
    per_task: usize,
    format: &(dyn Fn(&[T]) -> Vec<u8> + Sync),
) -> Result<()> {
    for items in items.chunks(TASKS_HELD * per_task) {
        let texts: Vec<_> = items.par_chunks(per_task).map(format).collect();
        for text in texts {
            file.write_all(&text)?;
        }
    }
    Ok(())
}
