use foldhash::HashMap;
use quadtree_core::{Error, Result, Tiles, Value};
use rayon::prelude::*;

use super::lineage::{BYTES_IN_MEMORY, Lineage};
use super::part::First;
use super::tile::TileParts;
use super::{KeepParts, Labeller, Summary};

/// Gives out ids strip by strip, from what a first pass has learnt.
pub(super) struct Numbering {
    lineage: Lineage,
    strips_done: usize,
    last_id: u64,
    /// The ids of the last strip's patches that touch a tile's edge, by their first pixels.
    above: HashMap<First, u64>,
}

impl Labeller {
    /// A first pass that also learns what a second one needs to give out ids.
    pub(super) fn number<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        keep: &mut KeepParts<'_, T>,
    ) -> Result<(Summary<T>, Numbering)> {
        let mut lineage = Lineage::new(BYTES_IN_MEMORY);
        let summary = self.first_pass(source, Some(&mut lineage), keep)?;
        lineage.resolve()?;
        Ok((
            summary,
            Numbering {
                lineage,
                strips_done: 0,
                last_id: 0,
                above: HashMap::default(),
            },
        ))
    }
}

impl Numbering {
    pub(super) fn restart(&mut self) {
        (self.strips_done, self.last_id, self.above) = Default::default();
    }

    /// Sets the id of every part in the next strip. Returns, for each tile, the areas of its edge parts' patches.
    pub(super) fn assign<T: Value>(&mut self, tiles: &mut [TileParts<T>]) -> Result<Vec<Vec<u64>>> {
        let changed = || Error::Invalid("the map changed while it was being read".into());
        let patches = self.lineage.patches(self.strips_done)?;
        self.strips_done += 1;
        if patches.len() != tiles.iter().map(|tile| tile.parts.len() - tile.whole).sum() {
            return Err(changed());
        }

        // A patch gets its id in the strip of its first pixel.
        let (mut founding, mut of_edge_parts) = (Vec::new(), patches.iter());
        for tile in &mut *tiles {
            let (whole, edge) = tile.parts.split_at_mut(tile.whole);
            let founders = edge
                .iter_mut()
                .zip(&mut of_edge_parts)
                .filter(|(part, patch)| part.first == patch.first);
            let founders = whole.iter_mut().chain(founders.map(|(part, _)| part));
            founding.extend(founders.map(|part| (part.first, &mut part.id)));
        }
        founding.par_sort_unstable_by_key(|&(first, _)| first);
        for (_, id) in founding {
            self.last_id += 1;
            *id = self.last_id;
        }

        let founders = tiles
            .iter()
            .flat_map(|tile| &tile.parts[tile.whole..])
            .filter(|part| part.id != 0);
        let mut ids: HashMap<First, u64> = founders.map(|part| (part.first, part.id)).collect();
        let (mut areas, mut of_edge_parts) = (vec![Vec::new(); tiles.len()], patches.iter());
        for (tile, areas) in tiles.iter_mut().zip(&mut areas) {
            for (part, patch) in tile.parts[tile.whole..].iter_mut().zip(&mut of_edge_parts) {
                part.id = *ids
                    .get(&patch.first)
                    .or_else(|| self.above.get(&patch.first))
                    .ok_or_else(changed)?;
                ids.insert(patch.first, part.id);
                areas.push(patch.area);
            }
        }
        self.above = ids;
        Ok(areas)
    }
}
