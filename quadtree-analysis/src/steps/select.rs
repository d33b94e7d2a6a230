use quadtree_core::{Class, Tiles};
use quadtree_io::ClassRange;
use serde::{Deserialize, Serialize};

use super::operation::Operation;
use crate::call::Call;
use crate::error::Result;
use crate::map::Map;

/// Makes a mask of some classes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Select(pub Vec<ClassRange>);

impl Map {
    /// The mask of some classes, as the reading option `select` makes of a file.
    #[must_use]
    pub fn select(self, classes: Vec<ClassRange>) -> Self {
        let mark = move |class| Class::from(classes.iter().any(|range| range.contains(class)));
        self.facts.for_mask().of(self.pixels.map_values(mark))
    }
}

impl Operation for Select {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.select(self.0.clone()))
    }

    /// It is a reading option, but one that applies before inverting, and before a legend.
    fn call(&self, mut before: Call) -> Option<Call> {
        let reading = &before.reading;
        let is_next = reading.select.is_empty() && !reading.invert && reading.legend.is_none();
        if !before.only_reads() || !before.settings.is_empty() || !is_next || self.0.is_empty() {
            return None;
        }
        before.reading.select.clone_from(&self.0);
        Some(before)
    }
}
