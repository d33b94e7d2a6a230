//! Numbers that lie in another program's memory, as a source of tiles.

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Extent, Leaf, Quadtree, Rect, Result, build, parallel};
use quadtree_ops::combine;

use super::canvas::Canvas;
use super::decoder::Decoder;
use super::sample::{Classify, Encoding, Kind, Sample};
use super::words::{self, Words};
use crate::error::refuse;

/// A type of number, with its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberType {
    /// Of 8, 16, 32 or 64, or of 1 for booleans, which have a byte each.
    Unsigned(u8),
    /// Of 8, 16, 32 or 64.
    Signed(u8),
    /// Of 16, 32 or 64. NaN means no data.
    Float(u8),
}

/// A borrowed array of numbers, which [`Map::from_array`](crate::Map::from_array) reads in place.
#[derive(Clone, Debug)]
pub struct Array<'a> {
    bytes: &'a [u8],
    encoding: Encoding,
    extent: Extent,
    stride: usize,
    mask: Option<&'a [u8]>,
}

impl<'a> Array<'a> {
    /// Numbers in the machine's byte order, whose rows start `stride` numbers apart.
    ///
    /// # Errors
    /// Fails if there is no such type, or `bytes` is too short or not aligned for it.
    pub fn new(bytes: &'a [u8], number: NumberType, extent: Extent, stride: usize) -> Result<Self> {
        let encoding = match number {
            NumberType::Unsigned(bits @ (1 | 8 | 16 | 32 | 64)) => {
                Encoding::new(Kind::Unsigned, bits)
            }
            NumberType::Signed(bits @ (8 | 16 | 32 | 64)) => Encoding::new(Kind::Signed, bits),
            NumberType::Float(bits @ (16 | 32 | 64)) => Encoding::new(Kind::Float, bits),
            _ => refuse!("numbers of the type {number:?} are not supported"),
        };
        let size = encoding.word_bytes();
        let count = stride as u128 * u128::from(extent.height() - 1) + u128::from(extent.width());
        if count * size as u128 > bytes.len() as u128 || !bytes.as_ptr().addr().is_multiple_of(size)
        {
            refuse!("the bytes are too few for {extent} numbers, or not aligned for them");
        }
        let bytes = &bytes[..count as usize * size];
        Ok(Self {
            bytes,
            encoding,
            extent,
            stride,
            mask: None,
        })
    }

    /// With no data where a byte of `mask` is not 0, whatever the number there.
    ///
    /// # Errors
    /// Fails unless there is a byte for each pixel.
    pub fn masked(self, mask: &'a [u8]) -> Result<Self> {
        if mask.len() as u64 != self.extent.area() {
            refuse!(
                "a mask of {} bytes does not fit {} pixels",
                mask.len(),
                self.extent
            );
        }
        Ok(Self {
            mask: Some(mask),
            ..self
        })
    }

    fn tile(&self, rect: Rect, classify: Classify<'_>) -> Quadtree<Class> {
        let words = self.bytes_from(rect.x, rect.y);
        words::tile(words, self.stride, rect.extent(), &self.encoding, classify)
    }

    /// A masked number may be no class, so it must never be classified. In a copy of the tile, one
    /// that is not masked takes its place.
    fn masked_tile(&self, rect: Rect, mask: &[u8], classify: Classify<'_>) -> Quadtree<Class> {
        let map_width = self.extent.width() as usize;
        let mask = &mask[rect.y as usize * map_width + rect.x as usize..];
        let hidden = build::tile(rect.extent(), mask, map_width, |byte| {
            Class::from(byte != 0)
        });
        if hidden.root().is_empty() {
            return self.tile(rect, classify);
        }
        let missing = classify(Sample::Missing);
        let is_shown = |leaf: &Leaf<Class>| {
            leaf.value == Class::EMPTY && rect.extent().contains(leaf.block.x(), leaf.block.y())
        };
        let Some(shown) = hidden.leaves().find(is_shown) else {
            return Quadtree::filled(rect.extent(), missing);
        };
        let size = self.encoding.word_bytes();
        let stand_in = &self.bytes_from(rect.x + shown.block.x(), rect.y + shown.block.y())[..size];

        let width = rect.width as usize;
        let mut copy = Words::default();
        let copy = copy.sized(rect.area() as usize * size);
        for (y, row) in (0..).zip(copy.chunks_mut(width * size)) {
            row.copy_from_slice(&self.bytes_from(rect.x, rect.y + y)[..width * size]);
            let pixels = row.chunks_mut(size).zip(&mask[y as usize * map_width..]);
            for (word, _) in pixels.filter(|&(_, &byte)| byte != 0) {
                word.copy_from_slice(stand_in);
            }
        }
        let tile = words::tile(copy, width, rect.extent(), &self.encoding, classify);
        let hide = |class, own| if own == Class::ONE { missing } else { class };
        combine(&tile, &hidden, &hide)
    }

    fn bytes_from(&self, x: u32, y: u32) -> &'a [u8] {
        &self.bytes[(y as usize * self.stride + x as usize) * self.encoding.word_bytes()..]
    }
}

impl Decoder for Array<'_> {
    fn extent(&self) -> Extent {
        self.extent
    }

    fn read(&mut self, strip: Strip, classify: Classify<'_>) -> Result<Vec<Quadtree<Class>>> {
        let tile = |rect| match self.mask {
            Some(mask) => self.masked_tile(rect, mask, classify),
            None => self.tile(rect, classify),
        };
        Ok(parallel::map(strip.rects(), tile))
    }

    fn draw(&mut self, _: Rect, _: &mut Canvas<'_>) -> Result<()> {
        refuse!("an array is read as classes, and not as an image of values")
    }
}
