use serde::{Deserialize, Serialize};

/// A page of the bottom panel.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tab {
    /// The active layer's own table: patches, or the points found.
    Table,
    Summary,
    Metrics,
    Zones,
    Timings,
    Tree,
    /// What the latest tool has left, unless that is a report.
    Result,
    Report(Topic),
    Messages,
}

/// What a report is about. There is at most one on each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Topic {
    Years,
    Pattern,
    Network,
    Accuracy,
    Batch,
}

impl Topic {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Years => "Over time",
            Self::Pattern => "Pattern",
            Self::Network => "Importance",
            Self::Accuracy => "Accuracy",
            Self::Batch => "Folder",
        }
    }
}
