//! A grey or colour image, to be looked at. It never becomes a tree.

use std::path::Path;

use quadtree_core::{Extent, Progress, Rect, Result};
use quadtree_ops::Image;
use serde::{Deserialize, Serialize};

use super::paint::{Picture, Viewport};
use super::ramp::Ramp;
use crate::metadata::Metadata;
use crate::read::{ImageBand, ReadOptions};

/// A larger image is held at a half of its size, or a quarter, and so on.
const MAX_PIXELS: u64 = 1 << 25;
const ROWS_AT_ONCE: u32 = 256;
/// The usual contrast is judged from about so many values.
const SAMPLE: usize = 1 << 16;
/// It leaves one value in so many black, and as many white.
const CLIPPED: usize = 500;

/// The values that are shown as black and as white.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contrast {
    /// This value is black.
    pub black: f32,
    /// This one is white.
    pub white: f32,
}

/// The first band of an image, or its first three as red, green and blue.
#[derive(derive_more::Debug)]
#[debug("Photo({extent})")]
pub struct Photo {
    extent: Extent,
    metadata: Metadata,
    /// Whether its file shows 0 as white.
    is_negative: bool,
    /// Each is half as wide as the one before.
    levels: Vec<Level>,
}

struct Level {
    /// The image's pixels to one of its own, as a power of two.
    shift: u32,
    width: usize,
    height: usize,
    /// Row by row, with NaN for no value.
    bands: Vec<Vec<f32>>,
}

impl Photo {
    /// Reads a raster of any numbers.
    pub fn open(path: impl AsRef<Path>, progress: &Progress) -> Result<Self> {
        let options = ReadOptions::default();
        let mut bands = ImageBand::each(path.as_ref(), &options, progress)?
            .take(3)
            .collect::<Result<Vec<_>>>()?;
        bands.retain(ImageBand::is_on_first_page);
        bands.truncate(if bands.len() >= 3 { 3 } else { 1 });
        let (extent, metadata) = (bands[0].extent(), bands[0].metadata().clone());
        let bands = bands.iter_mut().map(|band| band as &mut dyn Image);
        Self::of(bands, extent, &metadata, progress)
    }

    /// Reads one band of grey, or three of red, green and blue.
    pub fn of<'a>(
        bands: impl IntoIterator<Item = &'a mut dyn Image>,
        extent: Extent,
        metadata: &Metadata,
        progress: &Progress,
    ) -> Result<Self> {
        let shift = (0..32).find(|shift| extent.area() >> (2 * shift) <= MAX_PIXELS);
        let shift = shift.unwrap_or_default();
        let read = |band| every_nth(band, extent, 1 << shift, progress);
        let mut levels = vec![Level {
            shift,
            width: extent.width().div_ceil(1 << shift) as usize,
            height: extent.height().div_ceil(1 << shift) as usize,
            bands: bands.into_iter().map(read).collect::<Result<_>>()?,
        }];
        while let Some(last) = levels
            .last()
            .filter(|last| last.width.max(last.height) > 64)
        {
            levels.push(last.halved());
        }
        Ok(Self {
            extent,
            metadata: metadata.place_only(),
            is_negative: metadata.palette.is_white_to_black(),
            levels,
        })
    }

    /// Its width and height.
    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// Its place on the ground.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// The contrast that shows all its values, and the one that leaves out the most extreme.
    pub fn contrasts(&self) -> [Contrast; 2] {
        let bands = &self.levels[0].bands;
        let all = || {
            bands
                .iter()
                .flatten()
                .copied()
                .filter(|value| value.is_finite())
        };
        let mut sample = Vec::from_iter(all().step_by((bands[0].len() / SAMPLE) | 1));
        sample.sort_unstable_by(f32::total_cmp);
        let full = Contrast {
            black: all().reduce(f32::min).unwrap_or(0.0),
            white: all().reduce(f32::max).unwrap_or(1.0),
        };
        let tail = sample.len() / CLIPPED;
        match sample[tail..sample.len() - tail] {
            [black, .., white] if black < white => [full, Contrast { black, white }],
            _ => [full; 2],
        }
    }

    /// The value of each band at a pixel, or near it in an image that is held smaller.
    pub fn values_at(&self, x: u32, y: u32) -> Vec<f32> {
        let level = &self.levels[0];
        let index = (y >> level.shift) as usize * level.width + (x >> level.shift) as usize;
        Vec::from_iter(
            level
                .bands
                .iter()
                .filter_map(|band| band.get(index).copied()),
        )
    }

    /// Whether it has one band, and not three.
    pub fn is_grey(&self) -> bool {
        self.levels[0].bands.len() == 1
    }

    /// The pixel that [`values_at`](Self::values_at) reads in place of this one.
    pub fn nearest_held(&self, x: u32, y: u32) -> [u32; 2] {
        let shift = self.levels[0].shift;
        [x, y].map(|at| at >> shift << shift)
    }

    /// Draws a part of it. The cost follows the picture.
    pub fn paint(&self, viewport: Viewport, Contrast { black, white }: Contrast) -> Picture {
        let gain = 255.0 / (white - black);
        let flip = if self.is_negative { u8::MAX } else { 0 };
        self.paint_with(viewport, |values| {
            values.map(|value| ((value - black) * gain) as u8 ^ flip)
        })
    }

    /// Draws a part of its first band on a ramp.
    pub fn paint_on(&self, viewport: Viewport, ramp: Ramp) -> Picture {
        let colours: [[u8; 3]; 256] =
            std::array::from_fn(|step| ramp.colour_at(step as f64 / 255.0).into());
        self.paint_with(viewport, |[value, ..]| {
            colours[(ramp.share(value.into()) * 255.0 + 0.5) as usize]
        })
    }

    fn paint_with(
        &self,
        viewport: Viewport,
        colour: impl Fn([f32; 3]) -> [u8; 3] + Sync,
    ) -> Picture {
        let is_fine = |level: &&Level| viewport.scale * f64::from(1 << level.shift) <= 1.0;
        let level = self.levels.iter().rfind(is_fine).unwrap_or(&self.levels[0]);
        let under = |pixel: u32, origin: f64, side: u32| {
            let at = origin + (f64::from(pixel) + 0.5) / viewport.scale;
            (0.0..side.into())
                .contains(&at)
                .then_some(at as usize >> level.shift)
        };
        let column = |x| under(x, viewport.origin.x, self.extent.width());
        let columns = Vec::from_iter((0..viewport.width).map(column));
        Picture::from_rows(viewport.width, viewport.height, |y, pixels| {
            let Some(row) = under(y, viewport.origin.y, self.extent.height()) else {
                return;
            };
            let row_of = |band: usize| &level.bands[band % level.bands.len()][row * level.width..];
            let [red, green, blue] = [0, 1, 2].map(row_of);
            for (pixel, &column) in pixels.iter_mut().zip(&columns) {
                if let Some(x) = column.filter(|&x| !red[x].is_nan()) {
                    let [r, g, b] = colour([red[x], green[x], blue[x]]);
                    *pixel = [r, g, b, u8::MAX];
                }
            }
        })
    }
}

/// Of every `step`th row, every `step`th value.
fn every_nth(
    band: &mut dyn Image,
    extent: Extent,
    step: usize,
    progress: &Progress,
) -> Result<Vec<f32>> {
    let mut kept = Vec::new();
    for top in (0..extent.height()).step_by(ROWS_AT_ONCE as usize) {
        progress.report(top.into(), extent.height().into())?;
        let rect = Rect::new(
            0,
            top,
            extent.width(),
            ROWS_AT_ONCE.min(extent.height() - top),
        );
        let mut values = vec![f64::NAN; rect.area() as usize];
        band.draw(rect, &mut values)?;
        let rows = values.chunks(rect.width as usize).zip(top as usize..);
        for (row, _) in rows.filter(|(_, y)| y % step == 0) {
            kept.extend(row.iter().step_by(step).map(|&value| value as f32));
        }
    }
    Ok(kept)
}

impl Level {
    fn halved(&self) -> Self {
        let [width, height] = [self.width, self.height].map(|side| side.div_ceil(2));
        let halve = |band: &Vec<f32>| {
            let at = |x: usize, y: usize| {
                band[y.min(self.height - 1) * self.width + x.min(self.width - 1)]
            };
            let mean = |index: usize| {
                let [x, y] = [index % width * 2, index / width * 2];
                let mean = (at(x, y) + at(x + 1, y) + at(x, y + 1) + at(x + 1, y + 1)) / 4.0;
                if mean.is_nan() { at(x, y) } else { mean }
            };
            (0..width * height).map(mean).collect()
        };
        Self {
            shift: self.shift + 1,
            width,
            height,
            bands: self.bands.iter().map(halve).collect(),
        }
    }
}
