use foldhash::HashMap;
use quadtree_core::{Extent, Quadtree, Rect, Result, Tiles, Value, tiles};

use crate::Ground;
use crate::ground::Size;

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

/// Counts the nodes of a map's tree and the pixels of its classes, without holding the tree. O(leaves).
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
    let (extent, tile_level) = (source.extent(), source.tile_level());
    let level = tile_level.min(extent.depth());
    // The tree above the tiles, with a pixel for each tile.
    let mut crown = Quadtree::empty(Extent::new(
        extent.width().div_ceil(1 << level),
        extent.height().div_ceil(1 << level),
    ));
    let mut total = Count::default();
    tiles::process(
        source,
        tile_level,
        |rect, tile| {
            (
                Count::of(rect, &tile, level, ground),
                tile.root().value().filter(|_| tile.depth() == level),
            )
        },
        |strip, counts| {
            for (rect, (count, value)) in strip.rects().zip(counts) {
                let tile = if count.gray[usize::from(level)] > 0 {
                    Tile::Gray
                } else {
                    Tile::Leaf(value.unwrap_or_default())
                };
                crown.paint(Rect::new(rect.x >> level, rect.y >> level, 1, 1), tile);
                total.add(count);
            }
            Ok(())
        },
    )?;
    crown.root().descend(|node| {
        let height = node.block().level();
        let gray_levels = if node.value() == Some(Tile::Gray) {
            1..=height
        } else {
            height.max(1)..=height
        };
        if !matches!(node.value(), Some(Tile::Leaf(_))) {
            gray_levels.for_each(|above| {
                total.gray[usize::from(level + above)] += 1 << (2 * (height - above))
            });
        }
        true
    });
    Ok(total.into_census(extent.depth(), ground))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tile<T> {
    Leaf(T),
    Gray,
}

impl<T: Default> Default for Tile<T> {
    fn default() -> Self {
        Self::Leaf(T::default())
    }
}

#[derive(Default)]
struct Count<T> {
    /// The gray nodes at each level.
    gray: [u64; 32],
    sizes: HashMap<T, Size>,
}

impl<T: Value + Ord> Count<T> {
    fn of(rect: Rect, tile: &Quadtree<T>, level: u8, ground: Option<&Ground>) -> Self {
        let (mut count, weights) = (Self::default(), ground.and_then(Ground::weights));
        if !tile.root().is_empty() {
            // A small tile at the map's edge hangs from a chain of gray nodes.
            (tile.depth() + 1..=level).for_each(|level| count.gray[usize::from(level)] = 1);
        }
        tile.root().descend(|node| {
            let block = node.block();
            match node.value() {
                Some(value) => count.sizes.entry(value).or_default().add_area(
                    rect.y + block.y(),
                    block.side(),
                    weights,
                ),
                None => count.gray[usize::from(block.level())] += 1,
            }
            true
        });
        count
    }

    fn add(&mut self, other: Self) {
        self.gray
            .iter_mut()
            .zip(other.gray)
            .for_each(|(sum, gray)| *sum += gray);
        let classes = other
            .sizes
            .into_iter()
            .filter(|(class, _)| !class.is_empty());
        classes.for_each(|(class, size)| *self.sizes.entry(class).or_default() += size);
    }

    fn into_census(self, depth: u8, ground: Option<&Ground>) -> Census<T> {
        let depth = usize::from(depth);
        let nodes = |level: usize| {
            if level == depth {
                1
            } else {
                4 * self.gray[level + 1]
            }
        };
        let area = |(&class, size): (&T, &Size)| ClassArea {
            class,
            area: size.area,
            ground_area: ground.map(|ground| ground.measure(size).area),
        };
        let mut classes: Vec<_> = self.sizes.iter().map(area).collect();
        classes.sort_unstable_by_key(|row| row.class);
        let leaves_by_level = (0..=depth)
            .map(|level| nodes(level) - self.gray[level])
            .collect();
        Census {
            gray_nodes: self.gray.iter().sum(),
            leaves_by_level,
            classes,
        }
    }
}
