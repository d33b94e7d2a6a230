//! A map at a lower resolution, in which each square of pixels becomes one.
//!
//! Each run of the source casts a vote for its class in each square that it meets. A row of
//! squares may span strips, so its votes wait until its last row has come.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::num::NonZeroU32;

use quadtree_core::tiles::{Strip, TILE_LEVEL, from_fn};
use quadtree_core::{Extent, Rect, Tiles, Value, build, parallel};

use crate::Image;
use crate::image::{from_pixel, image_of, to_pixel};
use crate::in_order::in_order;
use crate::rows::{ByClass, Run};

/// The pixels of one class in one square of a row.
#[derive(Clone, Copy)]
struct Vote<T> {
    column: u32,
    class: T,
    pixels: u64,
}

/// The commonest class of each square of side `factor`, and of several such the lowest.
///
/// Empty pixels have no vote. Squares start at the top left, and the last may be cut short.
/// O(runs + pixels / `factor`).
///
/// ```
/// use quadtree_core::Quadtree;
///
/// let map = Quadtree::from_fn(5, 1, |x, _| [7, 2, 7, 4, 3][x as usize]);
/// let coarse = Quadtree::from_tiles(quadtree_ops::coarsen(&map, 3.try_into().unwrap()))?;
/// assert_eq!(coarse.to_raster().pixels(), [7, 3]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn coarsen<S: Tiles<Value: Ord>>(
    source: S,
    factor: NonZeroU32,
) -> impl Tiles<Value = S::Value> {
    decided(source, factor, |votes| {
        let best = votes
            .iter()
            .max_by_key(|vote| (vote.pixels, Reverse(vote.class)));
        best.map_or(S::Value::default(), |vote| vote.class)
    })
}

/// The share, from 0 to 1, that `class` has of the pixels of each square that are not empty.
pub fn coarse_shares<S: Tiles<Value: Ord>>(
    source: S,
    factor: NonZeroU32,
    class: S::Value,
) -> impl Image {
    let share = move |votes: &[Vote<S::Value>]| {
        let all: u64 = votes.iter().map(|vote| vote.pixels).sum();
        let own = votes.iter().find(|vote| vote.class == class);
        to_pixel(own.map_or(0, |vote| vote.pixels) as f64 / all as f64)
    };
    image_of(decided(source, factor, share), from_pixel)
}

/// The extent of the map that [`coarsen`] makes.
pub fn coarse_extent(extent: Extent, factor: NonZeroU32) -> Extent {
    Extent::new(
        extent.width().div_ceil(factor.get()),
        extent.height().div_ceil(factor.get()),
    )
}

/// The map of what `decide` makes of the votes of each square that has any.
fn decided<S: Tiles<Value: Ord>, U: Value>(
    mut source: S,
    factor: NonZeroU32,
    decide: impl Fn(&[Vote<S::Value>]) -> U + Send + Sync,
) -> impl Tiles<Value = U> {
    let fine = source.extent();
    let (extent, factor) = (coarse_extent(fine, factor), factor.get());
    let width = extent.width() as usize;
    let mut classes = ByClass::default();
    let mut rows_read = 0;
    let mut waiting = Vec::new();
    let mut ready = VecDeque::<Vec<U>>::new();
    in_order(from_fn(extent, TILE_LEVEL, move |wanted| {
        if wanted.rect().y == 0 {
            (rows_read, waiting, ready) = Default::default();
        }
        let height = wanted.rect().height as usize;
        let rest = Rect::new(0, rows_read, fine.width(), fine.height() - rows_read);
        for strip in Strip::covering(fine, TILE_LEVEL, rest) {
            if ready.len() >= height {
                break;
            }
            classes.advance(strip, &source.read(strip)?);
            rows_read = strip.rect().bottom();
            let rows = Vec::from_iter(classes.rows.iter());
            let groups = Vec::from_iter(rows.chunk_by(|a, b| a.0 / factor == b.0 / factor));
            let earlier = [std::mem::take(&mut waiting)]
                .into_iter()
                .chain(std::iter::repeat(Vec::new()));
            let groups = Vec::from_iter(groups.into_iter().zip(earlier));
            let count = |(rows, earlier): (&[(u32, &[Run])], _)| {
                let votes =
                    with_earlier(votes_of(rows, factor, &classes.classes.in_order), earlier);
                let end = rows[rows.len() - 1].0 + 1;
                if !end.is_multiple_of(factor) && end < fine.height() {
                    return Err(votes);
                }
                let mut row = vec![U::default(); width];
                for square in votes.chunk_by(|a, b| a.column == b.column) {
                    row[square[0].column as usize] = decide(square);
                }
                Ok(row)
            };
            for counted in parallel::map(groups, count) {
                match counted {
                    Ok(row) => ready.push_back(row),
                    Err(votes) => waiting = votes,
                }
            }
        }
        let pixels = Vec::from_iter(ready.drain(..height)).concat();
        Ok(parallel::map(wanted.rects(), |rect| {
            build::tile(rect.extent(), &pixels[rect.x as usize..], width, |pixel| {
                pixel
            })
        }))
    }))
}

/// The votes of some rows of one row of squares, from left to right, with one for each class.
fn votes_of<T: Value + Ord>(rows: &[(u32, &[Run])], factor: u32, classes: &[T]) -> Vec<Vote<T>> {
    let mut rests = Vec::from_iter(rows.iter().map(|&(_, runs)| runs));
    let mut votes = Vec::<Vote<T>>::new();
    let mut square = Vec::new();
    let mut column = 0;
    while let Some(start) = rests
        .iter()
        .filter_map(|runs| Some(runs.first()?.start))
        .min()
    {
        column = column.max(start / factor);
        let [left, right] = [column * factor, (column * factor).saturating_add(factor)];
        for runs in &mut rests {
            for run in runs.iter().take_while(|run| run.start < right) {
                let pixels = (run.end.min(right) - run.start.max(left)).into();
                square.push(Vote {
                    column,
                    class: classes[run.slot as usize],
                    pixels,
                });
            }
            *runs = &runs[runs.iter().take_while(|run| run.end <= right).count()..];
        }
        add_up(&mut square);
        votes.append(&mut square);
        column += 1;
    }
    votes
}

fn with_earlier<T: Value + Ord>(mut votes: Vec<Vote<T>>, earlier: Vec<Vote<T>>) -> Vec<Vote<T>> {
    if !earlier.is_empty() {
        votes.extend(earlier);
        add_up(&mut votes);
    }
    votes
}

/// Leaves one vote for each class in each square.
fn add_up<T: Value + Ord>(votes: &mut Vec<Vote<T>>) {
    votes.sort_unstable_by_key(|vote| (vote.column, vote.class));
    votes.dedup_by(|more, total| {
        let is_same = (more.column, more.class) == (total.column, total.class);
        total.pixels += if is_same { more.pixels } else { 0 };
        is_same
    });
}
