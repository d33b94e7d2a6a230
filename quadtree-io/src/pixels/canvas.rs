//! Pixels as plain numbers, for an image that is measured and never becomes a tree.

use std::hint::select_unpredictable;

use bytemuck::Pod;
use quadtree_core::{Offset, Rect};
use rayon::prelude::*;

use super::sample::{Encoding, Kind, Sample, narrowed};
use super::words::word_at;

const PIXELS_PER_TASK: usize = 1 << 14;

/// The numbers under a rectangle, row by row. What is missing is not drawn.
pub(crate) struct Canvas<'a> {
    values: &'a mut [f64],
    width: usize,
    /// Where the top left pixel of what is being drawn lies on it.
    origin: Offset,
}

impl<'a> Canvas<'a> {
    pub(crate) fn new(values: &'a mut [f64], width: u32, origin: Offset) -> Self {
        Self {
            values,
            width: width as usize,
            origin,
        }
    }

    /// Draws `part` from a sample for each of its pixels in row order.
    pub(crate) fn draw_in_order(&mut self, part: Rect, sample: impl Fn(usize) -> Sample + Sync) {
        self.draw(part, |x, y| {
            sample((y - part.y) as usize * part.width as usize + (x - part.x) as usize)
        });
    }

    /// Draws the pixels of `part`, which must lie on it.
    pub(crate) fn draw(&mut self, part: Rect, sample_at: impl Fn(u32, u32) -> Sample + Sync) {
        self.draw_rows(part, |y, row| {
            for (value, x) in row.iter_mut().zip(part.x..) {
                *value = sample_at(x, y).level().unwrap_or(*value);
            }
        });
    }

    /// Draws as much of `wanted` as the words of the pixels of `held` have.
    pub(crate) fn draw_words(&mut self, wanted: Rect, held: Rect, words: &[u8], how: &Encoding) {
        let Some(part) = wanted.intersection(held) else {
            return;
        };
        let plain = how
            .transparent
            .is_empty()
            .then_some((how.kind, how.bits, how.has_alpha));
        // The usual types have loops of their own, which vectors can run.
        match plain {
            Some((Kind::Float, 32, _)) => {
                let nodata = how.nodata.map(|own| narrowed(own).into());
                self.draw_numbers::<f32>(part, held, words, nodata);
            }
            Some((Kind::Unsigned, 8, false)) => {
                self.draw_numbers::<u8>(part, held, words, how.nodata)
            }
            Some((Kind::Unsigned, 16, false)) => {
                self.draw_numbers::<u16>(part, held, words, how.nodata)
            }
            Some((Kind::Signed, 16, false)) => {
                self.draw_numbers::<i16>(part, held, words, how.nodata)
            }
            _ => self.draw(part, |x, y| {
                let index = (y - held.y) as usize * held.width as usize + (x - held.x) as usize;
                how.sample(word_at(words, how.word_bytes(), index))
            }),
        }
    }

    fn draw_numbers<N: Pod + Into<f64> + Sync>(
        &mut self,
        part: Rect,
        held: Rect,
        words: &[u8],
        nodata: Option<f64>,
    ) {
        let numbers: &[N] = bytemuck::cast_slice(words);
        let nodata = nodata.unwrap_or(f64::NAN);
        self.draw_rows(part, |y, row| {
            let first = (y - held.y) as usize * held.width as usize + (part.x - held.x) as usize;
            for (value, &number) in row.iter_mut().zip(&numbers[first..]) {
                let number = number.into();
                // With no branch, it takes several at a time.
                *value = select_unpredictable(number.is_nan() | (number == nodata), *value, number);
            }
        });
    }

    /// Hands `draw` each row of `part`, with its number.
    fn draw_rows(&mut self, part: Rect, draw: impl Fn(u32, &mut [f64]) + Sync) {
        self.draw_rows_dyn(part, &draw);
    }

    fn draw_rows_dyn(&mut self, part: Rect, draw: &(dyn Fn(u32, &mut [f64]) + Sync)) {
        let left = (i64::from(part.x) + self.origin.dx) as usize;
        let top = (i64::from(part.y) + self.origin.dy) as usize;
        let rows = self.values[top * self.width..].par_chunks_mut(self.width);
        let rows = rows
            .zip(part.y..part.bottom())
            .with_min_len(PIXELS_PER_TASK / part.width as usize);
        rows.for_each(|(row, y)| draw(y, &mut row[left..][..part.width as usize]));
    }
}
