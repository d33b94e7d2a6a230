//! Tables as CSV, in which no field can be taken for a formula.

use std::io::Write;
use std::path::Path;

use quadtree_core::Result;

use super::column::{Cell, Column};
use super::numbers::Room;
use super::table::Table;
use crate::files::staged::write_whole;
use crate::text;

const LINES_AT_ONCE: usize = 64;

/// Writes rows of text that come one at a time.
pub(crate) fn write_csv(
    path: &Path,
    header: impl IntoIterator<Item = impl AsRef<str>>,
    mut rows: impl Iterator<Item = impl IntoIterator<Item = impl AsRef<str>>>,
) -> Result<()> {
    write_whole(path, |file| {
        write_line(file, header)?;
        rows.try_for_each(|row| write_line(file, row))
    })
}

pub(super) fn write_line(
    file: &mut dyn Write,
    fields: impl IntoIterator<Item = impl AsRef<str>>,
) -> Result<()> {
    let mut line = Vec::new();
    for field in fields {
        push_text(&mut line, field.as_ref());
        line.push(b',');
    }
    end_line(&mut line);
    Ok(file.write_all(&line)?)
}

/// Some lines are written side by side, a column at a time. No field then waits for the length of another.
pub(super) fn lines_of(table: &Table) -> Vec<u8> {
    let (rows, columns) = (table.row_count(), table.columns());
    let mut text = Vec::with_capacity(8 * rows * columns.len());
    let blank = Line {
        bytes: vec![0; 8 * columns.len() + 2 * size_of::<Room>()],
        end: 0,
    };
    let mut lines = vec![blank; rows.min(LINES_AT_ONCE)];
    for first in (0..rows).step_by(LINES_AT_ONCE) {
        let lines = &mut lines[..LINES_AT_ONCE.min(rows - first)];
        for column in columns {
            add_column(lines, column, first);
        }
        for line in lines {
            text.extend_from_slice(&line.bytes[..std::mem::take(&mut line.end)]);
            end_line(&mut text);
        }
    }
    text
}

/// As a function of its own, it gets a loop for each type of column.
#[inline(never)]
fn add_column(lines: &mut [Line], column: &Column, first_row: usize) {
    for (line, row) in lines.iter_mut().zip(first_row..) {
        line.add(column, row);
    }
}

/// Its bytes go on past its end, so that a number has room.
#[derive(Clone)]
struct Line {
    bytes: Vec<u8>,
    end: usize,
}

impl Line {
    #[inline(always)]
    fn add(&mut self, column: &Column, row: usize) {
        if let Some(room) = self.bytes[self.end..].first_chunk_mut()
            && let Some(length) = column.write_number(room, row)
        {
            room[length] = b',';
            self.end += length + 1;
        } else {
            self.add_any(column, row);
        }
    }

    #[inline(never)]
    fn add_any(&mut self, column: &Column, row: usize) {
        self.bytes.truncate(self.end);
        push_field(&mut self.bytes, column, row);
        self.bytes.push(b',');
        self.end = self.bytes.len();
        self.bytes.resize(
            self.bytes.capacity().max(self.end + 2 * size_of::<Room>()),
            0,
        );
    }
}

fn push_field(text: &mut Vec<u8>, column: &Column, row: usize) {
    match column.cell(row) {
        Some(Cell::Text(field)) => push_text(text, field),
        _ => text.extend(column.field(row).bytes()),
    }
}

/// Ends a line in place of its last comma.
fn end_line(text: &mut Vec<u8>) {
    text.pop();
    text.push(b'\n');
}

fn push_text(line: &mut Vec<u8>, field: &str) {
    let field = text::cell(field);
    if field.contains([',', '"', '\n', '\r']) {
        line.extend(format!("\"{}\"", field.replace('"', "\"\"")).bytes());
    } else {
        line.extend(field.bytes());
    }
}
