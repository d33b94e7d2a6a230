//! A mask with a bit for each pixel, so that one instruction works on 64 pixels or more.

use std::ops::Range;

use rayon::prelude::*;

use crate::rows::{Row, Run};

/// The pixels in a word. The lowest bit is the leftmost.
pub(super) const WORD: usize = u64::BITS as usize;

/// So many rows are one task.
const ROWS_PER_TASK: usize = 32;

#[derive(Clone)]
pub(super) struct Bitmap {
    /// The words in a row.
    pub(super) stride: usize,
    pub(super) words: Vec<u64>,
}

impl Bitmap {
    pub(super) fn blank(stride: usize, height: usize) -> Self {
        Self {
            stride,
            words: vec![0; stride * height],
        }
    }

    /// The mask of this one's size whose rows `draw` fills, each given with its number.
    pub(super) fn drawn(&self, draw: impl Fn(usize, &mut [u64]) + Sync) -> Self {
        let mut drawn = Self::blank(self.stride, self.height());
        let rows = drawn.words.par_chunks_mut(self.stride).enumerate();
        rows.with_min_len(ROWS_PER_TASK)
            .for_each(|(y, row)| draw(y, row));
        drawn
    }

    pub(super) fn height(&self) -> usize {
        self.words.len() / self.stride
    }

    pub(super) fn is_blank(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    pub(super) fn row(&self, y: usize) -> &[u64] {
        &self.words[y * self.stride..][..self.stride]
    }

    pub(super) fn row_mut(&mut self, y: usize) -> &mut [u64] {
        &mut self.words[y * self.stride..][..self.stride]
    }

    pub(super) fn rows(&self, rows: Range<usize>) -> Self {
        Self {
            stride: self.stride,
            words: self.words[rows.start * self.stride..rows.end * self.stride].into(),
        }
    }

    pub(super) fn and(self, other: &Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    pub(super) fn or(self, other: &Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    pub(super) fn without(self, other: &Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }

    fn zip(mut self, other: &Self, rule: impl Fn(u64, u64) -> u64) -> Self {
        for (own, &other) in self.words.iter_mut().zip(&other.words) {
            *own = rule(*own, other);
        }
        self
    }

    /// Its dilation by a disc: the pixels whose centres are within `radius` of one of its own.
    pub(super) fn dilated(&self, radius: f64) -> Self {
        self.drawn(|y, row| {
            // The farthest rows come last, so the nearer a row is, the more often it is widened.
            let mut narrower = vec![0; row.len()];
            for away in 0..=radius as usize {
                let others = [y.wrapping_sub(away), y + away];
                for other in others.into_iter().filter(|&other| other < self.height()) {
                    add(row, self.row(other));
                }
                for _ in half_chord(radius, away + 1)..half_chord(radius, away) {
                    narrower.copy_from_slice(row);
                    add_beside(row, &narrower);
                }
            }
        })
    }

    /// The pixels that can be reached from its own by steps between sides, within `mask`, if the
    /// steps across and the steps down are the sides of a triangle whose third is at most `radius`.
    pub(super) fn dilated_within(&self, mask: &Self, radius: f64) -> Self {
        let mut all = self.clone();
        // What is reached by at most so many steps across, and the steps down so far.
        let mut reached = vec![self.clone(); radius as usize + 1];
        for down in 0..=radius as usize {
            reached.truncate(half_chord(radius, down) + 1);
            for across in 0..reached.len() {
                let (before, rest) = reached.split_at_mut(across);
                let own = &mut rest[0];
                if down > 0 {
                    let earlier = own.words.clone();
                    add(&mut own.words, &earlier[self.stride..]);
                    add(&mut own.words[self.stride..], &earlier);
                }
                if let Some(narrower) = before.last() {
                    add(&mut own.words, &narrower.words);
                    add_beside(&mut own.words, &narrower.words);
                }
                own.words
                    .iter_mut()
                    .zip(&mask.words)
                    .for_each(|(own, mask)| *own &= mask);
            }
            all = reached.last().into_iter().fold(all, Self::or);
        }
        all
    }

    /// The runs of a row, whose slots count up from `first`.
    pub(super) fn runs(&self, y: usize, first: u32) -> Row {
        let mut changes = Vec::new();
        let mut west = 0;
        for (&word, left) in self.row(y).iter().zip((0..).step_by(WORD)) {
            let mut bits = word ^ (word << 1 | west);
            west = word >> (WORD - 1);
            let count = bits.count_ones();
            let next = |_| {
                let x = left + bits.trailing_zeros();
                bits &= bits - 1;
                x
            };
            changes.extend((0..count).map(next));
        }
        changes.push((self.stride * WORD) as u32);
        let run = |(&[start, end], slot): (&[u32; 2], u32)| Run { start, end, slot };
        changes.as_chunks().0.iter().zip(first..).map(run).collect()
    }
}

/// How many whole columns a disc reaches to either side, so many rows from its middle.
fn half_chord(radius: f64, rows: usize) -> usize {
    (radius * radius - (rows * rows) as f64).max(0.0).sqrt() as usize
}

fn add(words: &mut [u64], others: &[u64]) {
    words
        .iter_mut()
        .zip(others)
        .for_each(|(own, other)| *own |= other);
}

/// Adds the pixels to the east and to the west of `others`.
fn add_beside(words: &mut [u64], others: &[u64]) {
    for (own, other) in words.iter_mut().zip(others) {
        *own |= other << 1 | other >> 1;
    }
    for (own, west) in words[1..].iter_mut().zip(others) {
        *own |= west >> (WORD - 1);
    }
    for (own, east) in words.iter_mut().zip(&others[1..]) {
        *own |= east << (WORD - 1);
    }
}

/// Sets some columns of a row, which must be one or more.
#[inline]
pub(super) fn fill(row: &mut [u64], columns: Range<usize>) {
    let [first, last] = [columns.start, columns.end - 1];
    let from_first = u64::MAX << (first % WORD);
    let up_to_last = u64::MAX >> (WORD - 1 - last % WORD);
    match &mut row[first / WORD..=last / WORD] {
        [] => {}
        [only] => *only |= from_first & up_to_last,
        [start, middle @ .., end] => {
            *start |= from_first;
            middle.fill(u64::MAX);
            *end |= up_to_last;
        }
    }
}

pub(super) fn is_set(row: &[u64], x: usize) -> bool {
    row[x / WORD] >> (x % WORD) & 1 == 1
}
