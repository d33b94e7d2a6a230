use quadtree_core::{Class, Tiles};
use quadtree_io::ClassRange;
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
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
        self.context.of(self.pixels.map_values(keep))
    }
}

impl Operation for Background {
    fn apply(&self, map: Map) -> Result<Map> {
        Ok(map.without(self.0.clone()))
    }

    /// The reading option applies before selecting and inverting, and commutes with a clip.
    fn spell(&self, command: &mut Command) -> Option<()> {
        let options = &mut command.reading()?.options;
        (options.select.is_empty() && !options.invert).then(|| options.background.extend(&self.0))
    }
}
