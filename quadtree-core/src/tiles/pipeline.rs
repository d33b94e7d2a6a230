use std::collections::VecDeque;

use super::{Strip, Tiles};
use crate::{Quadtree, Rect, Result, Value, parallel};

/// Some tiles of a strip, each with its place.
struct Piece<T> {
    strip: Strip,
    tiles: Vec<(Rect, Quadtree<T>)>,
}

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
pub fn process<S: Tiles, R: Send>(
    source: S,
    level: u8,
    work: impl Fn(Rect, Quadtree<S::Value>) -> R + Send + Sync,
    finish: impl FnMut(Strip, Vec<R>) -> Result<()> + Send,
) -> Result<()> {
    process_in_pieces(source, level, usize::MAX, work, finish)
}

/// As [`process`], for results that are too large to hold for a whole strip.
///
/// A strip of more than `most_tiles` is worked on in pieces, from left to right. `finish` gets the
/// same strip again with the results of each.
pub fn process_in_pieces<S: Tiles, R: Send>(
    mut source: S,
    level: u8,
    most_tiles: usize,
    work: impl Fn(Rect, Quadtree<S::Value>) -> R + Send + Sync,
    mut finish: impl FnMut(Strip, Vec<R>) -> Result<()> + Send,
) -> Result<()> {
    process_dyn(&mut source, level, most_tiles, &work, &mut finish)
}

/// Compiled once for each pair of types, and not for each source and closure.
fn process_dyn<T: Value, R: Send>(
    source: &mut dyn Tiles<Value = T>,
    level: u8,
    most_tiles: usize,
    work: &(dyn Fn(Rect, Quadtree<T>) -> R + Sync),
    finish: &mut (dyn FnMut(Strip, Vec<R>) -> Result<()> + Send),
) -> Result<()> {
    let mut strips = Strip::all(source.extent(), level);
    let mut pieces = VecDeque::new();
    let mut read_next = || -> Result<_> {
        if pieces.is_empty()
            && let Some(strip) = strips.next()
        {
            pieces = cut(strip, source.read(strip)?, most_tiles);
        }
        Ok(pieces.pop_front())
    };
    let work_on = |piece: Piece<T>| {
        let results = parallel::map(piece.tiles, |(rect, tile)| work(rect, tile));
        (piece.strip, results)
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

/// Cuts a strip into the fewest pieces, of about one length.
fn cut<T: Value>(strip: Strip, tiles: Vec<Quadtree<T>>, most_tiles: usize) -> VecDeque<Piece<T>> {
    let count = tiles.len().div_ceil(most_tiles.max(1)).max(1);
    let length = tiles.len().div_ceil(count);
    let mut placed = strip.rects().zip(tiles);
    let piece = |_| Piece {
        strip,
        tiles: placed.by_ref().take(length).collect(),
    };
    (0..count).map(piece).collect()
}
