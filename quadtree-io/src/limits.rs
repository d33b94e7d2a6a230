//! What is too large to be a real file. `docs/formats.md` lists these.

use quadtree_core::tiles::TILE_LEVEL;
use quadtree_core::{Error, Extent, Result};

/// About twice the width of the global 10 m grid.
const MAX_SIDE: u64 = 1 << 23;
const MAX_PIXELS: u64 = 1 << 44;
/// One TIFF tile, decoded.
pub(crate) const MAX_TILE_BYTES: u64 = 1 << 29;
/// What any file may make us hold, however small it is.
const FREE_BYTES: u64 = 32 << 20;

/// The extent of a map in a file, if it is within the limits.
pub(crate) fn extent(width: u64, height: u64) -> Result<Extent> {
    if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
        let limits = format!(
            "{MAX_SIDE} pixels a side and 2^{} in all",
            MAX_PIXELS.ilog2()
        );
        return Err(Error::TooLarge(format!(
            "a map of {width} x {height} is over the limits of {limits}"
        )));
    }
    Extent::try_new(width, height)
}

/// Refuses a file of `length` bytes that would make us hold `held` bytes at once, if no compression explains that.
pub(crate) fn plausible(extent: Extent, held: u64, length: u64) -> Result<()> {
    let too_many_pixels = extent.area() > length.saturating_mul(1 << 18).max(1 << 28);
    if too_many_pixels || held > length.saturating_mul(1 << 14).max(FREE_BYTES) {
        return Err(Error::TooLarge(format!(
            "a file of {length} bytes cannot hold the {extent} pixels that it claims"
        )));
    }
    if held > 4 * FREE_BYTES && held > free_memory() {
        return Err(Error::TooLarge(format!(
            "reading {extent} pixels needs {} MB, more than is free",
            held >> 20
        )));
    }
    Ok(())
}

/// Refuses a tree of so many leaves if it would not fit in memory. `free` is asked only about a tree of some size.
pub(crate) fn require_tree(leaves: u64, free: &std::sync::LazyLock<u64>) -> Result<()> {
    const BYTES_PER_LEAF: u64 = 6;
    match leaves.saturating_mul(BYTES_PER_LEAF) {
        needed if needed < 1 << 20 || needed <= **free => Ok(()),
        needed => Err(Error::TooLarge(format!(
            "this needs the whole tree in memory, about {} MB, and {} MB are free: take a window of the map first",
            needed >> 20,
            **free >> 20
        ))),
    }
}

/// The bytes of one strip of tiles as pixels.
pub(crate) fn strip_bytes(extent: Extent, pixel_bytes: usize) -> u64 {
    u64::from(extent.width()) * u64::from(extent.height().min(1 << TILE_LEVEL)) * pixel_bytes as u64
}

/// The bytes of memory that are free now, or `QUADTREE_MEMORY_MB` megabytes if that variable is set.
pub fn free_memory() -> u64 {
    if let Some(megabytes) = std::env::var("QUADTREE_MEMORY_MB")
        .ok()
        .and_then(|text| text.parse::<u64>().ok())
    {
        return megabytes.saturating_mul(1 << 20);
    }
    let Ok(mut system) = sysinfo::System::new() else {
        return u64::MAX;
    };
    system.refresh_memory();
    let allowed = system.cgroup_limits().map_or(u64::MAX, |group| {
        group.total_memory.saturating_sub(group.rss)
    });
    // Zero means that the system would not say.
    Some(system.available_memory().min(allowed))
        .filter(|&bytes| bytes > 0)
        .unwrap_or(u64::MAX)
}
