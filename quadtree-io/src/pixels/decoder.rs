use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Progress, Quadtree, Rect, Result};

use super::canvas::Canvas;
use super::sample::{Classify, Sample};
use crate::warning::FileWarning;

const TILES_AT_ONCE: u32 = 256;

/// A format's pixels, a strip at a time.
pub(crate) trait Decoder: Send {
    fn extent(&self) -> Extent;

    /// As [`Tiles::tile_level`](quadtree_core::Tiles::tile_level).
    fn tile_level(&self) -> u8 {
        TILE_LEVEL
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>>;

    /// Draws the numbers of a part of it, with no classes and no tree.
    fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()>;

    /// Drops any tiles that were built ahead, as the next read will classify differently.
    fn forget(&mut self) {}

    /// What has shown only as pixels were read.
    fn warnings(&self) -> Vec<FileWarning> {
        Vec::new()
    }

    /// The numbers of a part of it row by row, with NaN where one is missing.
    fn numbers(&mut self, part: Rect) -> Result<Vec<f64>> {
        let mut numbers = vec![f64::NAN; part.area() as usize];
        self.draw(
            part,
            &mut Canvas::new(&mut numbers, part.width, -part.origin()),
        )?;
        Ok(numbers)
    }
}

/// Whether any sample passes a test. It stops at the first part of a strip that has one.
pub(crate) fn any_sample(
    decoder: &mut dyn Decoder,
    passes: impl Fn(Sample) -> bool + Sync,
    progress: &Progress,
) -> Result<bool> {
    let extent = decoder.extent();
    let found = AtomicBool::new(false);
    let look = |sample| {
        if passes(sample) {
            found.store(true, Relaxed);
        }
        Class::EMPTY
    };
    let level = decoder.tile_level();
    let side = 1 << level;
    // A strip of a continent is too much to read for what its first tiles may show.
    let width = TILES_AT_ONCE.saturating_mul(side);
    let pieces = Strip::all(extent, level).flat_map(|strip| {
        let lefts = (0..extent.width()).step_by(width as usize);
        lefts.flat_map(move |x| {
            Strip::covering(
                extent,
                level,
                Rect {
                    x,
                    width: width.min(extent.width() - x),
                    ..strip.rect()
                },
            )
        })
    });
    for piece in pieces {
        progress.report(piece.rect().y.into(), extent.height().into())?;
        decoder.read(piece, &look)?;
        if found.load(Relaxed) {
            break;
        }
    }
    decoder.forget();
    Ok(found.into_inner())
}
