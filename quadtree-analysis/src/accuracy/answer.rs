use std::collections::BTreeMap;

use quadtree_io::tables::{Column, Table};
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

impl Accuracy {
    /// The cells as a square, with a row for each class of the map and a column for each true one.
    pub fn matrix(&self) -> Option<Table> {
        let cells = self.cells.as_ref()?;
        let [mapped, truths, points] = [
            cells.column("a")?,
            cells.column("b")?,
            cells.column("points")?,
        ];
        let classes = self.rows.column("class")?;
        let key = |column: &Column, row| column.number(row).map(|own| own as i64);
        let cell = |row| {
            Some((
                [key(mapped, row), key(truths, row)],
                points.number(row)? as u64,
            ))
        };
        let counts = BTreeMap::from_iter((0..cells.row_count()).filter_map(cell));
        let all = 0..self.rows.row_count();
        let of_truth = |truth: usize| {
            let count = |row| {
                counts
                    .get(&[key(classes, row), key(classes, truth)])
                    .copied()
                    .unwrap_or(0)
            };
            let name = classes.shown(truth).unwrap_or_default();
            Column::counts(name.clone(), all.clone().map(count)).titled(name)
        };
        Some(
            [classes.clone().titled("map ↓  truth →")]
                .into_iter()
                .chain(all.clone().map(of_truth))
                .collect(),
        )
    }
}
