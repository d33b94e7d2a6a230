use quadtree_core::{Class, Tiles};
use quadtree_io::ClassRange;
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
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
        self.context.for_mask().of(self.pixels.map_values(mark))
    }
}

impl Operation for Select {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.select(self.0.clone()))
    }

    /// The reading option applies before inverting, and before a legend.
    fn spell(&self, command: &mut Command) -> Option<()> {
        let options = command.read_options()?;
        let is_next = options.select.is_empty() && !options.invert && options.legend.is_none();
        (is_next && !self.0.is_empty()).then(|| options.select.clone_from(&self.0))
    }
}
