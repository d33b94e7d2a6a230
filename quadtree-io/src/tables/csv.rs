//! Tables as CSV, in which no field can be taken for a formula.

use std::io::Write;
use std::path::Path;

use quadtree_core::Result;

use super::column::{Cell, Column};
use super::numbers::Room;
use super::table::Table;
use crate::files::staged::write_whole;
use crate::text;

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

pub(super) fn lines_of(table: &Table) -> Vec<u8> {
    let (rows, columns) = (table.row_count(), table.columns());
    let mut text = Vec::with_capacity(8 * rows * columns.len());
    let mut line = vec![0; columns.len() * size_of::<Room>()];
    for row in 0..rows {
        let mut end = 0;
        for column in columns {
            let room = line[end..].first_chunk_mut();
            if let Some(length) = room.and_then(|room| column.write_number(room, row)) {
                end += length;
            } else {
                text.extend_from_slice(&line[..std::mem::take(&mut end)]);
                push_field(&mut text, column, row);
            }
            line[end] = b',';
            end += 1;
        }
        text.extend_from_slice(&line[..end]);
        end_line(&mut text);
    }
    text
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
