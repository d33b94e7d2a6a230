//! A level of a TIFF's pyramid from the one below: each tile from four, and each pixel from four.

use std::ops::Range;

use bytemuck::Pod;
use quadtree_core::{Extent, Progress, Rect, Result, parallel};

use super::image::Image;
use super::write::{SIDE, deflate_quickly};
use crate::files::input::Input;
use crate::pixels::words::Words;

/// The tiles of one level, plane by plane.
pub(super) struct Level {
    pub(super) extent: Extent,
    pub(super) input: Input,
    pub(super) tiles: Vec<Range<u64>>,
}

/// How four pixels become one. Those with no data do not count.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// The commonest class, or of several the first. It has the word for no data, if there is one.
    Mode(Option<u64>),
    /// Of 32-bit floats.
    Mean,
}

impl Level {
    pub(super) fn half(&self) -> Extent {
        Extent::new(
            self.extent.width().div_ceil(2),
            self.extent.height().div_ceil(2),
        )
    }

    pub(super) fn tile(&self, number: usize) -> Result<Vec<u8>> {
        let range = &self.tiles[number];
        self.input.exactly(range.start, range.end - range.start)
    }

    /// Hands `store` each compressed tile of the next level. `image` says how pixels are stored.
    pub(super) fn halve(
        &self,
        image: &Image,
        rule: Rule,
        progress: &Progress,
        store: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let [across, down] =
            [self.extent.width(), self.extent.height()].map(|side| side.div_ceil(SIDE));
        let planes = self.tiles.len() / (across as usize * down as usize);
        for (plane, y) in
            (0..planes).flat_map(|plane| (0..down).step_by(2).map(move |y| (plane, y)))
        {
            progress.report(y.into(), down.into())?;
            let quarter = |x: u32, y: u32| {
                let part =
                    Rect::new(x * SIDE, y * SIDE, SIDE, SIDE).intersection(self.extent.rect());
                let number = (plane * down as usize + y as usize) * across as usize + x as usize;
                part.map(|own| Ok((own.extent(), self.tile(number)?)))
                    .transpose()
            };
            let four = |x| {
                [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)]
                    .map(|(x, y)| quarter(x, y))
                    .into_iter()
                    .collect()
            };
            let row: Vec<Vec<_>> = (0..across).step_by(2).map(four).collect::<Result<_>>()?;
            // The sea is the same tiles again and again.
            let runs = Vec::from_iter(row.chunk_by(PartialEq::eq));
            for (run, tile) in runs
                .iter()
                .zip(parallel::map(&runs, |run| halved(&run[0], image, rule)))
            {
                let tile = tile?;
                run.iter().try_for_each(|_| store(&tile))?;
            }
        }
        Ok(())
    }
}

/// `quarters` are the stored tiles in the order of their rows, each with the part of it that is on the map.
fn halved(quarters: &[Option<(Extent, Vec<u8>)>], image: &Image, rule: Rule) -> Result<Vec<u8>> {
    let (side, row_bytes) = (SIDE as usize, image.row_bytes());
    let (mut from, mut to) = (Words::default(), Words::default());
    let (from, to) = (from.sized(side * row_bytes), to.sized(side * row_bytes));
    for (index, (extent, stored)) in quarters
        .iter()
        .enumerate()
        .filter_map(|(index, own)| Some((index, own.as_ref()?)))
    {
        image.decode(stored, from)?;
        let to = &mut to[(index / 2 * side + index % 2) * row_bytes / 2..];
        match (rule, row_bytes / side) {
            (Rule::Mean, _) => shrink(from, *extent, to, mean),
            (Rule::Mode(nodata), 1) => shrink(from, *extent, to, |four| mode::<u8>(four, nodata)),
            (Rule::Mode(nodata), 2) => shrink(from, *extent, to, |four| mode::<u16>(four, nodata)),
            (Rule::Mode(nodata), 4) => shrink(from, *extent, to, |four| mode::<u32>(four, nodata)),
            (Rule::Mode(nodata), _) => shrink(from, *extent, to, |four| mode::<u64>(four, nodata)),
        }
    }
    deflate_quickly(to)
}

/// A last row or column that has no neighbour counts twice, which changes neither a mode nor a mean.
fn shrink<N: Pod>(from: &[u8], extent: Extent, to: &mut [u8], rule: impl Fn([N; 4]) -> N) {
    let (from, to): (&[N], &mut [N]) = (bytemuck::cast_slice(from), bytemuck::cast_slice_mut(to));
    let (side, [width, height]) = (
        SIDE as usize,
        [extent.width(), extent.height()].map(|own| own as usize),
    );
    for (y, row) in (0..height).step_by(2).zip(to.chunks_mut(side)) {
        let [upper, lower] = [y, (y + 1).min(height - 1)].map(|y| &from[y * side..][..width]);
        for ((pixel, upper), lower) in row.iter_mut().zip(upper.chunks(2)).zip(lower.chunks(2)) {
            *pixel = rule([
                upper[0],
                upper[upper.len() - 1],
                lower[0],
                lower[lower.len() - 1],
            ]);
        }
    }
}

fn mode<N: Copy + Eq + Into<u64>>(four: [N; 4], nodata: Option<u64>) -> N {
    if four == [four[0]; 4] {
        return four[0];
    }
    let votes = |&own: &N| {
        four.iter()
            .filter(|&&other| other == own && Some(own.into()) != nodata)
            .count()
    };
    four.into_iter().rev().max_by_key(votes).unwrap_or(four[0])
}

fn mean(four: [f32; 4]) -> f32 {
    let known = four.into_iter().filter(|own| !own.is_nan());
    (known.clone().map(f64::from).sum::<f64>() / known.count() as f64) as f32
}
