use quadtree_core::Offset;
use quadtree_ops::Overlay;
use serde::{Deserialize, Serialize};

use super::options::CrosstabOptions;
use super::pair::Pair;
use crate::accuracy::AccuracyOptions;
use crate::command::Command;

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
    /// See [`Pair::verdicts`]. This is the least intersection over union, in percent.
    Verdicts(u8),
}

impl Combination {
    pub(crate) fn apply(self, pair: Pair) -> Result<Map> {
        match self {
            Self::Overlay(operation) => pair.overlay(operation),
            Self::Changes => Ok(pair.changes()),
            Self::LostAndGained => pair.lost_and_gained(),
            Self::Verdicts(percent) => pair.verdicts(f64::from(percent) / 100.0),
        }
    }

    /// Makes it the verb of a command that reads both maps.
    pub(crate) fn spell(self, command: &mut Command, offset: Option<Offset>) -> Option<()> {
        let verb = match self {
            Self::Overlay(operation) => format!("overlay {}", operation.name()),
            Self::Changes => "crosstab".into(),
            Self::LostAndGained => "lost-and-gained".into(),
            Self::Verdicts(percent) => {
                let options = AccuracyOptions::default()
                    .objects(true)
                    .iou(vec![f64::from(percent) / 100.0]);
                return command
                    .set_verb("accuracy", &options)
                    .filter(|()| offset.is_none());
            }
        };
        command.set_verb(&verb, &CrosstabOptions::default().offset(offset))
    }
}
