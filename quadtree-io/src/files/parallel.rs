use std::ops::Range;

use quadtree_core::{Result, parallel};

/// The texts of this many tasks are formatted together, while those before them are written.
const TASKS_HELD: usize = 8;

/// Formats `count` items in parallel, `per_task` at a time, and hands `write` the texts in order.
pub(crate) fn format_in_order<T: Send>(
    count: usize,
    per_task: usize,
    format: &(dyn Fn(Range<usize>) -> T + Sync),
    write: &mut (dyn FnMut(T) -> Result<()> + Send),
) -> Result<()> {
    let format_from = |&start: &usize| format(start..count.min(start + per_task));
    let mut write = |texts: Vec<T>| texts.into_iter().try_for_each(&mut *write);
    let starts = Vec::from_iter((0..count).step_by(per_task));
    let mut ready = Vec::new();
    for starts in starts.chunks(TASKS_HELD.max(4 * rayon::current_num_threads())) {
        let format_all = || parallel::map(starts, format_from);
        let (written, texts) = parallel::join(|| write(ready), format_all);
        written?;
        ready = texts;
    }
    write(ready)
}
