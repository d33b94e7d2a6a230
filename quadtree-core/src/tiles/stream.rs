//! The trait for a stream of tiles, and the adapters that its methods return.

use super::{Strip, TILE_LEVEL};
use crate::{Error, Extent, Quadtree, Rect, Result, Rows, Value, parallel};

/// A map that can be read a strip of tiles at a time.
pub trait Tiles: Send {
    /// What a pixel holds.
    type Value: Value;

    /// The map's width and height.
    fn extent(&self) -> Extent;

    /// The level of the tiles that suit this stream best. It gives any level from [`TILE_LEVEL`] up
    /// to this one.
    fn tile_level(&self) -> u8 {
        TILE_LEVEL
    }

    /// The tiles of `strip` from left to right, each with the extent of its rectangle in
    /// [`Strip::rects`].
    ///
    /// Strips may be asked for in any order, but top to bottom is the cheap one: going back may
    /// start over.
    ///
    /// # Errors
    /// Fails if the source cannot be read, is damaged or is cancelled. A tree in memory never
    /// fails.
    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Self::Value>>>;

    /// Whether other streams read its source too, so that it must take turns with them.
    fn is_shared(&self) -> bool {
        false
    }

    /// A stream with every pixel converted, as by [`Quadtree::map`].
    fn map_values<U: Value, F>(mut self, convert: F) -> impl Tiles<Value = U>
    where
        Self: Sized,
        F: Fn(Self::Value) -> U + Send + Sync,
    {
        from_fn(self.extent(), self.tile_level(), move |strip| {
            Ok(map_tiles(self.read(strip)?, &convert))
        })
    }

    /// The same map as rows of pixels.
    fn into_rows(self) -> impl Rows<Value = Self::Value> + Send
    where
        Self: Sized,
    {
        TileRows {
            source: self,
            tiles: Vec::new(),
            next_row: 0,
        }
    }
}

/// The stream whose strips `read` gives, at any level up to `tile_level`.
pub fn from_fn<T: Value>(
    extent: Extent,
    tile_level: u8,
    read: impl FnMut(Strip) -> Result<Vec<Quadtree<T>>> + Send,
) -> impl Tiles<Value = T> {
    FromFn(extent, tile_level, read)
}

fn map_tiles<T: Value, U: Value>(
    tiles: Vec<Quadtree<T>>,
    convert: &(dyn Fn(T) -> U + Sync),
) -> Vec<Quadtree<U>> {
    parallel::map(tiles, |tile| tile.map(convert))
}

struct FromFn<F>(Extent, u8, F);

impl<T: Value, F: FnMut(Strip) -> Result<Vec<Quadtree<T>>> + Send> Tiles for FromFn<F> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.0
    }

    fn tile_level(&self) -> u8 {
        self.1
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<T>>> {
        self.2(strip)
    }
}

/// Expands a stream of tiles a row at a time.
struct TileRows<S: Tiles> {
    source: S,
    /// Those of the strip that was read last.
    tiles: Vec<Quadtree<S::Value>>,
    next_row: u32,
}

impl<S: Tiles> Rows for TileRows<S> {
    type Value = S::Value;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn read_rows(&mut self, mut pixels: &mut [S::Value]) -> Result<()> {
        let extent = self.source.extent();
        let width = extent.width() as usize;
        let side = 1 << TILE_LEVEL;
        while !pixels.is_empty() {
            let wanted = Rect::new(0, self.next_row, extent.width(), 1);
            let strip = match Strip::covering(extent, TILE_LEVEL, wanted).next() {
                Some(strip) if pixels.len() >= width => strip,
                _ => {
                    let cause = "read past the last row, or part of a row";
                    return Err(Error::Invalid(cause.into()));
                }
            };
            if self.next_row == strip.rect().y {
                self.tiles = self.source.read(strip)?;
            }
            let rows_in_strip = (strip.rect().bottom() - self.next_row) as usize;
            let rows = rows_in_strip.min(pixels.len() / width) as u32;
            let (band, rest) = pixels.split_at_mut(rows as usize * width);
            for (rect, tile) in strip.rects().zip(&self.tiles) {
                let part = Rect::new(0, self.next_row - rect.y, side, rows);
                tile.expand(part, &mut band[rect.x as usize..], width, |value| value);
            }
            self.next_row += rows;
            pixels = rest;
        }
        Ok(())
    }
}
