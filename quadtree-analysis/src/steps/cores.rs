use quadtree_core::Class;
use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::landscapes::MetricOptions;
use crate::map::Map;

/// Makes the mask of the [cores](Map::cores) that these metrics measure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cores(pub Box<MetricOptions>);

impl Operation for Cores {
    fn apply(&self, mut map: Map) -> Result<Map> {
        let cores = map.cores(&self.0)?.map(Class::from);
        Ok(map.context.for_mask().of_tree(cores).with_background(true))
    }

    fn spell(&self, _: &mut Command) -> Option<()> {
        None
    }
}
