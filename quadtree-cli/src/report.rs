//! A command's answer, both as readable text and as JSON.

use std::path::Path;

use anyhow::Result;
use quadtree_analysis::{Column, Extent, Table, Values};
use serde::Serialize;
use serde_json::json;

/// Longer tables are cut, as the JSON has all the rows.
pub(crate) const MAX_ROWS: usize = 200;

pub(crate) struct Report {
    pub(crate) text: String,
    pub(crate) json: Box<dyn FnOnce() -> serde_json::Result<String>>,
}

/// The JSON of a command whose answer is one table.
#[derive(Serialize)]
pub(crate) struct Rows {
    pub(crate) rows: Table,
}

impl Report {
    pub(crate) fn new(text: impl Into<String>, json: &impl Serialize) -> Result<Self> {
        let json = serde_json::to_string(json)?;
        Ok(Self {
            text: text.into(),
            json: Box::new(|| Ok(json)),
        })
    }

    /// For JSON that may be large, and so is made only if it is asked for.
    pub(crate) fn lazy(text: String, json: impl Serialize + 'static) -> Self {
        Self {
            text,
            json: Box::new(move || serde_json::to_string(&json)),
        }
    }

    /// For a command whose answer is a file.
    pub(crate) fn wrote(path: &Path, extent: Extent) -> Result<Self> {
        let json = json!({
            "output": path.to_string_lossy(),
            "width": extent.width(),
            "height": extent.height(),
        });
        Self::new(wrote(path, &format!("{extent} pixels")), &json)
    }
}

/// The line that says what a file has been given.
pub(crate) fn wrote(path: &Path, what: &str) -> String {
    format!("wrote {} ({what})\n", path.display())
}

/// Names and values, one to a line.
pub(crate) fn facts<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> String {
    facts
        .into_iter()
        .map(|(name, value)| format!("{name:<14}{value}\n"))
        .collect()
}

/// The columns that have a title and some value. The first and any text are flush left.
pub(crate) fn table(table: &Table) -> String {
    start_of_table(table, table.row_count() as u64)
}

/// The text of a table that is the start of one of so many `rows`.
pub(crate) fn start_of_table(table: &Table, rows: u64) -> String {
    if rows == 0 {
        return String::new();
    }
    let shown = table.row_count().min(MAX_ROWS);
    let mut lines = vec![String::new(); shown + 1];
    for column in table.columns() {
        let Some(cells) = cells(column, shown) else {
            continue;
        };
        let is_first = lines[0].is_empty();
        let is_left = is_first || matches!(column.values(), Values::Text(_));
        let gap = if is_first { "" } else { "  " };
        let width = cells
            .iter()
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &if is_left {
                format!("{gap}{cell:<width$}")
            } else {
                format!("{gap}{cell:>width$}")
            };
        }
    }
    if rows > shown as u64 {
        lines.push(format!(
            "and {} more rows, which --json lists",
            rows - shown as u64
        ));
    }
    lines
        .iter()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect()
}

/// A column's title and its first cells, if it is one to show.
fn cells(column: &Column, rows: usize) -> Option<Vec<String>> {
    let mut cells = vec![column.title()?.to_owned()];
    let mut has_value = false;
    for row in 0..rows {
        let cell = column.shown(row);
        has_value |= cell.is_some();
        // A class's name comes from a file, and must not drive the terminal.
        cells.push(cell.unwrap_or_default().replace(char::is_control, " "));
    }
    has_value.then_some(cells)
}
