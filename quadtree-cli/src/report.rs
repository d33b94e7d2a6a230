//! A command's answer, both as readable text and as JSON.

use std::fmt::Display;
use std::path::Path;

use anyhow::Result;
use quadtree_core::Extent;
use serde::Serialize;

pub(crate) struct Report {
    pub(crate) text: String,
    pub(crate) json: String,
}

impl Report {
    pub(crate) fn new(text: impl Into<String>, json: &impl Serialize) -> Result<Self> {
        Ok(Self {
            text: text.into(),
            json: serde_json::to_string(json)? + "\n",
        })
    }

    /// For a command whose answer is a file.
    pub(crate) fn wrote(path: &Path, extent: Extent) -> Result<Self> {
        let json = serde_json::json!({"output": path.to_string_lossy(), "width": extent.width(), "height": extent.height()});
        Self::new(
            format!("wrote {} ({extent} pixels)\n", path.display()),
            &json,
        )
    }
}

/// Names and values, one to a line.
pub(crate) fn facts<'a>(facts: impl IntoIterator<Item = (&'a str, String)>) -> String {
    facts
        .into_iter()
        .map(|(name, value)| format!("{name:<14}{value}\n"))
        .collect()
}

/// A column of a table: its heading, and its cell for a row. One that no row has a cell in is left out.
pub(crate) type Column<'a, T> = (&'a str, &'a dyn Fn(&T) -> Option<String>);

/// Longer tables are cut, as the JSON has all the rows.
const MAX_ROWS: usize = 200;

/// A table with the first column flush left and the others flush right.
pub(crate) fn table<T>(rows: &[T], columns: &[Column<'_, T>]) -> String {
    let shown = &rows[..rows.len().min(MAX_ROWS)];
    let mut lines = vec![String::new(); if rows.is_empty() { 0 } else { shown.len() + 1 }];
    for (index, (heading, cell)) in columns
        .iter()
        .enumerate()
        .filter(|(_, (_, cell))| shown.iter().any(|row| cell(row).is_some()))
    {
        // A class's name comes from a file, and must not drive the terminal.
        let cells = shown
            .iter()
            .map(|row| cell(row).unwrap_or_default().replace(char::is_control, " "));
        let cells: Vec<String> = [(*heading).into()].into_iter().chain(cells).collect();
        let width = cells
            .iter()
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells) {
            *line += &if index == 0 {
                format!("{cell:<width$}")
            } else {
                format!("  {cell:>width$}")
            };
        }
    }
    lines.extend((rows.len() > shown.len()).then(|| {
        format!(
            "and {} more rows, which --json lists",
            rows.len() - shown.len()
        )
    }));
    lines
        .iter()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect()
}

/// A cell that every row has.
pub(crate) fn cell(value: impl Display) -> Option<String> {
    Some(value.to_string())
}
