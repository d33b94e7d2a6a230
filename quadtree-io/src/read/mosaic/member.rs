//! One file of a mosaic.

use std::path::PathBuf;
use std::sync::Arc;

use quadtree_core::tiles::{Strip, TILE_LEVEL, from_fn};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result, Tiles};
use quadtree_ops::{Frame, window};

use super::placing::Placing;
use crate::error::{CHANGED, in_file, refuse};
use crate::files::input::Input;
use crate::formats::opened::Opened;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::Sample;
use crate::warning::FileWarning;

/// What a file's sample is in the mosaic. Where it is nothing, what lies below shows.
///
/// It is also given the number that the file has for missing, if that is known.
#[derive(Clone)]
pub(super) struct Treatment(pub(super) Arc<Treat>);

type Treat = dyn Fn(Sample, Option<f64>) -> Option<Sample> + Send + Sync;

impl Treatment {
    /// What lies below shows wherever it has no data.
    pub(super) fn of_tile(nodata: Option<f64>) -> Self {
        Self(Arc::new(move |sample, _| {
            Some(sample.unless(nodata)).filter(|&own| own != Sample::Missing)
        }))
    }
}

/// Reads the header of a member.
pub(super) type Open = Box<dyn Fn(&mut Input) -> Result<Opened> + Send>;

pub(super) struct Member {
    pub(super) path: PathBuf,
    open: Open,
    treatment: Treatment,
    placing: Placing,
    /// That of the mosaic.
    extent: Extent,
    /// The pixels of the mosaic that it may fill.
    pub(super) rect: Rect,
    decoder: Option<Box<dyn Decoder>>,
    /// These are known once it has been opened.
    nodata: Option<f64>,
    version: Option<String>,
    pub(super) warnings: Vec<FileWarning>,
    /// Its strip that was read last, which the mosaic's next strip lies over too.
    latest: Option<(Strip, Vec<Quadtree<Class>>)>,
}

impl Member {
    /// Nothing if it misses a mosaic of `extent`.
    pub(super) fn new(
        path: PathBuf,
        open: Open,
        treatment: Treatment,
        placing: Placing,
        extent: Extent,
    ) -> Option<Self> {
        let rect = extent.overlap(placing.shown.extent, placing.shown.origin)?;
        Some(Self {
            path,
            open,
            treatment,
            placing,
            extent,
            rect,
            decoder: None,
            nodata: None,
            version: None,
            warnings: Vec::new(),
            latest: None,
        })
    }

    /// Its tiles in a strip of the mosaic. They are empty outside its part of that.
    pub(super) fn read(
        &mut self,
        strip: Strip,
        classify: &(dyn Fn(Option<Sample>) -> Class + Sync),
    ) -> Result<Vec<Quadtree<Class>>> {
        let mut decoder = self.take_decoder()?;
        let (own, extent, origin) = (decoder.extent(), self.extent, self.placing.origin());
        let classify = |sample| classify(self.treatment.0(sample, self.nodata));
        let source = from_fn(own, TILE_LEVEL, |strip| match &self.latest {
            Some((latest, tiles)) if *latest == strip => Ok(tiles.clone()),
            _ => Ok(self
                .latest
                .insert((strip, decoder.read(strip, &classify)?))
                .1
                .clone()),
        });
        let tiles = window(source, Frame::new(-origin, extent)).read(strip);
        let mut tiles = tiles.map_err(in_file(&self.path))?;
        if extent.overlap(own, origin) != Some(self.rect) {
            for (rect, tile) in strip.rects().zip(&mut tiles) {
                keep_only(tile, rect, self.rect);
            }
        }
        self.decoder = Some(decoder);
        Ok(tiles)
    }

    /// Lays its numbers over `numbers`, which are those of a `part` of the mosaic.
    pub(super) fn draw(&mut self, part: Rect, numbers: &mut [f64]) -> Result<()> {
        let mut decoder = self.take_decoder()?;
        let (shown, origin) = (self.rect.intersection(part), self.placing.origin());
        let own = shown.and_then(|shown| {
            decoder
                .extent()
                .overlap(shown.extent(), shown.origin() + -origin)
        });
        if let Some(own) = own {
            let corner = own.origin() + origin + -part.origin();
            let rows = numbers
                .chunks_mut(part.width as usize)
                .skip(corner.dy as usize);
            let drawn = decoder.numbers(own).map_err(in_file(&self.path))?;
            for (row, drawn) in rows.zip(drawn.chunks(own.width as usize)) {
                for (number, &above) in row[corner.dx as usize..].iter_mut().zip(drawn) {
                    if let Some(sample) = self.treatment.0(Sample::of(above), self.nodata) {
                        *number = sample.level().unwrap_or(f64::NAN);
                    }
                }
            }
        }
        self.decoder = Some(decoder);
        Ok(())
    }

    fn take_decoder(&mut self) -> Result<Box<dyn Decoder>> {
        if let Some(decoder) = self.decoder.take() {
            return Ok(decoder);
        }
        let mut open = || {
            let mut input = Input::open(&self.path)?;
            if let Some(version) = input.version()
                && self.version.get_or_insert_with(|| version.into()) != version
            {
                refuse!("{CHANGED}");
            }
            let opened = (self.open)(&mut input)?;
            Ok(Opened {
                decoder: self.placing.aligned(opened.decoder, self.extent)?,
                ..opened
            })
        };
        let opened = open().map_err(in_file(&self.path))?;
        self.nodata = opened.metadata.nodata.map(|nodata| nodata as f64);
        self.warnings = opened.warnings;
        self.warnings
            .extend(opened.is_lossy.then_some(FileWarning::Lossy));
        Ok(opened.decoder)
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
