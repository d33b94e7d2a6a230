//! What is too large to be a real file. `docs/formats.md` lists these.

use std::sync::LazyLock;

use quadtree_core::tiles::TILE_LEVEL;
use quadtree_core::{Error, Extent, Result};

const MEGABYTE: u64 = 1 << 20;
/// About twice the width of the global 10 m grid.
const MAX_SIDE: u64 = 1 << 23;
const MAX_PIXELS: u64 = 1 << 44;
/// One TIFF tile, decoded.
pub(crate) const MAX_TILE_BYTES: u64 = 512 * MEGABYTE;

// What any file may claim and make us hold, however small it is.
const FREE_PIXELS: u64 = 1 << 28;
const FREE_BYTES: u64 = 32 * MEGABYTE;
// The same for each byte of a file.
const PIXELS_PER_BYTE: u64 = 1 << 18;
const HELD_PER_BYTE: u64 = 1 << 14;

const BYTES_PER_LEAF: u64 = 6;

/// The extent of a map in a file, if it is within the limits.
pub(crate) fn extent(width: u64, height: u64) -> Result<Extent> {
    if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
        let power = MAX_PIXELS.ilog2();
        return Err(Error::TooLarge(format!(
            "a map of {width} x {height} is over the limits of {MAX_SIDE} pixels a side and \
             2^{power} in all"
        )));
    }
    Extent::try_new(width, height)
}

/// Refuses a file of `length` bytes that would make us hold `held` bytes at once, if no compression
/// explains that.
pub(crate) fn plausible(extent: Extent, held: u64, length: u64) -> Result<()> {
    let max_pixels = length.saturating_mul(PIXELS_PER_BYTE).max(FREE_PIXELS);
    let max_held = length.saturating_mul(HELD_PER_BYTE).max(FREE_BYTES);
    if extent.area() > max_pixels || held > max_held {
        return Err(Error::TooLarge(format!(
            "a file of {length} bytes cannot hold the {extent} pixels that it claims"
        )));
    }
    if held > 4 * FREE_BYTES && held > free_memory() {
        let megabytes = held / MEGABYTE;
        return Err(Error::TooLarge(format!(
            "reading {extent} pixels needs {megabytes} MB, more than is free"
        )));
    }
    Ok(())
}

/// What a tree of so many leaves takes as nodes.
pub(crate) fn tree_bytes(leaves: u64) -> u64 {
    leaves.saturating_mul(BYTES_PER_LEAF)
}

/// Refuses a tree of so many bytes if it would not fit in memory. `free` is asked only about a
/// tree of some size.
pub(crate) fn require_tree(needed: u64, free: &LazyLock<u64>) -> Result<()> {
    if needed < MEGABYTE || needed <= **free {
        return Ok(());
    }
    Err(Error::TooLarge(format!(
        "this needs the whole tree in memory, about {} MB, and {} MB are free: take a window of \
         the map first",
        needed / MEGABYTE,
        **free / MEGABYTE
    )))
}

/// The bytes of one strip of tiles as pixels.
pub(crate) fn strip_bytes(extent: Extent, pixel_bytes: usize) -> u64 {
    let rows = extent.height().min(1 << TILE_LEVEL);
    u64::from(extent.width()) * u64::from(rows) * pixel_bytes as u64
}

/// The bytes of memory that are free now, or `QUADTREE_MEMORY_MB` megabytes if that variable is
/// set.
pub fn free_memory() -> u64 {
    if let Ok(text) = std::env::var("QUADTREE_MEMORY_MB")
        && let Ok(megabytes) = text.parse::<u64>()
    {
        return megabytes.saturating_mul(MEGABYTE);
    }
    let Ok(mut system) = sysinfo::System::new() else {
        return u64::MAX;
    };
    system.refresh_memory();
    let allowed = match system.cgroup_limits() {
        Some(group) => group.total_memory.saturating_sub(group.rss),
        None => u64::MAX,
    };
    match system.available_memory().min(allowed) {
        // The system would not say.
        0 => u64::MAX,
        bytes => bytes,
    }
}

/// Adds up what a file's features take as they are read, and refuses those that will not fit.
#[derive(Default)]
pub(crate) struct Allowance {
    taken: u64,
    free: Option<u64>,
}

impl Allowance {
    /// For one that has so many fields, and is stored in so many bytes.
    pub(crate) fn add_feature(&mut self, fields: usize, stored: usize) -> Result<()> {
        self.taken += 1000 + 100 * fields as u64 + 3 * stored as u64;
        if self.taken > FREE_BYTES && self.taken > *self.free.get_or_insert_with(free_memory) {
            return Err(Error::TooLarge(
                "its features need more memory than is free".into(),
            ));
        }
        Ok(())
    }
}
