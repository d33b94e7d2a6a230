//! A map in memory, as the source of a recipe.

use quadtree_core::{Class, Quadtree};
use quadtree_io::{Map as LoadedMap, Measuring, Metadata};
use serde::{Deserialize, Serialize};

use crate::map::{Emptiness, Map};
use crate::monitor::Monitor;

/// It serializes with all that it has.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Held {
    tree: Quadtree<Class>,
    metadata: Metadata,
    /// Metadata leaves this out, as no file keeps it.
    measuring: Measuring,
    /// The map as it was observed, if its kinds of empty are known.
    footprint: Option<Quadtree<Class>>,
    #[serde(default)]
    has_background: bool,
}

/// A map that is used twice is known by its address, without comparing its leaves.
impl PartialEq for Held {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (self.map() == other.map() && self.footprint == other.footprint)
    }
}

impl Held {
    pub(crate) fn new(
        map: LoadedMap,
        footprint: Option<Quadtree<Class>>,
        has_background: bool,
    ) -> Self {
        let LoadedMap { tree, mut metadata } = map;
        let measuring = std::mem::take(&mut metadata.measuring);
        Self {
            tree,
            metadata,
            measuring,
            footprint,
            has_background,
        }
    }

    pub(crate) fn open(&self, monitor: &Monitor) -> Map {
        let mut map = Map::from_loaded(self.map(), monitor);
        if let Some(observed) = &self.footprint {
            map.context.empty = Emptiness::known(observed.clone(), self.has_background);
        }
        map
    }

    fn map(&self) -> LoadedMap {
        let mut metadata = self.metadata.clone();
        metadata.measuring = self.measuring;
        LoadedMap {
            tree: self.tree.clone(),
            metadata,
        }
    }
}
