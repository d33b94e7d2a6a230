use quadtree_io::{free_memory, settings};
use quadtree_ops::{Method, Normalization, normalize};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;

settings! {
    #[setters]
    /// Crops a map, and shifts it against the grid of blocks so that it has the fewest.
    #[derive(Copy, Eq)]
    #[serde(transparent)]
    pub struct Normalize under None {
        /// The first two are exact; greedy is the paper's step 1 alone.
        #[arg(value_parser = settings::one_of(Method::ALL, Method::name))]
        pub method: Method = Method::Pruned,
    }
}

/// What [`Map::normalize`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Normalized {
    /// The cropped and shifted map, at its old place on the ground.
    pub map: Map,
    /// The shift, and what finding it cost.
    pub best: Normalization,
    /// The leaves of the map as it was.
    pub leaves_before: u64,
}

impl Map {
    /// Finds the shift that gives the fewest blocks. This loads the map.
    ///
    /// # Errors
    /// Fails if its pixels do not fit in memory.
    pub fn normalize(mut self, method: Method) -> Result<Normalized> {
        let tree = self.tree()?;
        let best = normalize(&tree, method, free_memory(), self.progress());
        let best = best.map_err(|error| self.context.blame(error))?;
        Ok(Normalized {
            map: self.window(best.frame),
            best,
            leaves_before: tree.leaf_count(),
        })
    }
}

impl Operation for Normalize {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.normalize(self.method)?.map)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("normalize", self)
    }
}
