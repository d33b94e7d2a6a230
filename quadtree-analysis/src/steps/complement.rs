use quadtree_core::{Class, Tiles};

use quadtree_ops::complement;
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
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
        self.context.for_mask().of(mask)
    }
}

impl Operation for Complement {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.complement())
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.read_options().filter(|own| !own.invert)?.invert = true;
        Some(())
    }
}
