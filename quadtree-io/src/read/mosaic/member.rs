//! One file of a mosaic.

use std::path::{Path, PathBuf};

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Extent, Offset, Quadtree, Rect, Result, Tiles};
use quadtree_ops::{Frame, window};

use crate::error::in_file;
use crate::files::input::Input;
use crate::formats::opened::Opened;
use crate::pixels::canvas::Canvas;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::{Classify, Sample};
use crate::read::detect;
use crate::read::options::ReadOptions;

pub(super) fn open_file(path: &Path, options: &ReadOptions) -> Result<Opened> {
    Input::open(path)
        .and_then(|input| detect::open(&input, options))
        .map_err(in_file(path))
}

pub(super) struct Member {
    path: PathBuf,
    /// Of these, the band, `no_alpha` and the nodata value count.
    options: ReadOptions,
    /// Where its top left pixel is in the mosaic.
    origin: Offset,
    /// The pixels of the mosaic that it may fill.
    pub(super) rect: Rect,
    decoder: Option<Box<dyn Decoder>>,
    /// Its strip that was read last, which the mosaic's next strip lies over too.
    latest: Option<(Strip, Vec<Quadtree<Class>>)>,
}

impl Member {
    /// Nothing if the `shown` part of it misses a mosaic of `extent`.
    pub(super) fn new(
        path: PathBuf,
        options: ReadOptions,
        origin: Offset,
        shown: Frame,
        extent: Extent,
    ) -> Option<Self> {
        let rect = extent.overlap(shown.extent, shown.origin)?;
        Some(Self {
            path,
            options,
            origin,
            rect,
            decoder: None,
            latest: None,
        })
    }

    /// Its tiles in a strip of a mosaic of `extent`.
    pub(super) fn read(
        &mut self,
        strip: Strip,
        extent: Extent,
        classify: Classify<'_>,
    ) -> Result<Vec<Quadtree<Class>>> {
        let decoder = opened(&mut self.decoder, &self.path, &self.options)?;
        let own = decoder.extent();
        let nodata = self.options.nodata;
        let source = Classified {
            decoder,
            classify: &|sample: Sample| classify(sample.unless(nodata)),
            latest: &mut self.latest,
        };
        let tiles = window(source, Frame::new(-self.origin, extent)).read(strip);
        let mut tiles = tiles.map_err(in_file(&self.path))?;
        if extent.overlap(own, self.origin) != Some(self.rect) {
            for (rect, tile) in strip.rects().zip(&mut tiles) {
                keep_only(tile, rect, self.rect);
            }
        }
        Ok(tiles)
    }

    /// Draws a part of the mosaic that it may fill.
    pub(super) fn draw(&mut self, part: Rect, canvas: &mut Canvas<'_>) -> Result<()> {
        let decoder = opened(&mut self.decoder, &self.path, &self.options)?;
        let corner = Frame::from(part).origin + -self.origin;
        let Some(own) = decoder.extent().overlap(part.extent(), corner) else {
            return Ok(());
        };
        let drawn = decoder.draw(own, &mut canvas.inner(self.origin, self.options.nodata));
        drawn.map_err(in_file(&self.path))
    }

    pub(super) fn close(&mut self) {
        self.decoder = None;
    }

    /// Closes it, and drops its tiles too.
    pub(super) fn forget(&mut self) {
        self.close();
        self.latest = None;
    }
}

fn opened<'a>(
    decoder: &'a mut Option<Box<dyn Decoder>>,
    path: &Path,
    options: &ReadOptions,
) -> Result<&'a mut dyn Decoder> {
    let decoder = match decoder {
        Some(decoder) => decoder,
        closed => closed.insert(open_file(path, options)?.decoder),
    };
    Ok(&mut **decoder)
}

/// Empties what lies outside `kept` of the tile at `rect`.
fn keep_only(tile: &mut Quadtree<Class>, rect: Rect, kept: Rect) {
    let left = kept.x.saturating_sub(rect.x);
    let top = kept.y.saturating_sub(rect.y);
    let right = kept.right() - rect.x;
    let bottom = kept.bottom() - rect.y;
    let Rect { width, height, .. } = rect;
    let margins = [
        Rect::new(0, 0, left, height),
        Rect::new(0, 0, width, top),
        Rect::new(right, 0, width, height),
        Rect::new(0, bottom, width, height),
    ];
    for margin in margins {
        tile.paint(margin, Class::EMPTY);
    }
}

/// A decoder as a stream of tiles, for as long as one way to classify lasts.
struct Classified<'a> {
    decoder: &'a mut dyn Decoder,
    classify: Classify<'a>,
    latest: &'a mut Option<(Strip, Vec<Quadtree<Class>>)>,
}

impl Tiles for Classified<'_> {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.decoder.extent()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        if let Some((_, tiles)) = self.latest.as_ref().filter(|(latest, _)| *latest == strip) {
            return Ok(tiles.clone());
        }
        let tiles = self.decoder.read(strip, self.classify)?;
        *self.latest = Some((strip, tiles.clone()));
        Ok(tiles)
    }
}
