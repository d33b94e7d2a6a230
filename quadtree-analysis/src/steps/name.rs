use serde::{Deserialize, Serialize};

use crate::command::{Command, Operation};
use crate::error::Result;
use crate::map::Map;

/// Says what tables and files call a map of a [`Series`](crate::Series).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Name(pub String);

impl Operation for Name {
    fn apply(&self, mut map: Map) -> Result<Map> {
        map.context.name = Some(self.0.clone());
        Ok(map)
    }

    fn spell(&self, _: &mut Command) -> Option<()> {
        None
    }
}
