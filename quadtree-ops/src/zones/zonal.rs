//! The area of each class in each of many shapes, from one reading of the map.

use quadtree_core::dense::Cells;
use quadtree_core::tiles::{Strip, level_for};
use quadtree_core::{Node, NodeId, Quadtree, Rect, Result, Tiles, Value, parallel};

use super::cover::{Cover, Lying};
use super::scan::Sampling;
use super::shape::Shape;
use super::visits::{Visit, plan};
use crate::Ground;
use crate::ground::{Size, Weigh, Weights, moved};

/// Sums gather in so many slots by node id, and go to the table only when they are displaced.
const CACHE_SLOTS: usize = 32;

/// How much of a zone one class covers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ZoneArea<T> {
    /// The zone's place in the list of shapes.
    pub zone: usize,
    /// The class, which is never empty.
    pub class: T,
    /// In pixels.
    pub area: f64,
    /// In square metres, if the ground was given.
    pub ground_area: Option<f64>,
}

impl<T> ZoneArea<T> {
    /// The same area, of another kind of class.
    pub fn map_class<U>(self, convert: impl FnOnce(T) -> U) -> ZoneArea<U> {
        ZoneArea {
            zone: self.zone,
            class: convert(self.class),
            area: self.area,
            ground_area: self.ground_area,
        }
    }
}

/// The area of each class in each zone that has any, by zone and then by class.
///
/// Zones may overlap, and each counts in full. Each strip is read once, and only from its first
/// zone to its last. O(leaves under each zone + rows that its outline crosses).
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Sampling, Shape, zonal};
///
/// let map = Quadtree::from_fn(2, 1, |x, _| x + 1);
/// let zones = [Shape::polygons([vec![vec![[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]]]])];
/// let rows = zonal(&map, &zones, Sampling::Exact, None)?;
/// assert_eq!([rows[0].area, rows[1].area], [0.75, 0.25]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn zonal<S: Tiles<Value: Ord>>(
    source: S,
    zones: &[Shape],
    sampling: Sampling,
    ground: Option<&Ground>,
) -> Result<Vec<ZoneArea<S::Value>>> {
    let whole = source.extent().rect();
    zonal_within(source, whole, zones, sampling, ground)
}

/// As [`zonal`], for the pixels under `rect` alone. [`add_zonal`] adds up those of several.
pub fn zonal_within<S: Tiles<Value: Ord>>(
    mut source: S,
    rect: Rect,
    zones: &[Shape],
    sampling: Sampling,
    ground: Option<&Ground>,
) -> Result<Vec<ZoneArea<S::Value>>> {
    parallel::in_pool(|| sweep(&mut source, rect, zones, sampling, ground))
}

/// Leaves one row for each class in each zone, by zone and then by class.
pub fn add_zonal<T: Value + Ord>(mut rows: Vec<ZoneArea<T>>) -> Vec<ZoneArea<T>> {
    rows.sort_by_key(|row| (row.zone, row.class));
    rows.dedup_by(|more, total| {
        let is_same = (more.zone, more.class) == (total.zone, total.class);
        if is_same {
            total.area += more.area;
            total.ground_area = total.ground_area.zip(more.ground_area).map(|(a, b)| a + b);
        }
        is_same
    });
    rows
}

#[derive(Clone, Copy, Default)]
struct Amount {
    pixels: f64,
    /// That of whole pixels is kept apart, so that it is the same in whatever order they come.
    whole_weight: i128,
    partial_weight: f64,
}

type Amounts<T> = Vec<(T, Amount)>;

fn sweep<T: Value + Ord>(
    source: &mut dyn Tiles<Value = T>,
    within: Rect,
    zones: &[Shape],
    sampling: Sampling,
    ground: Option<&Ground>,
) -> Result<Vec<ZoneArea<T>>> {
    let weights = ground.and_then(Ground::weights);
    let plan = plan(source.extent(), level_for(source), within, zones);
    let mut read = |index: usize| match plan.get(index) {
        Some((strip, _)) => source.read(*strip),
        None => Ok(Vec::new()),
    };
    let mut totals = vec![Amounts::new(); zones.len()];
    let mut tiles = read(0)?;
    for (index, (strip, visits)) in plan.iter().enumerate() {
        let count = |visit: &Visit| {
            let cover = Cover::new(&zones[visit.zone], visit.rect, sampling);
            count_in_strip(&cover, visit.rect, *strip, &tiles, weights)
        };
        let count_all = || parallel::map(visits, count);
        let (next, counts) = parallel::join(|| read(index + 1), count_all);
        for (visit, amounts) in visits.iter().zip(counts) {
            totals[visit.zone].extend(amounts);
            merge(&mut totals[visit.zone]);
        }
        tiles = next?;
    }

    let row = |zone, (class, amount): (T, Amount)| ZoneArea {
        zone,
        class,
        area: amount.pixels,
        ground_area: ground.map(|ground| amount.on(ground)),
    };
    let rows_of = |(zone, amounts): (usize, Amounts<T>)| {
        amounts.into_iter().map(move |amount| row(zone, amount))
    };
    Ok(totals.into_iter().enumerate().flat_map(rows_of).collect())
}

fn count_in_strip<T: Value + Ord>(
    cover: &Cover,
    bounds: Rect,
    strip: Strip,
    tiles: &[Quadtree<T>],
    weights: Option<&Weights>,
) -> Amounts<T> {
    let left = strip.rect().x;
    let index_at = |x: u32| ((x - left) >> strip.level()) as usize;
    let count = |index: usize| {
        let tile = &tiles[index];
        let x = left + ((index as u32) << strip.level());
        let mut walk = Walk {
            tile,
            rect: Rect {
                x,
                width: tile.extent().width(),
                ..strip.rect()
            },
            cover,
            weights,
            cache: [Sum::default(); CACHE_SLOTS],
            amounts: Vec::new(),
        };
        walk.visit(tile.root());
        for slot in 0..CACHE_SLOTS {
            walk.displace(slot, NodeId::default());
        }
        walk.amounts
    };
    let under = index_at(bounds.x)..index_at(bounds.right() - 1) + 1;
    let mut amounts = parallel::map(under, count).concat();
    merge(&mut amounts);
    amounts
}

/// Leaves each class once, in ascending order.
fn merge<T: Value + Ord>(amounts: &mut Amounts<T>) {
    amounts.sort_by_key(|&(class, _)| class);
    amounts.dedup_by(|(class, more), (kept, total)| {
        if class == kept {
            total.pixels += more.pixels;
            total.whole_weight += more.whole_weight;
            total.partial_weight += more.partial_weight;
        }
        class == kept
    });
}

impl Amount {
    #[inline(always)]
    fn add(&mut self, rect: Rect, share: f64, weights: Option<&Weights>) {
        self.pixels += share * f64::from(rect.width) * f64::from(rect.height);
        if let Some(weights) = weights {
            let weight = weights.area(rect).cast_signed();
            if share == 1.0 {
                self.whole_weight += i128::from(weight);
            } else {
                self.partial_weight += share * weight as f64;
            }
        }
    }

    fn on(self, ground: &Ground) -> f64 {
        let one = Size {
            area: 1,
            weighted_area: 1,
            ..Size::default()
        };
        let units = if ground.weights().is_some() {
            self.whole_weight as f64 + self.partial_weight
        } else {
            self.pixels
        };
        units * ground.measure(&one).area
    }
}

/// A walk down the tile that lies at `rect`.
struct Walk<'a, T> {
    tile: &'a Quadtree<T>,
    rect: Rect,
    cover: &'a Cover,
    weights: Option<&'a Weights>,
    cache: [Sum; CACHE_SLOTS],
    amounts: Amounts<T>,
}

#[derive(Clone, Copy, Default)]
struct Sum {
    leaf: NodeId,
    amount: Amount,
}

impl<T: Value> Walk<'_, T> {
    fn visit(&mut self, node: Node<'_, T>) {
        let block = moved(node.block().rect(), self.rect);
        if let Some(cells) = node.cells() {
            return self.visit_brick(cells, block);
        }
        let Some(children) = node.children() else {
            if !node.is_empty() {
                let cover = self.cover;
                cover.for_each_run(block, |run, share| self.add(node.id(), run, share));
            }
            return;
        };
        match self.cover.lying(block) {
            Lying::Outside => {}
            Lying::Inside => self.add_quarters(node.id(), block.x, block.y, block.width / 2),
            Lying::Across => children.into_iter().for_each(|child| self.visit(child)),
        }
    }

    fn visit_brick(&mut self, cells: Cells<'_, T>, block: Rect) {
        let mut amounts = vec![Amount::default(); cells.kinds()];
        self.cover.for_each_run(block, |covered, share| {
            let in_brick = Rect::new(covered.x - block.x, covered.y - block.y, covered.width, 1);
            cells.for_each_run(in_brick, |run, cell| {
                amounts[cell].add(moved(run, block), share, self.weights)
            });
        });
        let met = amounts
            .into_iter()
            .enumerate()
            .skip(1)
            .filter(|(_, amount)| amount.pixels > 0.0);
        self.amounts
            .extend(met.map(|(cell, amount)| (cells.value(cell), amount)));
    }

    /// Adds all of a gray node.
    fn add_quarters(&mut self, node: NodeId, x: u32, y: u32, half: u32) {
        for (index, child) in (0..).zip(self.tile.quarters_of(node)) {
            let x = x + index % 2 * half;
            let y = y + index / 2 * half;
            if child.is_gray() {
                self.add_quarters(child, x, y, half / 2);
            } else {
                self.add(child, Rect::new(x, y, half, half), 1.0);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, leaf: NodeId, rect: Rect, share: f64) {
        let slot = usize::from(leaf.bucket()) % CACHE_SLOTS;
        if self.cache[slot].leaf != leaf {
            self.displace(slot, leaf);
        }
        self.cache[slot].amount.add(rect, share, self.weights);
    }

    /// Moves a slot's sum to the table, and gives the slot to another leaf.
    fn displace(&mut self, slot: usize, leaf: NodeId) {
        let sum = std::mem::replace(
            &mut self.cache[slot],
            Sum {
                leaf,
                ..Sum::default()
            },
        );
        if sum.amount.pixels > 0.0 && !sum.leaf.is_empty() {
            self.amounts
                .push((self.tile.value_of(sum.leaf), sum.amount));
        }
    }
}
