//! CSV as people save it: any common separator, titles above the header, and empty rows.

use std::borrow::Cow;
use std::io::Cursor;

use csv::{Position, StringRecord};
use quadtree_core::{Error, Result};
use quadtree_spatial::Coord;

use super::decimal::Decimals;
use super::header::Header;
use super::options::PointOptions;
use super::quotes;
use crate::error::refuse;
use crate::files::delimited::{dialect, plain};

/// A row that is read again fills the whole buffer, so that is small.
const ROW_BUFFER_BYTES: usize = 256;
/// What a row of totals calls itself.
const TOTALS: [&str; 3] = ["total", "grandtotal", "sum"];
/// A total may be off by this share, from rounding.
const TOTAL_WITHIN: f64 = 1e-4;

/// A table whose rows are parsed again when they are wanted, so that a million cost only their
/// text.
#[derive(Clone, Debug)]
pub(super) struct Table {
    text: String,
    separator: u8,
    pub(super) header: Vec<String>,
    /// Where each row starts in the text.
    starts: Vec<usize>,
}

/// The positions found in a table, one for each row.
#[derive(Default)]
pub(super) struct Located {
    pub(super) positions: Vec<Option<Coord>>,
    /// The lines of the rows that have none.
    pub(super) skipped: Vec<u64>,
    pub(super) is_degrees: bool,
}

impl Table {
    pub(super) fn read(mut text: String, options: &PointOptions) -> Result<(Self, Located)> {
        // Only line feeds are counted as lines.
        if !text.contains('\n') {
            text = text.replace('\r', "\n");
        }
        let header = Header::find(&text, options)?;
        let separator = header.separator;
        if let Cow::Owned(mended) = quotes::mend(&text, separator, header.columns)? {
            text = mended;
        }
        let mut rows = dialect(separator).from_reader(text.as_bytes());
        let mut record = StringRecord::new();
        for _ in 0..=header.row {
            rows.read_record(&mut record).map_err(Error::external)?;
        }
        let names: Vec<String> = record.iter().map(|name| name.trim().into()).collect();

        let mut locator = Locator::new(header, names.len());
        let mut starts = Vec::new();
        while rows.read_record(&mut record).map_err(Error::external)? {
            if record.iter().all(is_blank) {
                continue;
            }
            let Some(position) = record.position() else {
                continue;
            };
            let start = position.byte() as usize;
            let rest = &text[start..];
            // The reader's position is where the row before ended, which may be some line ends
            // back.
            let line = position.line() + leading_lines(rest);
            // An open quote swallows the rest of the file, and with it every later row.
            let is_last = rows.position().byte() as usize == text.len();
            if is_last && record.as_slice().contains('\n') && rest.matches('"').count() % 2 == 1 {
                refuse!("line {line}: a quote is opened and never closed");
            }
            locator.add(&record, line)?;
            starts.push(start);
        }
        let table = Self {
            text,
            separator,
            header: names,
            starts,
        };
        Ok((table, locator.finish()?))
    }

    /// The fields of each of `rows`.
    pub(super) fn rows<'a>(
        &'a self,
        rows: impl Iterator<Item = usize> + 'a,
    ) -> impl Iterator<Item = Vec<String>> + 'a {
        let mut reader = dialect(self.separator)
            .buffer_capacity(ROW_BUFFER_BYTES)
            .from_reader(Cursor::new(&self.text));
        rows.map(move |row| {
            let mut position = Position::new();
            position.set_byte(self.starts[row] as u64);
            // The row has been parsed once already, so neither step can fail.
            let mut record = StringRecord::new();
            reader.seek(position).ok();
            reader.read_record(&mut record).ok();
            let field = |column| record.get(column).unwrap_or_default().into();
            (0..self.header.len()).map(field).collect()
        })
    }
}

/// Finds the position of each row in turn.
struct Locator {
    header: Header,
    columns: usize,
    decimals: Decimals,
    /// Of the positions so far, to tell a row of totals by.
    sum: Coord,
    found: Located,
}

impl Locator {
    fn new(header: Header, columns: usize) -> Self {
        Self {
            found: Located {
                is_degrees: header.is_degrees,
                ..Located::default()
            },
            header,
            columns,
            decimals: Decimals::default(),
            sum: Coord::zero(),
        }
    }

    fn add(&mut self, row: &StringRecord, line: u64) -> Result<()> {
        let point = self.point(row, line)?;
        match point {
            Some(point) => self.sum = self.sum + point,
            None => self.found.skipped.push(line),
        }
        self.found.positions.push(point);
        Ok(())
    }

    fn finish(self) -> Result<Located> {
        let commas_are_unusual = self.header.separator == b',' && !self.header.is_degrees;
        self.decimals.check(commas_are_unusual)?;
        Ok(self.found)
    }

    fn point(&mut self, row: &StringRecord, line: u64) -> Result<Option<Coord>> {
        // Fields beyond the header's mean that the row has slipped, so its columns cannot be
        // trusted.
        if !row.iter().skip(self.columns).all(is_blank) {
            return Ok(None);
        }
        let x = self.number(row, self.header.x, line)?;
        let y = self.number(row, self.header.y, line)?;
        let point = x.zip(y).map(Coord::from);
        Ok(point.filter(|&point| !self.is_total(row, point)))
    }

    fn number(&mut self, row: &StringRecord, column: usize, line: u64) -> Result<Option<f64>> {
        let Some(field) = row.get(column) else {
            return Ok(None);
        };
        let number = self.decimals.parse(field, line);
        if number.is_some_and(f64::is_infinite) {
            refuse!("line {line}: '{}' is not a finite number", field.trim());
        }
        Ok(number.filter(|number| !number.is_nan()))
    }

    /// Whether a row's numbers are the sums of those above it, and it says that it is a total.
    fn is_total(&self, row: &StringRecord, point: Coord) -> bool {
        let is_near = |own: f64, sum: f64| (own - sum).abs() <= TOTAL_WITHIN * sum.abs();
        let says_total = |field: &str| TOTALS.contains(&plain(field).as_str());
        is_near(point.x, self.sum.x) && is_near(point.y, self.sum.y) && row.iter().any(says_total)
    }
}

fn is_blank(field: &str) -> bool {
    field.trim().is_empty()
}

/// How many lines end before the text's first letter.
fn leading_lines(text: &str) -> u64 {
    let line_ends = text.bytes().take_while(|byte| b"\r\n".contains(byte));
    line_ends.filter(|&byte| byte == b'\n').count() as u64
}
