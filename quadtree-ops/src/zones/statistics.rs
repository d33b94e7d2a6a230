//! Zonal statistics of an image: its values in each of many shapes, by the classes of a map.

use std::collections::BTreeMap;

use foldhash::HashMap;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Rect, Result, Tiles, Value, parallel};

use super::cover::Cover;
use super::scan::Sampling;
use super::shape::Shape;
use super::sums::Sums;
use super::visits::plan;
use crate::rows::{ByClass, Rows};
use crate::{Ground, Image};

/// So many columns of a strip are read at once, which keeps their values in the cache.
const COLUMNS_AT_ONCE: u32 = 2048;
const ROWS_PER_TASK: u32 = 64;
/// Where pixels differ along a row, so many of them are taken to have one size.
const COLUMNS_ON_A_MESH: u32 = 16;

/// The sums of each class in each zone that has any value, by the zone's place and the class.
pub type ZoneSums<T> = BTreeMap<(usize, T), Sums>;

/// Adds up the values of `image` under `within`, for each class of `by` in each zone.
///
/// Pixels where `by` is empty are left out. Only the tiles under some zone's bounds are read, each
/// once. O(pixels in each zone + runs of `by`).
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Sampling, Shape, image_of, zonal_statistics};
///
/// let mut heights = image_of(Quadtree::from_fn(4, 1, |x, _| x), f64::from);
/// let mut cover = Quadtree::from_fn(4, 1, |x, _| 1 + x / 2);
/// let (all, zones) = (cover.extent().rect(), [Shape::ellipse([2.0, 0.5], [9.0, 9.0])]);
/// let sums = zonal_statistics(&mut heights, &mut cover, all, &zones, Sampling::Centre, None)?;
/// assert_eq!([sums[&(0, 1)].mean(), sums[&(0, 2)].mean()], [0.5, 2.5]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn zonal_statistics<T: Value + Ord>(
    image: &mut dyn Image,
    by: &mut dyn Tiles<Value = T>,
    within: Rect,
    zones: &[Shape],
    sampling: Sampling,
    ground: Option<&Ground>,
) -> Result<ZoneSums<T>> {
    let extent = by.extent();
    let mut totals = ZoneSums::new();
    let mut classes = ByClass::default();
    let [mut values, mut next_values] = [Vec::new(), Vec::new()];
    parallel::in_pool(|| {
        for (strip, visits) in plan(extent, TILE_LEVEL, within, zones) {
            let needed = |columns: Rect| {
                let parts = visits
                    .iter()
                    .filter_map(|own| own.rect.intersection(columns));
                parts.reduce(Rect::union)
            };
            let rects = Vec::from_iter(pieces(strip.rect()).filter_map(needed));
            let mut read = |index: usize, values: &mut Vec<f64>| {
                rects
                    .get(index)
                    .map_or(Ok(()), |&rect| image.read(rect, values))
            };
            let cover = || {
                parallel::map(&visits, |own| {
                    Cover::new(&zones[own.zone], own.rect, sampling)
                })
            };
            let (first, covers) = parallel::join(|| read(0, &mut values), cover);
            first?;
            // Each piece is added up while the next is read.
            for (index, &rect) in rects.iter().enumerate() {
                for under in Strip::covering(extent, TILE_LEVEL, rect) {
                    classes.advance(under, &by.read(under)?);
                }
                let piece = Piece {
                    rect,
                    values: &values,
                    rows: &classes.rows,
                    ground,
                };
                let parts = visits.iter().zip(&covers).flat_map(|(visit, cover)| {
                    let part = visit.rect.intersection(rect).into_iter();
                    part.flat_map(bands)
                        .map(move |band| (visit.zone, cover, band))
                });
                let parts = Vec::from_iter(parts);
                let add_up =
                    || parallel::map(parts, |(zone, cover, band)| (zone, piece.sums(cover, band)));
                let (next, found) = parallel::join(|| read(index + 1, &mut next_values), add_up);
                next?;
                for (zone, by_slot) in found {
                    for (slot, sums) in by_slot {
                        let class = classes.classes.in_order[slot as usize];
                        totals
                            .entry((zone, class))
                            .and_modify(|total| total.add(&sums))
                            .or_insert(sums);
                    }
                }
                std::mem::swap(&mut values, &mut next_values);
            }
        }
        Ok(totals)
    })
}

fn pieces(strip: Rect) -> impl Iterator<Item = Rect> {
    let lefts = (strip.x..strip.right()).step_by(COLUMNS_AT_ONCE as usize);
    lefts.map(move |x| Rect {
        x,
        width: COLUMNS_AT_ONCE.min(strip.right() - x),
        ..strip
    })
}

fn bands(part: Rect) -> impl Iterator<Item = Rect> {
    let tops = (part.y..part.bottom()).step_by(ROWS_PER_TASK as usize);
    tops.map(move |y| Rect {
        y,
        height: ROWS_PER_TASK.min(part.bottom() - y),
        ..part
    })
}

/// The values and the classes under a rectangle.
struct Piece<'a> {
    rect: Rect,
    values: &'a [f64],
    rows: &'a Rows,
    ground: Option<&'a Ground>,
}

impl Piece<'_> {
    /// The sums of what is covered in a part of it, by the slot of each class.
    fn sums(&self, cover: &Cover, part: Rect) -> HashMap<u32, Sums> {
        let longest = if self.ground.is_some_and(Ground::is_mesh) {
            COLUMNS_ON_A_MESH
        } else {
            self.rect.width
        };
        let mut totals = HashMap::<u32, Sums>::default();
        cover.for_each_run(part, |covered, share| {
            let y = covered.y;
            let values = &self.values[((y - self.rect.y) * self.rect.width) as usize..];
            let row = self.rows.row(y);
            let from_left = &row[row.partition_point(|run| run.end <= covered.x)..];
            for run in from_left
                .iter()
                .take_while(|run| run.start < covered.right())
            {
                let last = run.end.min(covered.right());
                for start in (run.start.max(covered.x)..last).step_by(longest as usize) {
                    let end = last.min(start + longest);
                    let area = self
                        .ground
                        .map_or(1.0, |own| own.pixel_at(start.midpoint(end), y).area);
                    let own = &values[(start - self.rect.x) as usize..(end - self.rect.x) as usize];
                    if let Some(sums) = Sums::of(own, share, area) {
                        totals
                            .entry(run.slot)
                            .and_modify(|total| total.add(&sums))
                            .or_insert(sums);
                    }
                }
            }
        });
        totals
    }
}
