//! Joins small patches to their neighbours.
//!
//! Each small patch points to its largest neighbour. Following the pointers ends at a large patch,
//! or at two small ones that point to each other, and that *decides* the class of all on the way:
//!
//! ```text
//!   small -> small -> LARGE          small -> small <-> small
//! ```
//!
//! A small patch is *open* while it reaches the bottom of what has been read, since a larger
//! neighbour may be still to come. A strip is held back until no way from it leads to one.
//!
//! With large enough small patches, that would hold the whole map. So after a few strips, one pass
//! of its own *foresees* the class of every patch that is ever open, and no strip waits after that.

use std::cmp::Reverse;
use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Quadtree, Rect, Result, Value, parallel};

use super::contacts::{self, Border};
use crate::in_order::Scan;
use crate::label::Identity;

/// No more strips than this are held back.
const MAX_HELD: usize = 4;

/// A tile in which each pixel holds its patch.
type PatchTile<T> = Quadtree<Identity<T>>;

pub(super) struct Fill<S, T> {
    patches: S,
    min_area: u64,
    seen: Seen<T>,
}

/// What is remembered of the strips that have been read.
#[derive(Default)]
struct Seen<T> {
    rows: u32,
    held: VecDeque<HeldStrip<T>>,
    /// The strip read last, for the contacts across its bottom.
    last_strip: Vec<PatchTile<T>>,
    /// The ids of the open patches.
    open: HashSet<u64>,
    small: SmallPatches<T>,
    /// The new class of each patch that crosses a seam between strips, once that is foreseen.
    foreseen: Option<HashMap<u64, T>>,
}

struct HeldStrip<T> {
    tiles: Vec<PatchTile<T>>,
    /// The ids of its small patches whose class is not known yet.
    undecided: Vec<u64>,
}

/// By id.
type SmallPatches<T> = HashMap<u64, Small<T>>;

/// A small patch that has a neighbour.
#[derive(Clone, Copy)]
struct Small<T> {
    patch: Identity<T>,
    largest_neighbour: Identity<T>,
    /// The top of the latest strip that it had a contact in.
    seen_at: u32,
    new_class: Option<T>,
}

/// The larger patch ranks higher, and of equal ones that with the lower id.
fn rank<T>(patch: &Identity<T>) -> (u64, Reverse<u64>) {
    (patch.area, Reverse(patch.id))
}

/// Adds what has been seen of a small patch to what is known of it.
fn note<T: Value>(all: &mut SmallPatches<T>, new: Small<T>) {
    let known = all.entry(new.patch.id).or_insert(new);
    known.seen_at = new.seen_at;
    if rank(&new.largest_neighbour) > rank(&known.largest_neighbour) {
        known.largest_neighbour = new.largest_neighbour;
    }
}

impl<T: Value, S: Scan<Value = Identity<T>>> Fill<S, T> {
    pub(super) fn new(patches: S, min_area: u64) -> Self {
        Self {
            patches,
            min_area,
            seen: Seen::default(),
        }
    }

    /// Reads one more strip, if there is one.
    fn read_ahead(&mut self) -> Result<()> {
        let extent = self.patches.extent();
        let next_row = Rect::new(0, self.seen.rows, extent.width(), 1);
        if let Some(strip) = Strip::covering(extent, self.patches.level(), next_row).next() {
            let tiles = self.patches.next(strip)?;
            let is_last = strip.rect().bottom() == extent.height();
            self.seen.add_strip(strip, tiles, is_last, self.min_area);
        }
        Ok(())
    }

    /// Reads the whole map, and keeps only the open patches and those on the way from one.
    fn foresee(&mut self) -> Result<HashMap<u64, T>> {
        self.seen = Seen::default();
        let mut lasting = SmallPatches::default();
        while self.seen.rows < self.patches.extent().height() {
            let were_open = self.seen.open.clone();
            self.read_ahead()?;
            self.seen.held.clear();
            let Seen { small, open, .. } = &mut self.seen;
            let mut visited = HashSet::default();
            for &first in were_open.union(open) {
                let mut id = first;
                while let Some(&patch) = small.get(&id).filter(|_| visited.insert(id)) {
                    lasting.insert(id, patch);
                    id = patch.largest_neighbour.id;
                }
            }
            small.retain(|id, _| open.contains(id));
        }
        let ids: Vec<u64> = lasting.keys().copied().collect();
        self.seen.small = lasting;
        for id in ids {
            self.seen.decide(id, self.min_area);
        }
        let decided = self.seen.small.drain();
        Ok(decided
            .filter_map(|(id, small)| Some((id, small.new_class?)))
            .collect())
    }

    /// Starts over with the open patches foreseen, and comes back to the strip at row `top`.
    fn stop_holding(&mut self, top: u32) -> Result<()> {
        let foreseen = Some(self.foresee()?);
        self.seen = Seen {
            foreseen,
            ..Seen::default()
        };
        while self.seen.rows <= top {
            self.seen.held.clear();
            self.seen.small.clear();
            self.read_ahead()?;
        }
        Ok(())
    }
}

impl<T: Value> Seen<T> {
    fn add_strip(&mut self, strip: Strip, tiles: Vec<PatchTile<T>>, is_last: bool, min_area: u64) {
        let surveys = parallel::map(0..tiles.len(), |index| self.survey(&tiles, index, min_area));
        let mut undecided = Vec::new();
        for small in surveys.into_iter().flat_map(HashMap::into_values) {
            undecided.push(small.patch.id);
            note(&mut self.small, small);
        }

        self.open.clear();
        if !is_last && self.foreseen.is_none() {
            for tile in &tiles {
                self.note_open_patches(tile, min_area);
            }
        }
        undecided.extend(&self.open);
        self.rows = strip.rect().bottom();
        self.last_strip.clone_from(&tiles);
        self.held.push_back(HeldStrip { tiles, undecided });
    }

    /// The small patches with a contact in a tile of the next strip, or on its north or west seam.
    fn survey(&self, tiles: &[PatchTile<T>], index: usize, min_area: u64) -> SmallPatches<T> {
        let mut found = SmallPatches::default();
        let mut touch = |a: Identity<T>, b: Identity<T>| {
            for (patch, neighbour) in [(a, b), (b, a)] {
                if patch.area < min_area {
                    let small = Small {
                        patch,
                        largest_neighbour: neighbour,
                        seen_at: self.rows,
                        new_class: None,
                    };
                    note(&mut found, small);
                }
            }
        };
        let tile = &tiles[index];
        contacts::within(tile.root(), &mut touch);
        if index > 0 {
            contacts::between(&tiles[index - 1], tile, Border::Vertical, &mut touch);
        }
        if let Some(north) = self.last_strip.get(index) {
            contacts::between(north, tile, Border::Horizontal, &mut touch);
        }
        found
    }

    fn note_open_patches(&mut self, tile: &PatchTile<T>, min_area: u64) {
        tile.root().descend(|node| {
            let is_at_bottom = node.block().rect().bottom() >= tile.extent().height();
            if is_at_bottom
                && let Some(patch) = node.value()
                && (1..min_area).contains(&patch.area)
            {
                self.open.insert(patch.id);
            }
            is_at_bottom
        });
    }

    /// Follows a patch's largest neighbours to the class that it ends with.
    ///
    /// Returns false if the way leads to an open patch.
    fn decide(&mut self, mut id: u64, min_area: u64) -> bool {
        let mut way = Vec::new();
        let class = loop {
            if self.open.contains(&id) {
                return false;
            }
            if let Some(class) = self.foreseen_class(id) {
                break class;
            }
            let Some(small) = self.small.get(&id) else {
                // It has no neighbour, and stays as it is.
                return true;
            };
            let next = small.largest_neighbour;
            let points_back = way.last() == Some(&next.id);
            way.push(id);
            match small.new_class {
                Some(class) => break class,
                None if next.area >= min_area => break next.class,
                None if points_back => break std::cmp::max_by_key(small.patch, next, rank).class,
                None => id = next.id,
            }
        };
        for id in way {
            if let Some(small) = self.small.get_mut(&id) {
                small.new_class = Some(class);
            }
        }
        true
    }

    fn foreseen_class(&self, id: u64) -> Option<T> {
        self.foreseen.as_ref()?.get(&id).copied()
    }

    /// The tiles in their new classes, once all are decided.
    fn fill(&self, tiles: &[PatchTile<T>]) -> Vec<Quadtree<T>> {
        let class = |patch: Identity<T>| {
            let decided = || self.small.get(&patch.id)?.new_class;
            self.foreseen_class(patch.id)
                .or_else(decided)
                .unwrap_or(patch.class)
        };
        parallel::map(tiles, |tile| tile.map(class))
    }

    /// Forgets the patches that end above row `y`.
    fn forget_above(&mut self, y: u32) {
        // A patch reaches no further below its last contact than it has pixels.
        let reaches = |small: &Small<T>| u64::from(small.seen_at) + small.patch.area >= y.into();
        self.small.retain(|_, small| reaches(small));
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
            let foreseen = self.seen.foreseen.take();
            self.seen = Seen {
                foreseen,
                ..Seen::default()
            };
        }
        if self.seen.held.is_empty() {
            self.read_ahead()?;
        }
        let Some(mut held) = self.seen.held.pop_front() else {
            return Ok(Vec::new());
        };
        // Nothing is open after the last strip, so this ends.
        loop {
            let min_area = self.min_area;
            held.undecided.retain(|&id| !self.seen.decide(id, min_area));
            if held.undecided.is_empty() {
                break;
            }
            if self.seen.held.len() < MAX_HELD {
                self.read_ahead()?;
            } else {
                self.stop_holding(strip.rect().y)?;
                held = self.seen.held.pop_front().unwrap_or(held);
            }
        }
        let filled = self.seen.fill(&held.tiles);
        self.seen.forget_above(strip.rect().y);
        Ok(filled)
    }
}
