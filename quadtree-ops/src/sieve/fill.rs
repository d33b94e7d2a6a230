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

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Quadtree, Rect, Result, Tiles, Value, parallel};

use super::survey::{PatchTile, Settled, Surroundings};
use super::ways::{Small, SmallPatches, Ways};
use crate::label::Identity;

/// No more strips than this are held back.
const MAX_HELD: usize = 4;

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
    ways: Ways<T>,
}

struct HeldStrip<T> {
    tiles: Vec<PatchTile<T>>,
    /// For each tile, the new classes that it has decided alone.
    settled: Vec<Settled<T>>,
    /// The ids of its small patches whose class is not known yet.
    undecided: Vec<u64>,
}

impl<T: Value, S: Tiles<Value = Identity<T>>> Fill<S, T> {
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
        if let Some(strip) = Strip::covering(extent, self.patches.tile_level(), next_row).next() {
            let tiles = self.patches.read(strip)?;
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
            let were_open = self.seen.ways.open.clone();
            self.read_ahead()?;
            self.seen.held.clear();
            let Ways { small, open, .. } = &mut self.seen.ways;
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
        self.seen.ways.small = lasting;
        for id in ids {
            self.seen.ways.decide(id, self.min_area);
        }
        let decided = self.seen.ways.small.drain();
        Ok(decided
            .filter_map(|(id, small)| Some((id, small.new_class?)))
            .collect())
    }

    /// Starts over with the open patches foreseen, and comes back to the strip at row `top`.
    fn stop_holding(&mut self, top: u32) -> Result<()> {
        let foreseen = Some(self.foresee()?);
        self.seen = Seen {
            ways: Ways::foreseeing(foreseen),
            ..Seen::default()
        };
        while self.seen.rows <= top {
            self.seen.held.clear();
            self.seen.ways.small.clear();
            self.read_ahead()?;
        }
        Ok(())
    }
}

impl<T: Value> Seen<T> {
    fn add_strip(&mut self, strip: Strip, tiles: Vec<PatchTile<T>>, is_last: bool, min_area: u64) {
        let survey = |index: usize| {
            let surroundings = Surroundings {
                tile: &tiles[index],
                west: tiles[..index].last(),
                north: self.last_strip.get(index),
                top: self.rows,
            };
            surroundings.survey(min_area)
        };
        let mut settled = Vec::new();
        let mut undecided = Vec::new();
        for survey in parallel::map(0..tiles.len(), survey) {
            settled.push(survey.settled);
            for small in survey.small.into_values() {
                undecided.push(small.patch.id);
                self.ways.note(small);
            }
        }

        self.ways.open.clear();
        if !is_last && self.ways.foreseen.is_none() {
            for tile in &tiles {
                self.note_open_patches(tile, min_area);
            }
        }
        undecided.extend(&self.ways.open);
        self.rows = strip.rect().bottom();
        self.last_strip.clone_from(&tiles);
        self.held.push_back(HeldStrip {
            tiles,
            settled,
            undecided,
        });
    }

    fn note_open_patches(&mut self, tile: &PatchTile<T>, min_area: u64) {
        tile.root().descend(|node| {
            let is_at_bottom = node.block().rect().bottom() >= tile.extent().height();
            if is_at_bottom
                && let Some(patch) = node.value()
                && (1..min_area).contains(&patch.area)
            {
                self.ways.open.insert(patch.id);
            }
            is_at_bottom
        });
    }

    /// The tiles in their new classes, once all are decided.
    fn fill(&self, strip: &HeldStrip<T>, min_area: u64) -> Vec<Quadtree<T>> {
        parallel::map(strip.tiles.iter().zip(&strip.settled), |(tile, settled)| {
            tile.map(|patch| {
                if patch.area >= min_area {
                    return patch.class;
                }
                let own = settled.class_of(&patch);
                own.or_else(|| self.ways.new_class(patch.id))
                    .unwrap_or(patch.class)
            })
        })
    }

    /// Forgets the patches that end above row `y`.
    fn forget_above(&mut self, y: u32) {
        // A patch reaches no further below its last contact than it has pixels.
        let reaches = |small: &Small<T>| u64::from(small.seen_at) + small.patch.area >= y.into();
        self.ways.small.retain(|_, small| reaches(small));
    }
}

impl<T: Value, S: Tiles<Value = Identity<T>>> Tiles for Fill<S, T> {
    type Value = T;

    fn extent(&self) -> Extent {
        self.patches.extent()
    }

    fn tile_level(&self) -> u8 {
        self.patches.tile_level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<T>>> {
        if strip.rect().y == 0 {
            let foreseen = self.seen.ways.foreseen.take();
            self.seen = Seen {
                ways: Ways::foreseeing(foreseen),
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
            held.undecided
                .retain(|&id| !self.seen.ways.decide(id, min_area));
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
        let filled = self.seen.fill(&held, self.min_area);
        self.seen.forget_above(strip.rect().y);
        Ok(filled)
    }
}
