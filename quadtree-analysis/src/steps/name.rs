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

/// Names a map as [`Name`] does, and says that it is one of a file's bands. A command can then say
/// `--each` for them all.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Band {
    /// What tables and files call it.
    pub name: String,
    /// How many bands the file has.
    pub of: u16,
}

impl Operation for Band {
    fn apply(&self, map: Map) -> Result<Map> {
        Name(self.name.clone()).apply(map)
    }

    fn spell(&self, command: &mut Command) -> Option<()> {
        command.set_bands(self.of)
    }
}
