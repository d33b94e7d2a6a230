//! Counts a map's nodes and its classes' areas, a tile at a time.
//!
//! Each tile counts its own gray nodes. Those above the tiles are counted in the *crown*: a small
//! tree with a pixel for each tile. The leaves then follow, since each gray node has four children.

use foldhash::HashMap;
use quadtree_core::dense::Cells;
use quadtree_core::{Extent, NodeId, Quadtree, Rect, Result, Tiles, Value, tiles};

use crate::Ground;
use crate::areas::areas;
use crate::ground::{Size, Weights, moved};

/// So many of a tile's values have their areas summed in an array.
const FIRST_LEAVES: usize = 32;

/// The shape of a map's tree, and the area of each class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Census<T> {
    /// The nodes that have children.
    pub gray_nodes: u64,
    /// The leaves at each level, from the pixels up to the root.
    pub leaves_by_level: Vec<u64>,
    /// The classes in ascending order, without empty.
    pub classes: Vec<ClassArea<T>>,
}

impl<T> Census<T> {
    /// The number of leaves.
    pub fn leaves(&self) -> u64 {
        3 * self.gray_nodes + 1
    }

    /// The part that each class has of their area and of so much `background`, on the ground if
    /// that was given.
    pub fn shares(&self, background: f64) -> Vec<f64> {
        let amounts = self.classes.iter().map(ClassArea::size);
        let total = amounts.clone().sum::<f64>() + background;
        amounts.map(|amount| amount / total).collect()
    }
}

/// How much of a map one class covers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ClassArea<T> {
    /// The class.
    pub class: T,
    /// In pixels.
    pub area: u64,
    /// In square metres, if the ground was given.
    pub ground_area: Option<f64>,
}

impl<T> ClassArea<T> {
    /// In square metres if the ground was given, and otherwise in pixels.
    pub fn size(&self) -> f64 {
        self.ground_area.unwrap_or(self.area as f64)
    }
}

/// Counts the nodes of a map's tree and the pixels of its classes, without holding the tree.
///
/// O(leaves).
///
/// ```
/// use quadtree_core::Quadtree;
///
/// let census = quadtree_ops::census(Quadtree::from_fn(4, 4, |x, y| x + y == 0), None)?;
/// assert_eq!(census.leaves_by_level, [4, 3, 0]);
/// assert_eq!(census.classes[0].area, 1);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn census<S: Tiles<Value: Ord>>(
    source: S,
    ground: Option<&Ground>,
) -> Result<Census<S::Value>> {
    let extent = source.extent();
    let tile_level = tiles::level_for(&source);
    // The whole map may be smaller than a tile.
    let level = tile_level.min(extent.depth());
    let columns = extent.width().div_ceil(1 << level);
    let rows = extent.height().div_ceil(1 << level);
    let mut crown = Quadtree::empty(Extent::new(columns, rows));
    let mut total = Count::default();
    tiles::process(
        source,
        tile_level,
        |rect, tile| {
            let count = Count::of(rect, &tile, level, ground);
            (count, TileRoot::of(&tile, level))
        },
        |strip, counted| {
            for (rect, (count, root)) in strip.rects().zip(counted) {
                crown.paint(Rect::new(rect.x >> level, rect.y >> level, 1, 1), root);
                total.add(count);
            }
            Ok(())
        },
    )?;
    total.add_crown(&crown, level);
    Ok(total.into_census(extent.depth(), ground))
}

/// A pixel of the crown: the node of the whole map's tree over one tile's square.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TileRoot<T> {
    Leaf(T),
    Gray,
}

impl<T: Value> TileRoot<T> {
    fn of(tile: &Quadtree<T>, level: u8) -> Self {
        match tile.root().value() {
            // A small tile at the map's edge shares its square with empty padding.
            Some(value) if tile.depth() == level || value.is_empty() => Self::Leaf(value),
            _ => Self::Gray,
        }
    }
}

impl<T: Default> Default for TileRoot<T> {
    fn default() -> Self {
        Self::Leaf(T::default())
    }
}

#[derive(Default)]
struct Count<T> {
    /// The gray nodes at each level.
    gray: [u64; u32::BITS as usize],
    sizes: HashMap<T, Size>,
}

impl<T: Value + Ord> Count<T> {
    /// Counts the tile that lies at `rect`, in a square of `level`.
    fn of(rect: Rect, tile: &Quadtree<T>, level: u8, ground: Option<&Ground>) -> Self {
        let weights = ground.and_then(Ground::weights);
        let mut count = Self::default();
        if !tile.root().is_empty() {
            // A small tile at the map's edge hangs from a chain of gray nodes.
            for above in tile.depth() + 1..=level {
                count.gray[usize::from(above)] = 1;
            }
        }
        // A hash table is too slow to ask for every leaf, and most tiles have a few classes.
        let mut of_first_leaves = [Size::default(); FIRST_LEAVES];
        tile.root().descend(|node| {
            let block = node.block();
            if let Some(cells) = node.cells() {
                let own = Rect {
                    x: block.x(),
                    y: block.y(),
                    ..cells.extent().rect()
                };
                count.add_brick(cells, moved(own, rect), weights);
                return false;
            }
            if let Some(value) = node.value() {
                let bucket = node.id().bucket();
                let size = match of_first_leaves.get_mut(usize::from(bucket)) {
                    Some(size) if NodeId::from_bucket(bucket) == node.id() => size,
                    _ => count.sizes.entry(value).or_default(),
                };
                size.add_area(moved(block.rect(), rect), weights);
            } else {
                count.gray[usize::from(block.level())] += 1;
            }
            true
        });
        for (bucket, size) in (0..).zip(of_first_leaves).filter(|(_, size)| size.area > 0) {
            let class = tile.value_of(NodeId::from_bucket(bucket));
            *count.sizes.entry(class).or_default() += size;
        }
        count
    }

    /// Counts the brick that lies at `rect`.
    fn add_brick(&mut self, cells: Cells<'_, T>, rect: Rect, weights: Option<&Weights>) {
        for (sum, &gray) in self.gray.iter_mut().zip(cells.gray_counts()) {
            *sum += u64::from(gray);
        }
        for (cell, size) in areas(cells, rect, weights) {
            *self.sizes.entry(cells.value(cell)).or_default() += size;
        }
    }

    fn add(&mut self, other: Self) {
        for (sum, gray) in self.gray.iter_mut().zip(other.gray) {
            *sum += gray;
        }
        for (class, size) in other.sizes {
            if !class.is_empty() {
                *self.sizes.entry(class).or_default() += size;
            }
        }
    }

    /// Adds the gray nodes above the tiles, which are of `tile_level`.
    fn add_crown(&mut self, crown: &Quadtree<TileRoot<T>>, tile_level: u8) {
        let gray = &mut self.gray[usize::from(tile_level)..];
        crown.root().descend(|node| {
            let height = usize::from(node.block().level());
            match node.value() {
                None => gray[height] += 1,
                // The crown has merged these gray tiles. In the map, all above them is gray too.
                Some(TileRoot::Gray) => {
                    for depth in 0..height {
                        gray[height - depth] += 1 << (2 * depth);
                    }
                }
                Some(TileRoot::Leaf(_)) => {}
            }
            true
        });
    }

    fn into_census(self, depth: u8, ground: Option<&Ground>) -> Census<T> {
        let class_area = |(&class, size): (&T, &Size)| ClassArea {
            class,
            area: size.area,
            ground_area: ground.map(|ground| ground.measure(size).area),
        };
        let mut classes: Vec<_> = self.sizes.iter().map(class_area).collect();
        classes.sort_unstable_by_key(|row| row.class);

        let root_level = usize::from(depth);
        let leaves_at = |level: usize| {
            let nodes = if level == root_level {
                1
            } else {
                4 * self.gray[level + 1]
            };
            nodes - self.gray[level]
        };
        Census {
            gray_nodes: self.gray.iter().sum(),
            leaves_by_level: (0..=root_level).map(leaves_at).collect(),
            classes,
        }
    }
}
