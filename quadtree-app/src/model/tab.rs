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
    Result,
    Messages,
}
