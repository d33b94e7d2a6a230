use rayon::prelude::*;

use super::{Strip, Tiles};
use crate::{Quadtree, Rect, Result};

/// Runs `work` on every tile of `level` in parallel, and hands `finish` each strip's results in order.
///
/// While one strip is worked on, the next is read and the one before is finished, so three are in memory at most.
///
/// ```
/// use quadtree_core::{Quadtree, tiles};
///
/// let map = Quadtree::from_fn(600, 600, |x, y| x == y);
/// let mut area = 0;
/// tiles::process(
///     &map,
///     tiles::TILE_LEVEL,
///     |_, tile| tile.leaves().filter(|leaf| leaf.value).count(),
///     |_, counts| Ok(area += counts.iter().sum::<usize>()),
/// )?;
/// assert_eq!(area, 600);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn process<S: Tiles, R: Send>(
    mut source: S,
    level: u8,
    work: impl Fn(Rect, Quadtree<S::Value>) -> R + Send + Sync,
    mut finish: impl FnMut(Strip, Vec<R>) -> Result<()> + Send,
) -> Result<()> {
    let mut strips = Strip::all(source.extent(), level);
    let work_on = |(strip, tiles): (Strip, Vec<Quadtree<S::Value>>)| {
        // A few busy tiles can be most of a strip's work, so tasks are small.
        let task = (tiles.len() / 32).clamp(1, 4);
        (
            strip,
            strip
                .par_rects()
                .zip_eq(tiles)
                .with_max_len(task)
                .map(|(rect, tile)| work(rect, tile))
                .collect(),
        )
    };
    // The scope keeps the loop on one of rayon's threads, which saves waking one for every strip.
    rayon::scope(|_| {
        let (mut read, mut worked) = (None, None);
        loop {
            let (next, (finished, results)) = rayon::join(
                || {
                    strips
                        .next()
                        .map(|strip| source.read(strip).map(|tiles| (strip, tiles)))
                },
                || {
                    rayon::join(
                        || worked.map(|(strip, results)| finish(strip, results)),
                        || read.map(work_on),
                    )
                },
            );
            finished.transpose()?;
            (read, worked) = (next.transpose()?, results);
            if read.is_none() && worked.is_none() {
                return Ok(());
            }
        }
    })
}
