use quadtree_core::{Class, Progress, Quadtree, Tiles};
use quadtree_io::free_memory;
use quadtree_io::tables::Table;
use quadtree_ops::{Outputs, Patch, Summary, combine};

use super::plan::PatchOptions;
use crate::error::{Error, Result};
use crate::map::Map;

/// Up to this many patches, it is not worth asking how much memory is free.
const FEW_PATCHES: u64 = 1 << 19;

/// A map's patches and each pixel's id, in memory, to be looked up by place or by id.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Labelling {
    /// The patches in the order of their ids.
    pub patches: Vec<Patch<Class>>,
    /// A row for each, as [`Map::patches`] has them.
    pub table: Table,
    /// Their totals by class.
    pub summary: Summary<Class>,
    /// Each pixel's id, or 0 where it is empty or its patch is left out.
    pub ids: Quadtree<u64>,
}

impl Map {
    /// Labels the map into memory, in two passes.
    ///
    /// # Errors
    /// Fails with [`Error::TooManyPatches`] if they would not fit, or if the map cannot be read.
    pub fn labelling(&mut self, options: impl Into<PatchOptions>) -> Result<Labelling> {
        let plan = self.plan(&options.into(), true)?;
        let mut patches = Vec::new();
        let mut ids = Quadtree::empty(self.extent());
        let mut too_many = None;
        let outputs = Outputs::default()
            .ids(|summary, tiles| {
                if !fit(summary.patches) {
                    too_many = Some(summary.patches);
                    return Err(quadtree_core::Error::Cancelled);
                }
                let as_number = |id: Class| id.number().unwrap_or(0) as u64;
                ids = Quadtree::from_tiles(tiles.map_values(as_number))?;
                Ok(())
            })
            .patches(|batch| {
                patches.extend_from_slice(batch);
                Ok(())
            });
        let summary = plan.run(&mut self.pixels, outputs);
        if let Some(count) = too_many {
            return Err(Error::TooManyPatches(count));
        }
        let summary = summary?;
        let table = plan.table(&patches)?;
        Ok(Labelling {
            summary,
            table,
            patches,
            ids,
        })
    }
}

fn fit(patches: u64) -> bool {
    patches <= FEW_PATCHES || patches.saturating_mul(Labelling::BYTES_PER_PATCH) <= free_memory()
}

impl Labelling {
    /// About what a patch takes: its row, and its share of the tree of ids and of sorting.
    pub const BYTES_PER_PATCH: u64 = 600;

    /// The row of the patch with this id, unless it was left out.
    pub fn row_of(&self, id: u64) -> Option<usize> {
        self.patches
            .binary_search_by_key(&id, |patch| patch.id)
            .ok()
    }

    /// Of the map that was labelled, the patches that are kept and those that are left out.
    pub fn split(&self, map: &Quadtree<Class>) -> [Quadtree<Class>; 2] {
        let kept = self.ids.map(|id| Class::from(id > 0));
        [Class::ONE, Class::EMPTY].map(|wanted| {
            combine(map, &kept, &|class, own| {
                if own == wanted { class } else { Class::EMPTY }
            })
        })
    }

    /// The mask of one patch.
    pub fn mask(&self, id: u64, progress: &Progress) -> Result<Quadtree<bool>> {
        let mask = progress.watch(&self.ids).map_values(|other| other == id);
        Ok(Quadtree::from_tiles(mask)?)
    }

    /// How many patches have an area from each power of two, in pixels, up to the next.
    pub fn sizes(&self) -> Vec<u64> {
        let mut counts = Vec::new();
        for patch in &self.patches {
            let power = patch.area.ilog2() as usize;
            counts.resize(counts.len().max(power + 1), 0);
            counts[power] += 1;
        }
        counts
    }
}
