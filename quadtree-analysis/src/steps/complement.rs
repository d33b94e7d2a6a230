use quadtree_core::{Class, Tiles};

use quadtree_ops::complement;
use serde::{Deserialize, Serialize};

use super::operation::Operation;
use crate::call::Call;
use crate::error::Result;
use crate::map::Map;

/// Makes a mask of the empty pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Complement;

impl Map {
    /// The mask of the pixels that are empty.
    #[must_use]
    pub fn complement(self) -> Self {
        let mask = complement(self.pixels).map_values(Class::from);
        self.facts.for_mask().of(mask)
    }
}

impl Operation for Complement {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.complement())
    }

    /// It is the last of the reading options, so another step can still follow it.
    fn call(&self, mut before: Call) -> Option<Call> {
        if !before.only_reads() || before.reading.invert || !before.settings.is_empty() {
            return None;
        }
        before.reading.invert = true;
        Some(before)
    }
}
