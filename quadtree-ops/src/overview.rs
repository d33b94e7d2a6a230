//! An image at a size that can be shown.

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Extent, Rect, Result};

use crate::Image;

/// So many columns are read at once.
const COLUMNS_AT_ONCE: u32 = 16 << TILE_LEVEL;

/// The mean of each square of an image's pixels.
#[derive(Clone, Debug, PartialEq)]
pub struct Overview {
    /// How many squares there are across and down.
    pub extent: Extent,
    /// Row by row, with NaN where no pixel has a value.
    pub means: Vec<f64>,
    /// The least and the greatest value of any pixel, unless none has one.
    pub range: Option<[f64; 2]>,
}

impl Overview {
    /// That of the part under `rect` of an image of `extent`, with at most `side` squares each way.
    /// Infinite values are left out. O(pixels).
    pub fn of(image: &mut dyn Image, extent: Extent, rect: Rect, side: u32) -> Result<Self> {
        let factor = rect.width.max(rect.height).div_ceil(side.max(1));
        let squares = Extent::new(rect.width.div_ceil(factor), rect.height.div_ceil(factor));
        let mut sums = vec![0.0; squares.area() as usize];
        let mut counts = vec![0_u32; sums.len()];
        let [mut least, mut greatest] = [f64::INFINITY, f64::NEG_INFINITY];
        let mut values = Vec::new();
        for strip in Strip::covering(extent, TILE_LEVEL, rect).map(Strip::rect) {
            let lefts = (strip.x..strip.right()).step_by(COLUMNS_AT_ONCE as usize);
            let pieces = lefts.map(|x| Rect {
                x,
                width: COLUMNS_AT_ONCE,
                ..strip
            });
            for piece in pieces.filter_map(|piece| piece.intersection(rect)) {
                image.read(piece, &mut values)?;
                for (row, y) in values.chunks(piece.width as usize).zip(piece.y - rect.y..) {
                    let first = (y / factor) as usize * squares.width() as usize;
                    for (&value, x) in row
                        .iter()
                        .zip(piece.x - rect.x..)
                        .filter(|own| own.0.is_finite())
                    {
                        let square = first + (x / factor) as usize;
                        sums[square] += value;
                        counts[square] += 1;
                        [least, greatest] = [least.min(value), greatest.max(value)];
                    }
                }
            }
        }
        for (sum, count) in sums.iter_mut().zip(counts) {
            *sum /= f64::from(count);
        }
        Ok(Self {
            extent: squares,
            means: sums,
            range: (least <= greatest).then_some([least, greatest]),
        })
    }
}
