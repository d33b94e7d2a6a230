use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use crate::tiles::Strip;
use crate::{Error, Extent, Quadtree, Result, Rows, Tiles};

/// How far some work has come, and a way to stop it. Clones share their state.
///
/// Work on a stream needs no argument for this: wrap the stream with [`Progress::watch`].
///
/// ```
/// use quadtree_core::{Error, Progress, Quadtree};
///
/// let map = Quadtree::from_fn(8, 8, |x, y| x > y);
/// let progress = Progress::default();
/// progress.cancel();
/// assert!(matches!(Quadtree::from_tiles(progress.watch(&map)), Err(Error::Cancelled)));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Progress {
    state: Arc<State>,
    /// The shares of the whole work that come before and after the part that this reports on.
    margins: [f32; 2],
}

#[derive(Debug, Default)]
struct State {
    fraction_bits: AtomicU32,
    cancelled: AtomicBool,
}

impl Progress {
    /// The share done, from 0 to 1. Work that takes several passes starts again from 0 for each.
    pub fn fraction(&self) -> f32 {
        f32::from_bits(self.state.fraction_bits.load(Relaxed))
    }

    /// Makes the work stop with [`Error::Cancelled`] at its next report.
    pub fn cancel(&self) {
        self.state.cancelled.store(true, Relaxed);
    }

    /// Asks whether the work may go on.
    ///
    /// # Errors
    /// Fails with [`Error::Cancelled`] once the work is cancelled.
    pub fn check(&self) -> Result<()> {
        if self.state.cancelled.load(Relaxed) {
            Err(Error::Cancelled)
        } else {
            Ok(())
        }
    }

    /// Records that `done` of `total` steps are behind.
    ///
    /// # Errors
    /// Fails with [`Error::Cancelled`] once the work is cancelled.
    pub fn report(&self, done: u64, total: u64) -> Result<()> {
        let fraction = self.at(done, total);
        self.state.fraction_bits.store(fraction.to_bits(), Relaxed);
        self.check()
    }

    /// The progress of one of so many equal parts of the work, counted from 0.
    #[must_use]
    pub fn part(&self, index: u64, count: u64) -> Self {
        Self {
            state: self.state.clone(),
            margins: [self.at(index, count), 1.0 - self.at(index + 1, count)],
        }
    }

    fn at(&self, done: u64, total: u64) -> f32 {
        let [before, after] = self.margins;
        before + (1.0 - before - after) * (done as f32 / total.max(1) as f32).min(1.0)
    }

    /// Wraps a stream of [`Tiles`] or [`Rows`] so that it reports here as it is read.
    pub fn watch<S>(&self, source: S) -> Watched<S> {
        Watched {
            source,
            progress: self.clone(),
            pixels_read: 0,
        }
    }
}

/// A stream that reports to a [`Progress`], made by [`Progress::watch`].
#[derive(Debug)]
pub struct Watched<S> {
    source: S,
    progress: Progress,
    pixels_read: u64,
}

impl<S: Tiles> Tiles for Watched<S> {
    type Value = S::Value;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn tile_level(&self) -> u8 {
        self.source.tile_level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<S::Value>>> {
        let rows_read = strip.rect().y;
        let height = self.source.extent().height();
        self.progress.report(rows_read.into(), height.into())?;
        self.source.read(strip)
    }
}

impl<S: Rows> Rows for Watched<S> {
    type Value = S::Value;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn read_rows(&mut self, pixels: &mut [S::Value]) -> Result<()> {
        let area = self.source.extent().area();
        self.progress.report(self.pixels_read, area)?;
        self.pixels_read += pixels.len() as u64;
        self.source.read_rows(pixels)
    }
}
