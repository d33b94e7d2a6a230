use quadtree_io::tables::Table;
use serde::Serialize;

/// How good a map is. `docs/change.md` lists the columns, and has the formulas.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Accuracy {
    /// The share of the map that is right, unless objects were matched.
    pub overall: Option<f64>,
    /// Half the width of its 95% interval, if it was estimated from enough points.
    pub overall_ci95: Option<f64>,
    /// The confusion matrix, if it is one of points.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cells: Option<Table>,
    /// A row for each class, or for objects one for each threshold.
    pub rows: Table,
}
