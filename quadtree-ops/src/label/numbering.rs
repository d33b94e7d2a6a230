//! Gives each part the id of its patch, in a second pass.
//!
//! A part *opens* its patch if it holds the patch's first pixel. Inner parts all do, and the
//! [`Lineage`] tells which edge parts do. A strip's opening parts get the next ids, row by row.
//! Every other part looks its id up by its patch's first pixel, in this strip or the one above.

use std::collections::VecDeque;

use foldhash::HashMap;
use quadtree_core::{Error, Result, Tiles, Value};

use super::lineage::{BYTES_IN_MEMORY, FinishedPatch, Lineage};
use super::part::FirstPixel;
use super::tile::TileParts;
use super::{KeepParts, Labeller, Summary};

/// Gives out ids strip by strip, from what a first pass has learnt.
pub(super) struct Numbering {
    lineage: Lineage,
    strips_done: usize,
    last_id: u64,
    /// The ids of the patches that have an edge part in the last strip.
    ids_above: HashMap<FirstPixel, u64>,
}

impl Labeller {
    /// A first pass that also learns what a second one needs to give out ids.
    pub(super) fn number<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        keep: Option<&mut KeepParts<'_, T>>,
    ) -> Result<(Summary<T>, Numbering)> {
        let mut lineage = Lineage::new(BYTES_IN_MEMORY);
        let summary = self.first_pass(source, Some(&mut lineage), keep)?;
        lineage.follow_carried()?;
        let numbering = Numbering {
            lineage,
            strips_done: 0,
            last_id: 0,
            ids_above: HashMap::default(),
        };
        Ok((summary, numbering))
    }
}

impl Numbering {
    /// Goes back to the top strip.
    pub(super) fn restart(&mut self) {
        self.strips_done = 0;
        self.last_id = 0;
        self.ids_above.clear();
    }

    /// Sets the id of every part in the next strip.
    ///
    /// Returns, for each tile, the patches of its edge parts.
    pub(super) fn assign<T: Value>(
        &mut self,
        tiles: &mut [TileParts<T>],
    ) -> Result<Vec<Vec<FinishedPatch>>> {
        let patches = self.lineage.patches(self.strips_done)?;
        self.strips_done += 1;
        let edge_parts: usize = tiles.iter().map(|tile| tile.edge_parts().len()).sum();
        if patches.len() != edge_parts {
            return Err(map_changed());
        }
        self.number_opening_parts(tiles, &patches);
        self.look_up_edge_parts(tiles, &patches)
    }

    /// `patches` has the patch of each edge part of the strip.
    fn number_opening_parts<T: Value>(
        &mut self,
        tiles: &mut [TileParts<T>],
        patches: &[FinishedPatch],
    ) {
        let mut patches = patches.iter();
        let mut by_tile = Vec::with_capacity(tiles.len());
        for tile in tiles {
            let mut opening = Vec::with_capacity(tile.briefs.len() + tile.parts.len());
            let briefs = tile.briefs.iter_mut();
            opening.extend(briefs.map(|brief| (brief.first, &mut brief.id)));
            let (inner, edge) = tile.parts.split_at_mut(tile.inner_count);
            opening.extend(inner.iter_mut().map(|part| (part.first, &mut part.id)));
            for (part, patch) in edge.iter_mut().zip(&mut patches) {
                if part.first == patch.first {
                    opening.push((part.first, &mut part.id));
                }
            }
            by_tile.push(opening);
        }
        self.number_in_order(by_tile);
    }

    /// It is apart, so that the sort is compiled once for all types of class.
    #[inline(never)]
    fn number_in_order(&mut self, mut by_tile: Vec<Vec<(FirstPixel, &mut u64)>>) {
        for opening in &mut by_tile {
            // A scan by runs has left the inner parts in order, which this sort notices.
            opening.sort_by_key(|(first, _)| first.rank());
        }
        let mut queues = Vec::from_iter(by_tile.into_iter().map(VecDeque::from));
        let next_row = |queue: &VecDeque<(FirstPixel, _)>| queue.front().map(|(first, _)| first.y);
        while let Some(y) = queues.iter().filter_map(next_row).min() {
            for queue in &mut queues {
                while let Some((_, id)) = queue.pop_front_if(|(first, _)| first.y == y) {
                    self.last_id += 1;
                    *id = self.last_id;
                }
            }
            queues.retain(|queue| !queue.is_empty());
        }
    }

    fn look_up_edge_parts<T: Value>(
        &mut self,
        tiles: &mut [TileParts<T>],
        patches: &[FinishedPatch],
    ) -> Result<Vec<Vec<FinishedPatch>>> {
        let mut ids: HashMap<FirstPixel, u64> = tiles
            .iter()
            .flat_map(TileParts::edge_parts)
            .filter(|part| part.id != 0)
            .map(|part| (part.first, part.id))
            .collect();
        let mut patches = patches.iter();
        let mut by_tile = vec![Vec::new(); tiles.len()];
        for (tile, of_tile) in tiles.iter_mut().zip(&mut by_tile) {
            let edge_parts = &mut tile.parts[tile.inner_count..];
            for (part, patch) in edge_parts.iter_mut().zip(&mut patches) {
                let id = ids.get(&patch.first);
                let id = id.or_else(|| self.ids_above.get(&patch.first));
                part.id = *id.ok_or_else(map_changed)?;
                ids.insert(patch.first, part.id);
                of_tile.push(*patch);
            }
        }
        self.ids_above = ids;
        Ok(by_tile)
    }
}

fn map_changed() -> Error {
    Error::Invalid("the map changed while it was being read".into())
}
