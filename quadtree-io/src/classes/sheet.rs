//! A small CSV file whose columns are found by name.

use quadtree_core::{Error, Result};

use crate::colour::Colour;
use crate::error::{invalid, refuse};
use crate::files::delimited::{dialect, plain, possible_headers};

pub(super) const NAME: &[&str] = &["name", "label", "classname", "description"];
const COLOUR: &[&str] = &["colour", "color", "hex"];
const CHANNELS: [&[&str]; 3] = [&["red", "r"], &["green", "g"], &["blue", "b"]];

pub(super) struct Row<'a> {
    header: &'a [String],
    separator: char,
    fields: csv::StringRecord,
}

/// Visits each row that is not blank. The header is the first row to have all the `needed` columns.
pub(super) fn for_each_row(
    text: &str,
    needed: &[&[&str]],
    mut visit: impl FnMut(&Row<'_>) -> Result<()>,
) -> Result<()> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let is_header = |(row, separator, names): (usize, u8, csv::StringRecord)| {
        let header = Vec::from_iter(names.iter().map(plain));
        let has_all = needed
            .iter()
            .all(|names| position(&header, names).is_some());
        has_all.then_some((row, separator, header))
    };
    let Some((row, separator, header)) = possible_headers(&text).into_iter().find_map(is_header)
    else {
        let names = Vec::from_iter(needed.iter().map(|names| names[0])).join(" and ");
        refuse!("it has no header that names the columns {names}");
    };
    let rows = dialect(separator).from_reader(text.as_bytes());
    for fields in rows.into_records().skip(row + 1) {
        let row = Row {
            header: &header,
            separator: separator.into(),
            fields: fields.map_err(Error::external)?,
        };
        let line = row.fields.position().map_or(0, csv::Position::line);
        row.check()
            .and_then(|is_blank| if is_blank { Ok(()) } else { visit(&row) })
            .map_err(|cause| invalid(format!("line {line}: {cause}")))?;
    }
    Ok(())
}

fn position(header: &[String], names: &[&str]) -> Option<usize> {
    names
        .iter()
        .find_map(|name| header.iter().position(|column| column == name))
}

impl Row<'_> {
    /// Whether it is blank, unless it has slipped against the header or swallowed other rows.
    fn check(&self) -> Result<bool> {
        let is_blank = |field: &str| field.trim().is_empty();
        if !self.fields.iter().skip(self.header.len()).all(is_blank) {
            refuse!("it has more fields than the header, so a name may need quotes");
        }
        // A name may have several lines, as in a spreadsheet's cell, but none that starts a row.
        let is_number = |field: &str| field.trim().trim_matches('"').parse::<f64>().is_ok();
        let starts_a_row =
            |line: &str| line.contains(self.separator) && line.split(self.separator).any(is_number);
        if self
            .fields
            .iter()
            .any(|field| field.split('\n').skip(1).any(starts_a_row))
        {
            refuse!("a quote is not closed on this line");
        }
        Ok(self.fields.iter().all(is_blank))
    }

    /// The field under the first of these names that there is, unless it is blank.
    pub(super) fn get(&self, names: &[&str]) -> Option<&str> {
        let field = self.fields.get(position(self.header, names)?)?.trim();
        (!field.is_empty()).then_some(field)
    }

    pub(super) fn colour(&self) -> Result<Option<Colour>> {
        if let Some(text) = self.get(COLOUR) {
            return text.parse().map(Some);
        }
        match CHANNELS.map(|names| self.get(names)) {
            [Some(red), Some(green), Some(blue)] => channels([red, green, blue]).map(Some),
            _ => Ok(None),
        }
    }
}

pub(super) fn channels(texts: [&str; 3]) -> Result<Colour> {
    match texts.map(str::parse::<u8>) {
        [Ok(r), Ok(g), Ok(b)] => Ok(Colour { r, g, b }),
        _ => refuse!("'{}' is not three numbers from 0 to 255", texts.join(" ")),
    }
}
