use quadtree_core::{Class, Tiles};
use quadtree_io::ClassRange;
use serde::{Deserialize, Serialize};

use super::operation::Operation;
use crate::call::Call;
use crate::error::Result;
use crate::map::Map;

/// Empties some classes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Background(pub Vec<ClassRange>);

impl Map {
    /// The map with some classes emptied, as the reading option `background` does to a file.
    #[must_use]
    pub fn without(self, background: Vec<ClassRange>) -> Self {
        if background.is_empty() {
            return self;
        }
        let keep = move |class| {
            let is_background = background.iter().any(|range| range.contains(class));
            if is_background { Class::EMPTY } else { class }
        };
        self.facts.of(self.pixels.map_values(keep))
    }
}

impl Operation for Background {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.without(self.0.clone()))
    }

    /// It is a reading option, but one that applies before selecting and inverting.
    fn call(&self, mut before: Call) -> Option<Call> {
        if !before.only_reads() || !before.reading.select.is_empty() || before.reading.invert {
            return None;
        }
        before.reading.background.extend(&self.0);
        Some(before)
    }
}
