//! Joins small patches to their neighbours. A strip is held back until all its small patches have been seen whole.

use std::cmp::Reverse;
use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Quadtree, Rect, Result, Value};
use rayon::prelude::*;

use super::contacts::{self, Border};
use crate::in_order::Scan;
use crate::label::Identity;

type PatchTile<T> = Quadtree<Identity<T>>;

pub(super) struct Fill<S, T> {
    patches: S,
    min_area: u64,
    /// The first row that has not been read.
    unread: u32,
    held: VecDeque<Held<T>>,
    /// The strip read last, for the contacts across its bottom.
    above: Vec<PatchTile<T>>,
    /// The patches along that bottom, which may have more neighbours to come.
    open: HashSet<u64>,
    small: HashMap<u64, Small<T>>,
}

struct Held<T> {
    tiles: Vec<PatchTile<T>>,
    /// Its small patches whose class is not known yet.
    undecided: Vec<u64>,
}

/// A small patch that has a neighbour.
#[derive(Clone, Copy)]
struct Small<T> {
    patch: Identity<T>,
    largest_neighbour: Identity<T>,
    /// The top of the latest strip that it had a contact in.
    seen_at: u32,
    class: Option<T>,
}

fn rank<T>(patch: &Identity<T>) -> impl Ord {
    (patch.area, Reverse(patch.id))
}

impl<T: Value, S: Scan<Value = Identity<T>>> Fill<S, T> {
    pub(super) fn new(patches: S, min_area: u64) -> Self {
        let (held, above, open, small) = Default::default();
        Self {
            patches,
            min_area,
            unread: 0,
            held,
            above,
            open,
            small,
        }
    }

    /// Reads one more strip, if there is one.
    fn read_ahead(&mut self) -> Result<()> {
        let (extent, min_area) = (self.patches.extent(), self.min_area);
        let next_row = Rect::new(0, self.unread, extent.width(), 1);
        let Some(strip) = Strip::covering(extent, self.patches.level(), next_row).next() else {
            return Ok(());
        };
        let (tiles, above, seen_at) = (self.patches.next(strip)?, &self.above, strip.rect().y);
        let survey = |(index, tile): (usize, &PatchTile<T>)| {
            let mut small = HashMap::default();
            let mut touch = |a: Identity<T>, b: Identity<T>| {
                for (patch, largest_neighbour) in [(a, b), (b, a)]
                    .into_iter()
                    .filter(|(patch, _)| patch.area < min_area)
                {
                    note(
                        &mut small,
                        Small {
                            patch,
                            largest_neighbour,
                            seen_at,
                            class: None,
                        },
                    );
                }
            };
            contacts::within(tile.root(), &mut touch);
            if let Some(west) = index.checked_sub(1) {
                contacts::between(&tiles[west], tile, Border::Vertical, &mut touch);
            }
            if let Some(north) = above.get(index) {
                contacts::between(north, tile, Border::Horizontal, &mut touch);
            }
            small
        };
        let found: Vec<_> = tiles.par_iter().enumerate().map(survey).collect();
        let mut undecided: Vec<u64> = found
            .iter()
            .flat_map(|small| small.keys())
            .copied()
            .collect();
        found
            .into_iter()
            .flat_map(HashMap::into_values)
            .for_each(|small| note(&mut self.small, small));

        self.unread = strip.rect().bottom();
        self.open.clear();
        for tile in tiles.iter().filter(|_| self.unread < extent.height()) {
            tile.root().descend(|node| {
                let at_bottom = node.block().rect().bottom() >= tile.extent().height();
                self.open.extend(
                    node.value()
                        .filter(|patch| at_bottom && (1..min_area).contains(&patch.area))
                        .map(|patch| patch.id),
                );
                at_bottom
            });
        }
        undecided.extend(&self.open);
        self.above.clone_from(&tiles);
        self.held.push_back(Held { tiles, undecided });
        Ok(())
    }

    /// Follows a patch's largest neighbours to the class that it ends with. False if the way is still open.
    fn decide(&mut self, mut id: u64) -> bool {
        let mut way = Vec::new();
        let class = loop {
            if self.open.contains(&id) {
                return false;
            }
            let Some(&Small {
                patch,
                largest_neighbour: next,
                class,
                ..
            }) = self.small.get(&id)
            else {
                return true;
            };
            let chosen_back = way.last() == Some(&next.id);
            way.push(id);
            match class {
                Some(class) => break class,
                None if next.area >= self.min_area => break next.class,
                None if chosen_back => {
                    break std::cmp::max_by_key(patch, next, |patch| {
                        (patch.area, Reverse(patch.id))
                    })
                    .class;
                }
                None => id = next.id,
            }
        };
        way.into_iter().for_each(|id| {
            _ = self
                .small
                .entry(id)
                .and_modify(|small| small.class = Some(class))
        });
        true
    }
}

fn note<T: Value>(all: &mut HashMap<u64, Small<T>>, new: Small<T>) {
    let known = all.entry(new.patch.id).or_insert(new);
    known.seen_at = new.seen_at;
    if rank(&new.largest_neighbour) > rank(&known.largest_neighbour) {
        known.largest_neighbour = new.largest_neighbour;
    }
}

impl<T: Value, S: Scan<Value = Identity<T>>> Scan for Fill<S, T> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.patches.extent()
    }

    fn level(&self) -> u8 {
        self.patches.level()
    }

    fn next(&mut self, strip: Strip) -> Result<Vec<Quadtree<T>>> {
        if strip.rect().y == 0 {
            (self.unread, self.held, self.above, self.open, self.small) = Default::default();
        }
        if self.held.is_empty() {
            self.read_ahead()?;
        }
        let Some(Held {
            tiles,
            mut undecided,
        }) = self.held.pop_front()
        else {
            return Ok(Vec::new());
        };
        // Nothing is open after the last strip, so this ends.
        loop {
            undecided.retain(|&id| !self.decide(id));
            if undecided.is_empty() {
                break;
            }
            self.read_ahead()?;
        }
        let small = &self.small;
        let class = |patch: Identity<T>| {
            small
                .get(&patch.id)
                .and_then(|small| small.class)
                .unwrap_or(patch.class)
        };
        let filled = tiles.par_iter().map(|tile| tile.map(class)).collect();
        // A patch reaches no further below its last contact than it has pixels.
        self.small.retain(|_, small| {
            u64::from(small.seen_at) + small.patch.area >= strip.rect().y.into()
        });
        Ok(filled)
    }
}
