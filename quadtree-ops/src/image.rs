//! Real numbers on a map's grid. They are drawn a rectangle at a time, and have no classes.

use quadtree_core::tiles::{Strip, TILE_LEVEL, from_fn};
use quadtree_core::{Extent, Rect, Result, Tiles, build, parallel};

use crate::{Vertex, resample};

/// One band of any numbers, on the grid of a map.
pub trait Image: Send {
    /// Writes the values under `rect` into `values`, row by row. Those that it does not have are
    /// left as they are, which is NaN. It is quickest if rectangles come from the top down.
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()>;

    /// Makes `values` those under `rect`, row by row, with NaN where one is missing.
    fn read(&mut self, rect: Rect, values: &mut Vec<f64>) -> Result<()> {
        values.clear();
        values.resize(rect.area() as usize, f64::NAN);
        self.draw(rect, values)
    }

    /// The values under each tile of a strip, for writing. An image that knows which tiles are even
    /// need not draw their pixels.
    fn tiles(&mut self, strip: Strip) -> Result<Vec<ImageTile>> {
        let (whole, mut values) = (strip.rect(), Vec::new());
        self.read(whole, &mut values)?;
        Ok(parallel::map(strip.rects(), |rect| {
            let rows = values.chunks(whole.width as usize);
            let own =
                rows.flat_map(|row| &row[(rect.x - whole.x) as usize..][..rect.width as usize]);
            let values = Vec::from_iter(own.map(|&value| value as f32));
            let rows = || values.chunks(rect.width as usize);
            if rows().all(|row| row.iter().all(|value| value.to_bits() == row[0].to_bits())) {
                return ImageTile::Rows(rows().map(|row| row[0]).collect());
            }
            ImageTile::Pixels(values)
        }))
    }
}

/// The values of one tile of an [`Image`].
#[derive(Clone, Debug)]
pub enum ImageTile {
    /// One for each row, which all its pixels have. On even ground in degrees, rows still differ.
    Rows(Vec<f32>),
    /// One for each pixel, row by row.
    Pixels(Vec<f32>),
}

impl<F: FnMut(Rect, &mut [f64]) -> Result<()> + Send> Image for F {
    fn draw(&mut self, rect: Rect, values: &mut [f64]) -> Result<()> {
        self(rect, values)
    }
}

/// The image that has the `number` of each pixel of a map.
pub fn image_of<S: Tiles>(mut source: S, number: fn(S::Value) -> f64) -> impl Image {
    move |wanted: Rect, values: &mut [f64]| {
        let stride = wanted.width as usize;
        for strip in Strip::covering(source.extent(), TILE_LEVEL, wanted) {
            for (rect, tile) in strip.rects().zip(source.read(strip)?) {
                let Some(part) = rect.intersection(wanted) else {
                    continue;
                };
                let first = (part.y - wanted.y) as usize * stride + (part.x - wanted.x) as usize;
                let in_tile = Rect::new(part.x - rect.x, part.y - rect.y, part.width, part.height);
                tile.expand(in_tile, &mut values[first..], stride, number);
            }
        }
        Ok(())
    }
}

/// An image of `source` pixels on another grid of `extent`, as [`resample`] puts a map there.
pub fn resample_image(
    mut image: Box<dyn Image>,
    source: Extent,
    extent: Extent,
    locate: impl Fn(Vertex) -> Option<Vertex> + Send + Sync + 'static,
) -> impl Image {
    let mut values = Vec::new();
    let tiles = from_fn(source, TILE_LEVEL, move |strip| {
        let whole = strip.rect();
        image.read(whole, &mut values)?;
        let pixels = Vec::from_iter(values.iter().copied().map(to_pixel));
        Ok(parallel::map(strip.rects(), |rect| {
            let own = &pixels[(rect.x - whole.x) as usize..];
            build::tile(rect.extent(), own, whole.width as usize, |pixel| pixel)
        }))
    });
    image_of(resample(tiles, extent, locate), from_pixel)
}

/// A number as the pixel of a tree, in which NaN is empty.
pub(crate) fn to_pixel(number: f64) -> u64 {
    if number.is_nan() {
        0
    } else {
        !number.to_bits()
    }
}

pub(crate) fn from_pixel(pixel: u64) -> f64 {
    f64::from_bits(!pixel)
}

/// The value of an image at each of some pixels, which is NaN where it has none.
///
/// Only the tiles that hold any are read, each once.
pub fn values_at(image: &mut dyn Image, pixels: &[Option<[u32; 2]>]) -> Result<Vec<f64>> {
    /// Pixels are read together if they lie in so many tiles side by side, as a power of two.
    const TILES_AT_ONCE: u8 = 3;
    let placed = pixels
        .iter()
        .enumerate()
        .filter_map(|(index, &at)| Some((index, at?)));
    let mut placed = Vec::from_iter(placed);
    let piece =
        |&(_, [x, y]): &(usize, [u32; 2])| [y >> TILE_LEVEL, x >> (TILE_LEVEL + TILES_AT_ONCE)];
    placed.sort_by_key(piece);
    let mut found = vec![f64::NAN; pixels.len()];
    let mut values = Vec::new();
    for near in placed.chunk_by(|a, b| piece(a) == piece(b)) {
        let squares = near.iter().map(|&(_, [x, y])| Rect::new(x, y, 1, 1));
        let Some(rect) = squares.reduce(Rect::union) else {
            continue;
        };
        image.read(rect, &mut values)?;
        for &(index, [x, y]) in near {
            found[index] = values[((y - rect.y) * rect.width + x - rect.x) as usize];
        }
    }
    Ok(found)
}
