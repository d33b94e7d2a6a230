use quadtree_ops::Overlay;
use serde::{Deserialize, Serialize};

use super::pair::Pair;

use crate::error::Result;
use crate::map::Map;

/// How a [`Recipe`](crate::Recipe) makes one map of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Combination {
    /// See [`Pair::overlay`].
    Overlay(Overlay),
    /// See [`Pair::changes`].
    Changes,
    /// See [`Pair::lost_and_gained`].
    LostAndGained,
}

impl Combination {
    pub(crate) fn apply(self, pair: Pair) -> Result<Map> {
        match self {
            Self::Overlay(operation) => pair.overlay(operation),
            Self::Changes => Ok(pair.changes()),
            Self::LostAndGained => pair.lost_and_gained(),
        }
    }

    /// The command's verb for it.
    pub(crate) fn verb(self) -> String {
        match self {
            Self::Overlay(operation) => format!("overlay {}", operation.name()),
            Self::Changes => "crosstab".into(),
            Self::LostAndGained => "lost-and-gained".into(),
        }
    }
}
