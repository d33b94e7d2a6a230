//! A layer's attribute table.

use quadtree_core::Result;

use super::entry::{Entry, Fields, until_nul};
use crate::formats::sidecar::Attributes;

/// A longer table is of objects or of a histogram's bins, and not of classes.
const MAX_ROWS: u32 = 1 << 17;
const MAX_COLUMNS: usize = 64;

// The types of a column.
const INTEGER: u16 = 0;
const REAL: u16 = 1;
const TEXT: u16 = 3;

pub(super) fn read(layer: &Entry) -> Result<Option<Attributes>> {
    let Some(table) = layer.child("Descriptor_Table")? else {
        return Ok(None);
    };
    let rows = table.fields()?.word()?;
    if rows > MAX_ROWS {
        return Ok(None);
    }
    let Some(classes) = classes(&table, rows)? else {
        return Ok(None);
    };
    let mut columns = vec![(
        "Value".into(),
        false,
        classes.iter().map(f64::to_string).collect(),
    )];
    let entries = table
        .children()?
        .into_iter()
        .filter(|own| own.kind == "Edsc_Column");
    for entry in entries.take(MAX_COLUMNS) {
        let mut fields = entry.fields()?;
        let [count, start] = [fields.word()?.min(rows), fields.word()?].map(u64::from);
        let (kind, size) = match fields.choice()? {
            INTEGER => (INTEGER, 4),
            REAL => (REAL, 8),
            TEXT => (TEXT, fields.word()?),
            _ => continue,
        };
        let mut stored = Fields::new(entry.input.exactly(start, count * u64::from(size))?);
        let cell = |_| match kind {
            INTEGER => stored.word().map(|own| own.cast_signed().to_string()),
            REAL => stored.double().map(|own| format!("{own:e}")),
            _ => stored.take(size as usize).map(until_nul),
        };
        columns.push((
            entry.name,
            kind == TEXT,
            (0..count).map(cell).collect::<Result<_>>()?,
        ));
    }
    Ok(Some(Attributes::of_columns(columns)))
}

/// The class of each row. There are none if each row is of a range of values.
fn classes(table: &Entry, rows: u32) -> Result<Option<Vec<f64>>> {
    if let Some(mut listed) = table.fields_of("#Bin_Function840#")? {
        return Ok(listed
            .object()
            .and_then(|mut own| own.skip(4)?.matrix())
            .ok());
    }
    let mut first = 0.0;
    if let Some(mut bins) = table.fields_of("#Bin_Function#")? {
        let is_direct = bins.skip(4)?.choice()? == 0;
        first = bins.double()?;
        let span = bins.double()? - first;
        if !is_direct && ![span, span + 1.0].contains(&rows.into()) {
            return Ok(None);
        }
    }
    Ok(Some((0..rows).map(|row| first + f64::from(row)).collect()))
}
