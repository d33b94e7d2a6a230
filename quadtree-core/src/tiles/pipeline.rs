use super::{Strip, Tiles};
use crate::{Quadtree, Rect, Result, parallel};

/// Runs `work` on each tile of `level` in parallel, and hands `finish` the strips' results in turn.
///
/// While one strip is worked on, the next is read and the one before is finished, so three are in
/// memory at most.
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
///     |_, counts| {
///         area += counts.iter().sum::<usize>();
///         Ok(())
///     },
/// )?;
/// assert_eq!(area, 600);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
///
/// # Errors
/// The first from reading `source` or from `finish`.
pub fn process<S: Tiles, R: Send>(
    mut source: S,
    level: u8,
    work: impl Fn(Rect, Quadtree<S::Value>) -> R + Send + Sync,
    mut finish: impl FnMut(Strip, Vec<R>) -> Result<()> + Send,
) -> Result<()> {
    let mut strips = Strip::all(source.extent(), level);
    let mut read_next = || -> Result<_> {
        let Some(strip) = strips.next() else {
            return Ok(None);
        };
        Ok(Some((strip, source.read(strip)?)))
    };
    let work_on = |(strip, tiles): (Strip, Vec<Quadtree<S::Value>>)| {
        let placed = strip.rects().zip(tiles);
        (
            strip,
            parallel::map(placed, |(rect, tile)| work(rect, tile)),
        )
    };
    parallel::in_pool(|| {
        let mut read = None;
        let mut worked = None;
        loop {
            let finish_previous = || match worked {
                Some((strip, results)) => finish(strip, results),
                None => Ok(()),
            };
            let work_on_current = || read.map(work_on);
            let (next, (finished, results)) = parallel::join(&mut read_next, || {
                parallel::join(finish_previous, work_on_current)
            });
            finished?;
            read = next?;
            worked = results;
            if read.is_none() && worked.is_none() {
                return Ok(());
            }
        }
    })
}
