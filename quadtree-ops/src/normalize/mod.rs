//! Ang and Samet, "A Fast Quadtree Normalization Algorithm" (1994).
//!
//! How many leaves a map has depends on where it lies on the grid of blocks. The lowest bit of a
//! shift decides which pixels merge, the next bit which blocks of 2 x 2 do, and so on. So the
//! shifts form a tree with four moves at each level, which `search` explores. A move translates an
//! array by 0 or 1 cell each way and merges it, which `grid` does.

mod grid;
mod search;

use foldhash::HashMap;
use quadtree_core::{Error, Extent, Offset, Progress, Quadtree, Rect, Result, Value};

use self::grid::{Cell, Grid};
pub use self::search::Method;
use crate::{Frame, bounds};

const MEGABYTE: u64 = 1 << 20;

/// The shift that gives a map the fewest leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Normalization {
    /// Where the top left of the non-empty pixels goes. Ties go to the smallest `dx`, then `dy`.
    pub offset: Offset,
    /// The leaves of the shifted map.
    pub leaves: u64,
    /// How many times an array was translated and merged.
    pub translations: u64,
    /// The [`window`](crate::window()) of the original that is the shifted map.
    pub frame: Frame,
}

/// Finds the shift of a map's non-empty pixels that gives the fewest leaves.
///
/// An empty map stays as it is. For a side s it takes O(s^2 log s) time, or O(s^2) for
/// [`Method::Greedy`], and about 2.3 bytes a pixel for up to 254 classes.
///
/// ```
/// use quadtree_core::{Offset, Progress, Quadtree};
/// use quadtree_ops::{Method, normalize};
///
/// let square = Quadtree::from_fn(8, 8, |x, y| (1..5).contains(&x) && (3..7).contains(&y));
/// let best = normalize(&square, Method::Pruned, u64::MAX, &Progress::default())?;
/// assert_eq!((best.offset, best.leaves), (Offset::ZERO, 1));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
///
/// # Errors
/// Fails at once if it would need more than `memory_limit` bytes. Fails too if `progress` is
/// cancelled, or the shifted map is larger than a map can be.
pub fn normalize<T: Value>(
    map: &Quadtree<T>,
    method: Method,
    memory_limit: u64,
    progress: &Progress,
) -> Result<Normalization> {
    let Some(crop) = bounds(map) else {
        return Ok(Normalization {
            offset: Offset::ZERO,
            leaves: 1,
            translations: 0,
            frame: map.extent().rect().into(),
        });
    };
    let mut codes: HashMap<T, u32> = HashMap::from_iter([(T::default(), 0)]);
    let coded = map.map(|value| {
        let next = codes.len() as u32;
        *codes.entry(value).or_insert(next)
    });
    // The narrowest cell that leaves its highest number free to mean gray.
    let search = match codes.len() {
        0..=0xff => search_with::<u8>,
        0x100..=0xffff => search_with::<u16>,
        _ => search_with::<u32>,
    };
    let found = search(&coded, crop, method, memory_limit, progress)?;
    let best = found.best;
    let offset = Offset::new(best.dx.into(), best.dy.into());
    let width = u64::from(best.dx) + u64::from(crop.width);
    let height = u64::from(best.dy) + u64::from(crop.height);
    let frame = Frame::new(crop.origin() + -offset, Extent::try_new(width, height)?);
    Ok(Normalization {
        offset,
        leaves: 3 * best.gray + 1,
        translations: found.translations,
        frame,
    })
}

fn search_with<C: Cell>(
    map: &Quadtree<u32>,
    crop: Rect,
    method: Method,
    memory_limit: u64,
    progress: &Progress,
) -> Result<search::Found> {
    // The pixels with a rim, and four arrays at each level above, each a quarter the size of the
    // one below. That makes 1 + 4/3 cells for each pixel.
    let pixels = (u64::from(crop.width) + 4) * (u64::from(crop.height) + 4);
    let needed = (pixels / 3).saturating_mul(7 * size_of::<C>() as u64);
    if needed > memory_limit {
        let needed = needed / MEGABYTE;
        let limit = memory_limit / MEGABYTE;
        return Err(Error::TooLarge(format!(
            "normalizing {} pixels needs {needed} MB, and {limit} MB are free",
            crop.extent()
        )));
    }
    search::search(&Grid::<C>::of(map, crop), crop.extent(), method, progress)
}
