use std::io::Write;
use std::ops::Range;

use quadtree_core::{Result, parallel};

/// The texts of this many tasks are formatted together, while those before them are written.
const TASKS_HELD: usize = 16;

/// A text in pieces, so that a long one need not be copied together.
pub(crate) type Pieces = Vec<Vec<u8>>;

/// Formats so many items in parallel, `per_task` at a time, and writes the texts in order.
pub(crate) fn write_in_order(
    file: &mut (dyn Write + Send),
    count: usize,
    per_task: usize,
    format: &(dyn Fn(Range<usize>) -> Pieces + Sync),
) -> Result<()> {
    let format_from = |&start: &usize| format(start..count.min(start + per_task));
    let mut write = |texts: Vec<Pieces>| {
        let mut pieces = texts.into_iter().flatten();
        pieces.try_for_each(|piece| file.write_all(&piece))
    };
    let starts = Vec::from_iter((0..count).step_by(per_task));
    let mut ready = Vec::new();
    for starts in starts.chunks(TASKS_HELD.max(4 * rayon::current_num_threads())) {
        let format_all = || parallel::map(starts, format_from);
        let (written, texts) = parallel::join(|| write(ready), format_all);
        written?;
        ready = texts;
    }
    Ok(write(ready)?)
}
