use quadtree_core::{Class, Progress, Quadtree, Tiles};
use quadtree_io::free_memory;
use quadtree_ops::{Connectivity, Labeller, Outputs, Patch, Summary};

use crate::error::{Error, Result};
use crate::map::Map;

/// A patch's row, and its share of the tree of ids and of sorting.
const BYTES_PER_PATCH: u64 = 260;
/// Up to this many patches, it is not worth asking how much memory is free.
const FEW_PATCHES: u64 = 1 << 20;

/// A map's patches and each pixel's id, in memory, to be looked up by place or by id.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Labelling {
    /// The patches in the order of their ids, which run from 1.
    pub patches: Vec<Patch<Class>>,
    /// Their totals by class.
    pub summary: Summary<Class>,
    /// Each pixel's id, or 0 where it is empty.
    pub ids: Quadtree<u64>,
}

impl Map {
    /// Labels the map into memory, in two passes.
    ///
    /// # Errors
    /// [`Error::TooManyPatches`] if they would not fit, or if the map cannot be read.
    pub fn labelling(&mut self, connectivity: Connectivity) -> Result<Labelling> {
        let labeller = Labeller::new(connectivity).on(self.ground());
        let mut patches = Vec::new();
        let mut ids = Quadtree::empty(self.extent());
        let mut too_many = None;
        let outputs = Outputs::default()
            .ids(|summary, tiles| {
                if !fit(summary.patches) {
                    too_many = Some(summary.patches);
                    return Err(quadtree_core::Error::Cancelled);
                }
                ids = Quadtree::from_tiles(tiles)?;
                Ok(())
            })
            .patches(|batch| {
                patches.extend_from_slice(batch);
                Ok(())
            });
        let summary = labeller.run(&mut self.pixels, outputs);
        if let Some(count) = too_many {
            return Err(Error::TooManyPatches(count));
        }
        Ok(Labelling {
            summary: summary?,
            patches,
            ids,
        })
    }
}

fn fit(patches: u64) -> bool {
    patches <= FEW_PATCHES || patches.saturating_mul(BYTES_PER_PATCH) <= free_memory()
}

impl Labelling {
    /// The mask of one patch.
    ///
    /// # Errors
    /// If `progress` is cancelled.
    pub fn mask(&self, id: u64, progress: &Progress) -> Result<Quadtree<bool>> {
        let mask = progress.watch(&self.ids).map_values(|other| other == id);
        Ok(Quadtree::from_tiles(mask)?)
    }

    /// How many patches have an area from each power of two, in pixels, up to the next.
    #[must_use]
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
