//! The small patches of one tile. Most are decided here, by the threads that have the tiles.

use foldhash::HashSet;
use quadtree_core::{Quadtree, Value};

use super::brick;
use super::contacts::{self, Border};
use super::ways::{Small, SmallPatches, Ways};
use crate::label::Identity;

/// A tile in which each pixel holds its patch.
pub(super) type PatchTile<T> = Quadtree<Identity<T>>;

pub(super) struct Survey<T> {
    pub(super) settled: Settled<T>,
    /// The others, those that they point to, and those with a contact on the north or west seam.
    pub(super) small: SmallPatches<T>,
}

/// The new class of each inner patch whose whole way lies within its tile, by its place.
#[derive(Default)]
pub(super) struct Settled<T>(Vec<Option<T>>);

impl<T: Value> Settled<T> {
    #[inline]
    pub(super) fn class_of(&self, patch: &Identity<T>) -> Option<T> {
        *self.0.get(patch.inner_place? as usize)?
    }

    fn set(&mut self, patch: &Identity<T>, class: T) {
        if let Some(place) = patch.inner_place.map(|place| place as usize) {
            self.0.resize(self.0.len().max(place + 1), None);
            self.0[place] = Some(class);
        }
    }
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
        let mut settled = Settled::default();
        let root = self.tile.root();
        if let Some(cells) = root.cells() {
            let mut pairs = Vec::new();
            for [patch, best] in brick::largest_neighbours(cells, min_area) {
                // This is most of them, and needs no table.
                if patch.inner_place.is_some() && !is_small(&best) {
                    settled.set(&patch, best.class);
                } else {
                    pairs.push([patch, best]);
                }
            }
            for [patch, best] in pairs {
                touch(&mut ways, patch, best);
                if let Some(class) = settled.class_of(&best) {
                    ways.note(Small::decided(best, class, self.top));
                }
            }
        } else {
            contacts::within(root, &mut |a, b| touch_both(&mut ways, a, b));
        }
        settle(&mut ways, min_area, &mut settled);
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
fn settle<T: Value>(ways: &mut Ways<T>, min_area: u64, settled: &mut Settled<T>) {
    let patches = Vec::from_iter(ways.small.values().map(|small| small.patch));
    let at_edges = patches.iter().filter(|patch| patch.inner_place.is_none());
    ways.open.extend(at_edges.map(|patch| patch.id));

    let mut kept = HashSet::default();
    for patch @ Identity { id, .. } in patches {
        ways.decide(id, min_area);
        let small = &ways.small[&id];
        match small.new_class {
            Some(class) => settled.set(&patch, class),
            None => kept.extend([id, small.largest_neighbour.id]),
        }
    }
    ways.small.retain(|id, _| kept.contains(id));
}
