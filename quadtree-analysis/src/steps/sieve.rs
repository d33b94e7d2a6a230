use quadtree_ops::{Connectivity, sieve, sieve_and_fill};
use serde::{Deserialize, Serialize};

use super::operation::Operation;
use crate::call::Call;
use crate::error::Result;
use crate::map::Map;

/// Removes the small patches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sieve {
    min_area: u64,
    fill: bool,
    #[serde(with = "crate::named")]
    connectivity: Connectivity,
}

impl Sieve {
    /// Empties the 4-connected patches of fewer than `min_area` pixels.
    #[must_use]
    pub fn new(min_area: u64) -> Self {
        Self {
            min_area,
            fill: false,
            connectivity: Connectivity::Four,
        }
    }

    /// Whether they take the class of their largest neighbour instead.
    #[must_use]
    pub fn fill(self, fill: bool) -> Self {
        Self { fill, ..self }
    }

    /// Which pixels count as touching.
    #[must_use]
    pub fn connectivity(self, connectivity: Connectivity) -> Self {
        Self {
            connectivity,
            ..self
        }
    }
}

impl Map {
    /// The map without its small patches. This reads it once, and the result reads it again.
    ///
    /// # Errors
    /// If the map cannot be read.
    pub fn sieve(self, how: Sieve) -> Result<Self> {
        let Self { pixels, facts } = self;
        Ok(if how.fill {
            facts.of(sieve_and_fill(pixels, how.min_area, how.connectivity)?)
        } else {
            facts.of(sieve(pixels, how.min_area, how.connectivity)?)
        })
    }
}

impl Operation for Sieve {
    fn apply(&self, map: Map) -> Result<Map> {
        map.sieve(*self)
    }

    fn call(&self, before: Call) -> Option<Call> {
        let call = before
            .then("sieve")?
            .setting("min_area", self.min_area)
            .switch("fill", self.fill)
            .setting("connectivity", self.connectivity);
        Some(call)
    }
}
