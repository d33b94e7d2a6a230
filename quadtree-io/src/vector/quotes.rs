//! Quotation marks that are only text.
//!
//! A tab-separated export, such as GBIF's, quotes nothing. So a field of it may start with a mark
//! that is never closed, which a reader of CSV would follow through every row up to the next one.

use std::borrow::Cow;

use quadtree_core::Result;

use crate::error::refuse;

/// How the marks in some lines stand, by the rules of CSV.
#[derive(Clone, Copy, PartialEq)]
enum Marks {
    Closed,
    Open,
    /// A quoted field goes on after its closing mark.
    Broken,
}

/// The text with such fields properly quoted. A row has `columns` fields.
///
/// Other separators occur within text, so a stray mark there cannot be told from a true one. It is
/// refused if it shows by how its quote ends.
pub(super) fn mend(text: &str, separator: u8, columns: usize) -> Result<Cow<'_, str>> {
    if !text.contains('"') {
        return Ok(text.into());
    }
    let is_row = |line: &str| line.split('\t').count() == columns;
    let mut mended = String::with_capacity(text.len());
    let mut opened_at = None;
    let mut lines = (1..).zip(text.split_inclusive('\n')).peekable();
    while let Some((number, line)) = lines.next() {
        let marks = scan(line, separator, opened_at.is_some());
        let next_is_row = lines
            .peek()
            .is_none_or(|(_, next)| is_row(next) || next.trim().is_empty());
        let is_stray = marks == Marks::Broken || (marks == Marks::Open && next_is_row);
        if separator == b'\t' && opened_at.is_none() && is_stray && is_row(line) {
            push_quoted(&mut mended, line);
            continue;
        }
        opened_at = match (marks, opened_at) {
            (Marks::Broken, Some(first)) => {
                refuse!(
                    "line {first}: a quote is opened, and a mark in line {number} ends it mid-field"
                )
            }
            (Marks::Open, _) => opened_at.or(Some(number)),
            _ => None,
        };
        mended += line;
    }
    Ok(mended.into())
}

fn scan(line: &str, separator: u8, mut is_inside: bool) -> Marks {
    let mut starts_field = !is_inside;
    let mut bytes = line.bytes().peekable();
    while let Some(byte) = bytes.next() {
        if byte == b'"' && !is_inside {
            is_inside = starts_field;
        } else if byte == b'"' && bytes.next_if_eq(&b'"').is_none() {
            is_inside = false;
            let ends_field = |&next: &u8| next == separator || b"\r\n".contains(&next);
            if !bytes.peek().is_none_or(ends_field) {
                return Marks::Broken;
            }
        }
        starts_field = !is_inside && byte == separator;
    }
    if is_inside {
        Marks::Open
    } else {
        Marks::Closed
    }
}

fn push_quoted(text: &mut String, line: &str) {
    let fields = line.trim_end_matches(['\r', '\n']).split('\t');
    let quoted: Vec<_> = fields
        .map(|field| format!("\"{}\"", field.replace('"', "\"\"")))
        .collect();
    *text += &quoted.join("\t");
    text.push('\n');
}
