use quadtree_core::{Class, Rect};
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;

/// Gives some rectangles a class.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Paint {
    class: Class,
    rects: Vec<Rect>,
}

impl Paint {
    /// What lies outside the map is left out.
    pub fn new(class: Class, rects: Vec<Rect>) -> Self {
        Self { class, rects }
    }
}

impl Map {
    /// The map with some rectangles painted over it. This loads it.
    pub fn paint(mut self, paint: &Paint) -> Result<Self> {
        let mut tree = self.tree()?;
        for &rect in &paint.rects {
            tree.paint(rect, paint.class);
        }
        Ok(self.context.of_tree(tree))
    }
}

impl Operation for Paint {
    fn apply(&self, map: Map) -> Result<Map> {
        map.paint(self)
    }

    fn spell(&self, _: &mut Command) -> Option<()> {
        None
    }
}
