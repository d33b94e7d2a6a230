//! The small patches of one tile. Most are decided here, by the threads that have the tiles.

use foldhash::{HashMap, HashSet};
use quadtree_core::{Quadtree, Value};

use super::contacts::{self, Border};
use super::ways::{Small, SmallPatches, Ways, rank};
use crate::label::Identity;

/// A tile in which each pixel holds its patch.
pub(super) type PatchTile<T> = Quadtree<Identity<T>>;

pub(super) struct Survey<T> {
    /// The new class of each patch whose whole way lies within the tile, by id.
    pub(super) settled: HashMap<u64, T>,
    /// The others, those that they point to, and those with a contact on the north or west seam.
    pub(super) small: SmallPatches<T>,
}

/// A tile of the strip whose top row is `top`, with those before it.
pub(super) struct Surroundings<'a, T> {
    pub(super) tile: &'a PatchTile<T>,
    pub(super) west: Option<&'a PatchTile<T>>,
    pub(super) north: Option<&'a PatchTile<T>>,
    pub(super) top: u32,
}

impl<T: Value> Surroundings<'_, T> {
    pub(super) fn survey(&self, min_area: u64) -> Survey<T> {
        let mut ways = Ways::default();
        let is_small = |patch: &Identity<T>| patch.area < min_area;
        let touch = |ways: &mut Ways<T>, patch: Identity<T>, neighbour: Identity<T>| {
            if is_small(&patch) {
                ways.note(Small {
                    patch,
                    largest_neighbour: neighbour,
                    seen_at: self.top,
                    new_class: None,
                });
            }
        };
        let touch_both = |ways: &mut Ways<T>, a, b| {
            touch(ways, a, b);
            touch(ways, b, a);
        };
        let root = self.tile.root();
        if let Some(cells) = root.cells() {
            ways.small.reserve(cells.kinds());
            contacts::best_in_brick(cells, is_small, rank, |patch, best| {
                touch(&mut ways, patch, best)
            });
        } else {
            contacts::within(root, &mut |a, b| touch_both(&mut ways, a, b));
        }
        let settled = settle(&mut ways, min_area);
        for (before, border) in [
            (self.west, Border::Vertical),
            (self.north, Border::Horizontal),
        ] {
            if let Some(before) = before {
                contacts::between(before, self.tile, border, &mut |a, b| {
                    touch_both(&mut ways, a, b)
                });
            }
        }
        Survey {
            settled,
            small: ways.small,
        }
    }
}

/// Decides what the contacts within a tile are enough for, and takes that out of `ways`.
fn settle<T: Value>(ways: &mut Ways<T>, min_area: u64) -> HashMap<u64, T> {
    let patches = Vec::from_iter(ways.small.values().map(|small| small.patch));
    let at_edges = patches.iter().filter(|patch| !patch.is_inner);
    ways.open.extend(at_edges.map(|patch| patch.id));
    let mut settled = HashMap::default();
    settled.reserve(patches.len());
    let mut kept = HashSet::default();
    for Identity { id, .. } in patches {
        ways.decide(id, min_area);
        let small = &ways.small[&id];
        match small.new_class {
            Some(class) => {
                settled.insert(id, class);
            }
            None => kept.extend([id, small.largest_neighbour.id]),
        }
    }
    ways.small.retain(|id, _| kept.contains(id));
    ways.small.shrink_to_fit();
    settled
}
