//! Chooses how each tile of a strip is measured, and puts its bands together.

use std::collections::hash_map::Entry;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Extent, Rect, Result, Value, parallel};

use super::counts::Counts;
use super::cut;
use super::kernel::{Part, WindowShape};
use super::scene::{Bands, Scene};
use crate::metrics::{Metric, Metrics};
use crate::{Ground, ImageTile};

/// A square that reaches less far adds up its rows afresh in each strip, which saves memory.
const LEAST_REACH_TO_CARRY: u32 = 16;

/// As much of a tile as was asked for, with a band for each metric.
pub(super) struct Tile {
    pub(super) rect: Rect,
    pub(super) bands: Vec<ImageTile>,
}

/// The kernels of a rectangle within one strip.
pub(super) struct Plan {
    tiles: Vec<Rect>,
    /// Those of each tile, which is one unless kernels differ along a row.
    parts: Vec<Vec<Part>>,
    shares_kernels: bool,
}

impl Plan {
    pub(super) fn new(rect: Rect, shape: WindowShape, ground: &Ground, extent: Extent) -> Self {
        let tiles = Strip::covering(extent, TILE_LEVEL, rect).flat_map(Strip::rects);
        let tiles = Vec::from_iter(tiles.filter_map(|tile| tile.intersection(rect)));
        let all = shape.of_rows(rect, ground, extent);
        let parts = parallel::map(&tiles, |&tile| match &all {
            Some(all) => vec![all.at(tile.x, tile.width)],
            None => shape.parts(tile, ground, extent),
        });
        Self {
            tiles,
            parts,
            shares_kernels: all.is_some(),
        }
    }

    /// All that its windows may hold.
    pub(super) fn with_margin(&self, extent: Extent) -> Rect {
        let margins = self
            .parts
            .iter()
            .flatten()
            .map(|part| part.with_margin(extent));
        margins.fold(self.tiles[0], Rect::union)
    }

    /// The class of a tile whose windows differ only by row, or empty if it has no data.
    fn even_class<T: Value>(&self, tile: usize, scene: &Scene<'_, T>) -> Option<T> {
        let (rect, part) = (self.tiles[tile], &self.parts[tile][0]);
        let class = scene.held.only_value(rect)?;
        if class.is_empty() || scene.ground.is_mesh() {
            return Some(class).filter(T::is_empty);
        }
        let margin = part.with_margin(scene.extent);
        let is_uncut = u64::from(margin.width - rect.width) == 2 * u64::from(part.reach());
        scene.held.only_value(margin).filter(|_| is_uncut)
    }

    pub(super) fn measure<T: Value>(
        &self,
        scene: &Scene<'_, T>,
        metrics: &Metrics,
        carried: &mut Vec<Counts<T>>,
    ) -> Result<Vec<Tile>> {
        let measurer = Measurer::new(scene, metrics, std::mem::take(carried));
        let no_data = vec![vec![f32::NAN; self.tiles[0].height as usize]; metrics.wanted.len()];
        let mut columns = HashMap::from_iter([(T::default(), no_data)]);
        let (mut tiles, mut busy) = (Vec::new(), Vec::new());
        for (index, &rect) in self.tiles.iter().enumerate() {
            let Some(class) = self.even_class(index, scene) else {
                busy.push(index);
                continue;
            };
            let column = match columns.entry(class) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(measurer.bands(&self.parts[index][0].at(rect.x, 1))?)
                }
            };
            let bands = column.iter().cloned().map(ImageTile::Rows).collect();
            tiles.push(Tile { rect, bands });
        }
        // Tiles go together so that their margins add little, but in groups enough for several threads.
        let reach = if self.shares_kernels {
            self.parts[0][0].reach()
        } else {
            0
        };
        let together = (1 + reach as usize / 32)
            .min(4)
            .max(1 + reach as usize / 128);

        let groups = busy.chunk_by(|a, b| a + 1 == *b && b % together != 0);
        for group in parallel::map(groups, |group| self.measure_busy(group, &measurer)) {
            tiles.extend(group?);
        }
        *carried = measurer
            .carried
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        tiles.sort_by_key(|tile| tile.rect.x);
        Ok(tiles)
    }

    /// Some tiles that lie side by side.
    fn measure_busy<T: Value>(
        &self,
        group: &[usize],
        measurer: &Measurer<'_, T>,
    ) -> Result<Vec<Tile>> {
        let rects = &self.tiles[group[0]..][..group.len()];
        let whole = rects.iter().copied().fold(rects[0], Rect::union);
        let joined = [self.parts[group[0]][0].at(whole.x, whole.width)];
        let parts = if self.shares_kernels {
            &joined[..]
        } else {
            &self.parts[group[0]]
        };
        let blank = |_| vec![Vec::new(); measurer.wanted.len()];
        let mut tiles = Vec::from_iter(rects.iter().map(blank));
        for part in parts {
            let bands = measurer.bands(part)?;
            if rects == [part.rect] {
                tiles[0] = bands;
                break;
            }
            for (tile, &rect) in tiles.iter_mut().zip(rects) {
                for (to, from) in tile.iter_mut().zip(&bands) {
                    to.resize(rect.area() as usize, 0.0);
                    copy(from, part.rect, to, rect);
                }
            }
        }
        let tile = |(bands, &rect): (Bands, _)| Tile {
            rect,
            bands: bands.into_iter().map(ImageTile::Pixels).collect(),
        };
        Ok(tiles.into_iter().zip(rects).map(tile).collect())
    }
}

/// Copies the values of the pixels that two rectangles share.
fn copy(from: &[f32], from_rect: Rect, to: &mut [f32], to_rect: Rect) {
    let Some(shared) = from_rect.intersection(to_rect) else {
        return;
    };
    for y in shared.y..shared.bottom() {
        let start =
            |rect: Rect| (y - rect.y) as usize * rect.width as usize + (shared.x - rect.x) as usize;
        let width = shared.width as usize;
        to[start(to_rect)..][..width].copy_from_slice(&from[start(from_rect)..][..width]);
    }
}

/// Gives each metric to the way of measuring that it needs.
struct Measurer<'a, T> {
    scene: &'a Scene<'a, T>,
    wanted: &'a [Metric],
    counted: Metrics,
    labelled: Metrics,
    carried: Mutex<Vec<Counts<T>>>,
}

impl<'a, T: Value> Measurer<'a, T> {
    fn new(scene: &'a Scene<'a, T>, metrics: &'a Metrics, carried: Vec<Counts<T>>) -> Self {
        let (counted, labelled) = metrics
            .wanted
            .iter()
            .partition(|own| own.need().is_counted());
        let only = |wanted| Metrics {
            wanted,
            ..metrics.clone()
        };
        Self {
            scene,
            wanted: &metrics.wanted,
            counted: only(counted),
            labelled: only(labelled),
            carried: Mutex::new(carried),
        }
    }

    fn bands(&self, part: &Part) -> Result<Bands> {
        let (scene, rect) = (self.scene, part.rect);
        let mut by_way = [Bands::new(), Bands::new()];
        if !self.counted.wanted.is_empty() {
            by_way[0] = self.count(part)?;
        }
        if !self.labelled.wanted.is_empty() {
            by_way[1] = cut::measure(scene, &self.labelled, part)?;
        }
        let mut by_way = by_way.map(Vec::into_iter);
        let next = |own: &Metric| by_way[usize::from(!own.need().is_counted())].next();
        let mut bands = Vec::from_iter(self.wanted.iter().filter_map(next));
        for band in &mut bands {
            for value in band {
                // Adding 0 turns -0 into 0.
                *value = if value.is_finite() {
                    *value + 0.0
                } else {
                    f32::NAN
                };
            }
        }
        for (y, start) in (rect.y..rect.bottom()).zip((0..).step_by(rect.width as usize)) {
            scene
                .held
                .for_each_stretch(y, rect.x..rect.right(), |columns, class| {
                    if class.is_empty() {
                        let first = start + (columns.start - rect.x) as usize;
                        for band in &mut bands {
                            band[first..][..columns.len()].fill(f32::NAN);
                        }
                    }
                });
        }
        Ok(bands)
    }

    fn count(&self, part: &Part) -> Result<Bands> {
        let (scene, rect) = (self.scene, part.rect);
        let carried = || self.carried.lock().unwrap_or_else(PoisonError::into_inner);
        // Sums of these columns are of no more use once these rows have been measured.
        let overlaps = |own: &mut Counts<T>| {
            own.sums.columns.start < rect.right() && rect.x < own.sums.columns.end
        };
        let earlier = Vec::from_iter(carried().extract_if(.., overlaps));
        let own = earlier
            .into_iter()
            .find(|own| own.sums.columns == (rect.x..rect.right()));
        let mut counts = own.unwrap_or_else(|| Counts::new(&self.counted, scene.class, rect));
        let Some(bands) = counts.measure(scene, &self.counted, part)? else {
            return cut::measure(scene, &self.counted, part);
        };
        if matches!(scene.shape, WindowShape::Square(LEAST_REACH_TO_CARRY..)) {
            carried().push(counts);
        }
        Ok(bands)
    }
}
