//! A map's place in masks that are larger than it, and the way from tiles to masks and back.

use quadtree_core::tiles::{self, Strip, TILE_LEVEL, from_fn};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result, Tiles, dense, parallel};

use super::bitmap::{Bitmap, WORD, fill, is_set};
use super::thinning::FRAME;

const SIDE: usize = 1 << TILE_LEVEL;
const WORDS_PER_TILE: usize = SIDE / WORD;
/// The lowest bit of each byte.
const ONES: u64 = u64::from_le_bytes([1; 8]);

/// The map has a margin in which its last pixels are repeated, and round that a blank frame.
#[derive(Clone, Copy)]
pub(super) struct Canvas {
    extent: Extent,
    margin: usize,
    /// The map's first column, which starts a word.
    left: usize,
    top: usize,
}

impl Canvas {
    pub(super) fn new(extent: Extent, margin: usize) -> Self {
        Self {
            extent,
            margin,
            left: (margin + 1).next_multiple_of(WORD),
            top: margin + FRAME,
        }
    }

    fn right(self) -> usize {
        self.left + self.extent.width() as usize
    }

    fn bottom(self) -> usize {
        self.top + self.extent.height() as usize
    }

    /// The words in a row of a mask, and its rows.
    pub(super) fn size(self) -> [usize; 2] {
        [
            (self.right() + self.margin + 1).div_ceil(WORD),
            self.bottom() + self.top,
        ]
    }

    fn blank(self) -> Bitmap {
        let [stride, height] = self.size();
        Bitmap::blank(stride, height)
    }

    /// The mask of the map and its margin.
    pub(super) fn inside(self) -> Bitmap {
        self.blank().drawn(|y, row| {
            if (FRAME..self.bottom() + self.margin).contains(&y) {
                fill(row, self.left - self.margin..self.right() + self.margin);
            }
        })
    }

    /// The masks of the foreground, and of the pixels that have no data.
    pub(super) fn read(self, source: &mut dyn Tiles<Value = Class>) -> Result<[Bitmap; 2]> {
        let mut masks = [self.blank(), self.blank()];
        let to_bits = |_, tile: Quadtree<Class>| {
            let mut bytes = vec![0; SIDE * tile.extent().height() as usize];
            let flags = |class| match class {
                Class::BACKGROUND => 0_u8,
                Class::EMPTY => 2,
                _ => 1,
            };
            tile.expand(tile.extent().rect(), &mut bytes, SIDE, flags);
            [0, 1].map(|bit| Vec::from_iter(bytes.as_chunks().0.iter().map(|own| packed(own, bit))))
        };
        tiles::process(source, TILE_LEVEL, to_bits, |strip, tiles| {
            for (rect, tile) in strip.rects().zip(tiles) {
                for (mask, words) in masks.iter_mut().zip(tile) {
                    for (row, y) in words
                        .chunks(WORDS_PER_TILE)
                        .zip(self.top + rect.y as usize..)
                    {
                        let columns = self.words_of(rect);
                        mask.row_mut(y)[columns.clone()].copy_from_slice(&row[..columns.len()]);
                    }
                }
            }
            Ok(())
        })?;
        Ok(masks)
    }

    fn words_of(self, tile: Rect) -> std::ops::Range<usize> {
        (self.left + tile.x as usize) / WORD..(self.left + tile.right() as usize).div_ceil(WORD)
    }

    /// A mask of the map alone, with its last pixels repeated through the margin.
    pub(super) fn extended(self, mask: &Bitmap) -> Bitmap {
        mask.drawn(|y, row| {
            if (FRAME..self.bottom() + self.margin).contains(&y) {
                row.copy_from_slice(mask.row(y.clamp(self.top, self.bottom() - 1)));
                if is_set(row, self.left) {
                    fill(row, self.left - self.margin..self.left);
                }
                if is_set(row, self.right() - 1) {
                    fill(row, self.right()..self.right() + self.margin);
                }
            }
        })
    }

    /// The map in which each bit of a class, from the lowest, comes from one of `masks`.
    pub(super) fn classes(self, masks: [Bitmap; 7]) -> impl Tiles<Value = Class> {
        let tile = move |rect: Rect, masks: &[Bitmap; 7]| {
            let mut bytes = vec![[[0; 8]; WORD / 8]; WORDS_PER_TILE * rect.height as usize];
            for (row, y) in bytes
                .chunks_mut(WORDS_PER_TILE)
                .zip(self.top + rect.y as usize..)
            {
                for (pixels, word) in row.iter_mut().zip(self.words_of(rect)) {
                    let words = masks.each_ref().map(|mask| mask.row(y)[word]);
                    if words[0] != 0 {
                        *pixels = unpacked(words);
                    }
                }
            }
            let class = |number: u8| Class::nonzero(number.into());
            dense::tile_of_bytes(
                rect.extent(),
                bytes.as_flattened().as_flattened(),
                SIDE,
                class,
            )
        };
        from_fn(self.extent, TILE_LEVEL, move |strip: Strip| {
            Ok(parallel::map(strip.rects(), |rect| tile(rect, &masks)))
        })
    }
}

/// One bit of each byte, as a word.
fn packed(bytes: &[u8; WORD], bit: u32) -> u64 {
    // The product gathers the lowest bit of each of eight bytes in its highest byte.
    let gathered = |eight: &[u8; 8]| {
        let bits = u64::from_le_bytes(*eight) >> bit & ONES;
        (bits.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
    };
    u64::from_le_bytes(std::array::from_fn(|index| {
        gathered(&bytes.as_chunks().0[index])
    }))
}

/// A byte for each pixel, with a bit from each of `words`.
fn unpacked(words: [u64; 7]) -> [[u8; 8]; WORD / 8] {
    /// Each bit of a byte as a byte of its own.
    const SPREAD: [u64; 256] = {
        let mut table = [0; 256];
        let mut byte = 1;
        while byte < table.len() {
            table[byte] = table[byte / 2] << 8 | byte as u64 & 1;
            byte += 1;
        }
        table
    };
    std::array::from_fn(|index| {
        let spread = |word: &u64| SPREAD[usize::from((word >> (8 * index)) as u8)];
        let pixels = words
            .iter()
            .rev()
            .fold(0, |pixels, word| pixels << 1 | spread(word));
        pixels.to_le_bytes()
    })
}
