use quadtree_io::settings;
use quadtree_ops::{Connectivity, sieve, sieve_and_fill};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;

settings! {
    #[setters]
    /// Removes the patches that are smaller than a size.
    #[derive(Copy, Eq)]
    #[serde(deny_unknown_fields)]
    pub struct Sieve under None {
        /// Patches of fewer pixels than this are removed.
        #[arg(value_name = "N")]
        pub min_area: u64,
        /// Give them the class of their largest neighbour instead of emptying them.
        #[arg()]
        pub fill: bool,
        /// Pixels touch by their 4 sides, or by their sides and corners.
        #[arg(value_name = "N", value_parser = crate::parsers::connectivity())]
        pub connectivity: Connectivity = Connectivity::Four,
    }
}

impl Sieve {
    /// Empties the 4-connected patches of fewer than `min_area` pixels.
    pub fn new(min_area: u64) -> Self {
        Self::default().min_area(min_area)
    }
}

impl Map {
    /// The map without its small patches. This reads it once, and the result reads it again.
    pub fn sieve(self, how: Sieve) -> Result<Self> {
        let Self { pixels, context } = self;
        Ok(if how.fill {
            context.of(sieve_and_fill(pixels, how.min_area, how.connectivity)?)
        } else {
            context.of(sieve(pixels, how.min_area, how.connectivity)?)
        })
    }
}

impl Operation for Sieve {
    fn apply(&self, map: Map) -> Result<Map> {
        map.sieve(*self)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_verb("sieve", self)
    }
}
