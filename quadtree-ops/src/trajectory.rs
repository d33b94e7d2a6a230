//! What became of one class at each pixel, over several dates.

use quadtree_core::tiles::{from_fn, level_for};
use quadtree_core::{Class, Quadtree, Tiles, parallel};

use crate::combine;

/// The names of the classes of [`trajectories`], from 1.
pub const TRAJECTORIES: [&str; 8] = [
    "Never",
    "Always",
    "Lost",
    "Gained",
    "Lost, after several changes",
    "Gained, after several changes",
    "There at both ends",
    "There at neither end",
];

/// For each trajectory from 1, the one that it becomes if the class is then absent, or present.
const NEXT: [[u32; 2]; 8] = [
    [1, 4],
    [3, 2],
    [3, 7],
    [8, 4],
    [5, 7],
    [8, 6],
    [5, 7],
    [8, 6],
];

/// The map of each pixel's [trajectory](TRAJECTORIES), from maps of one extent in the order of
/// their dates. It is empty where any of them is. O(leaves).
///
/// ```
/// use quadtree_core::{Class, Quadtree};
///
/// let date = |forest: [u32; 3]| Quadtree::from_fn(3, 1, |x, _| Class::from(forest[x as usize]));
/// let later = vec![date([1, 0, 0]), date([1, 0, 1])];
/// let map = Quadtree::from_tiles(quadtree_ops::trajectories(date([1, 1, 1]), later, 1.into()))?;
/// assert_eq!(map.to_raster().pixels(), [2, 3, 7].map(Class::from));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn trajectories<S: Tiles<Value = Class>>(
    mut first: S,
    mut later: Vec<S>,
    class: Class,
) -> impl Tiles<Value = Class> {
    let level = later.iter().map(level_for).fold(level_for(&first), u8::min);
    let start = move |own: Class| {
        if own == Class::EMPTY {
            own
        } else {
            Class::from(1 + u32::from(own == class))
        }
    };
    let step = move |so_far: Class, own: Class| match so_far.number() {
        Some(number) if own != Class::EMPTY => {
            NEXT[number as usize - 1][usize::from(own == class)].into()
        }
        _ => Class::EMPTY,
    };
    from_fn(first.extent(), level, move |strip| {
        let mut tiles: Vec<Quadtree<Class>> =
            parallel::map(first.read(strip)?, |tile| tile.map(start));
        for date in &mut later {
            tiles = parallel::map(tiles.iter().zip(date.read(strip)?), |(so_far, own)| {
                combine(so_far, &own, &step)
            });
        }
        Ok(tiles)
    })
}
