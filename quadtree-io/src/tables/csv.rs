//! Tables as CSV, in which no field can be taken for a formula.

use std::io::Write;
use std::path::Path;

use quadtree_core::Result;

use super::column::Cell;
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
    let rows = table.row_count();
    let mut text = Vec::with_capacity(8 * rows * table.columns().len());
    for row in 0..rows {
        for column in table.columns() {
            if !column.push_number(&mut text, row) {
                match column.cell(row) {
                    Some(Cell::Text(field)) => push_text(&mut text, field),
                    Some(Cell::Number(infinite)) => text.extend(infinite.to_string().bytes()),
                    _ => {}
                }
            }
            text.push(b',');
        }
        end_line(&mut text);
    }
    text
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
