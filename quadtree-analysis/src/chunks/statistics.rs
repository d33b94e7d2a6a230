use quadtree_core::{Class, Rect};
use quadtree_io::tables::Table;
use quadtree_ops::Sums;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::landscapes::{Layout, ZonalOptions, ZonalStatistics};
use crate::map::Map;
use crate::series::map_names;

/// The plan for the zonal statistics of real numbers in chunks.
#[derive(Clone, Debug)]
pub struct ChunkedStatistics {
    empty: ZonalStatistics,
    options: ZonalOptions,
    layout: Layout,
    name: String,
}

/// What some chunks hold of a raster in each zone. Collecting several adds them up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ChunkSums(quadtree_ops::ZoneSums<Class>);

impl FromIterator<Self> for ChunkSums {
    fn from_iter<I: IntoIterator<Item = Self>>(all: I) -> Self {
        let mut totals = Self::default();
        for (key, sums) in all.into_iter().flat_map(|own| own.0) {
            totals
                .0
                .entry(key)
                .and_modify(|total: &mut Sums| total.add(&sums))
                .or_insert(sums);
        }
        totals
    }
}

impl ChunkedStatistics {
    /// For the table of [`ZonalStatistics`]. It reads no pixel.
    pub fn new(raster: Map, options: ZonalOptions) -> Result<Self> {
        let empty = ZonalStatistics::start(&raster, &options)?;
        let by = options.by_map(&raster)?;
        let layout = empty.layout(by.as_ref().unwrap_or(&raster))?;
        let name = map_names(std::slice::from_ref(&raster)).concat();
        // Placing it now gives whoever plans the warnings, and any refusal.
        let numbers = raster.raster()?;
        by.map(|map| numbers.onto(&map)).transpose()?;
        Ok(Self {
            empty,
            options,
            layout,
            name,
        })
    }

    /// Adds up the chunk under `rect`. That is on the grid of any map of classes, and
    /// otherwise on the raster's own. Only that part of the raster is read.
    pub fn count(&self, raster: Map, rect: Rect) -> Result<ChunkSums> {
        Ok(ChunkSums(self.empty.count(
            raster,
            &self.options,
            Some((&self.layout, rect)),
        )?))
    }

    /// The table, from the sum of all the chunks.
    pub fn table(&self, ChunkSums(sums): ChunkSums) -> Table {
        let mut found = self.empty.clone();
        found.rasters.push((self.name.clone(), sums));
        found.table()
    }
}
