//! CSV as people save it: any common separator, titles above the header, and empty rows.

use csv::{Reader, ReaderBuilder, StringRecord};
use quadtree_core::{Error, Result};
use quadtree_spatial::Coord;

use super::decimal::Decimals;
use super::options::PointOptions;
use crate::error::{Fault, refuse};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header is looked for among this many rows.
const MAX_TITLE_ROWS: usize = 50;
/// The names of coordinate columns, best first. The first three pairs are degrees.
const NAMES: [(&[&str], &[&str]); 5] = [
    (
        &["longitude", "decimallongitude"],
        &["latitude", "decimallatitude"],
    ),
    (&["lon", "lng", "long"], &["lat"]),
    (&["longitude", "lon", "lng", "long"], &["latitude", "lat"]),
    (
        &["x", "pointx", "xcoord", "centroidx"],
        &["y", "pointy", "ycoord", "centroidy"],
    ),
    (&["easting", "east"], &["northing", "north"]),
];

/// A table whose rows are parsed again when they are wanted, so that a million cost only their text.
#[derive(Clone, Debug)]
pub(super) struct Table {
    text: String,
    separator: u8,
    pub(super) header: Vec<String>,
    /// Where each row starts in the text.
    starts: Vec<usize>,
}

/// The positions found in a table, one for each row.
pub(super) struct Located {
    pub(super) positions: Vec<Option<Coord>>,
    /// The lines of the rows that have none.
    pub(super) skipped: Vec<u64>,
    pub(super) is_degrees: bool,
}

struct Header {
    separator: u8,
    /// How many rows come before it.
    row: usize,
    x: usize,
    y: usize,
    is_degrees: bool,
}

fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes())
}

/// A name without its case, its punctuation and any unit in brackets.
fn plain(name: &str) -> String {
    name.split(['(', '['])
        .next()
        .unwrap_or_default()
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

fn find_header(text: &str, options: &PointOptions) -> Result<Header> {
    let first_rows = |separator| {
        reader(text, separator)
            .into_records()
            .take(MAX_TITLE_ROWS)
            .map_while(Result::ok)
    };
    let as_header = |separator, row, record: &StringRecord| {
        let find = |given: &Option<String>, names: &[&str]| match given {
            Some(given) => record
                .iter()
                .position(|name| name.trim() == given)
                .or_else(|| record.iter().position(|name| plain(name) == plain(given))),
            None => record
                .iter()
                .position(|name| names.contains(&plain(name).as_str())),
        };
        let (x, y) = NAMES
            .iter()
            .find_map(|(x, y)| find(&options.x, x).zip(find(&options.y, y)))?;
        Some(Header {
            separator,
            row,
            x,
            y,
            is_degrees: NAMES[..3]
                .iter()
                .any(|(_, names)| names.contains(&plain(&record[y]).as_str())),
        })
    };
    let with = |separator| {
        first_rows(separator)
            .enumerate()
            .find_map(|(row, record)| as_header(separator, row, &record))
    };
    if let Some(header) = SEPARATORS
        .into_iter()
        .filter_map(with)
        .min_by_key(|header| header.row)
    {
        return Ok(header);
    }
    let widest = SEPARATORS
        .into_iter()
        .flat_map(|separator| first_rows(separator).take(5))
        .min_by_key(|record| usize::MAX - record.len());
    let names: Vec<String> = widest
        .iter()
        .flatten()
        .take(30)
        .map(|name| name.trim().chars().take(40).collect())
        .collect();
    match (&options.x, &options.y) {
        (None, None) => Err(Fault::NoCoordinates(names).into()),
        _ => refuse!(
            "the coordinate columns that were named are not among {}",
            names.join(", ")
        ),
    }
}

/// Whether a row says that it is a total, and its numbers are the sums of those above it.
fn is_total(row: &StringRecord, point: Coord, sum: Coord) -> bool {
    let is_near = |own: f64, sum: f64| (own - sum).abs() <= 1e-4 * sum.abs();
    is_near(point.x, sum.x)
        && is_near(point.y, sum.y)
        && row
            .iter()
            .any(|field| ["total", "grandtotal", "sum"].contains(&plain(field).as_str()))
}

impl Table {
    pub(super) fn read(text: String, options: &PointOptions) -> Result<(Self, Located)> {
        // Only line feeds are counted as lines.
        let text = if text.contains('\n') {
            text
        } else {
            text.replace('\r', "\n")
        };
        let Header {
            separator,
            row,
            x,
            y,
            is_degrees,
        } = find_header(&text, options)?;
        let (mut rows, mut record) = (reader(&text, separator), StringRecord::new());
        (0..=row)
            .try_for_each(|_| rows.read_record(&mut record).map(drop))
            .map_err(Error::external)?;
        let header: Vec<String> = record.iter().map(|name| name.trim().into()).collect();

        let mut found = Located {
            positions: Vec::new(),
            skipped: Vec::new(),
            is_degrees,
        };
        let (mut starts, mut decimals, mut sum) = (Vec::new(), Decimals::default(), Coord::zero());
        while rows.read_record(&mut record).map_err(Error::external)? {
            let is_blank = |field: &str| field.trim().is_empty();
            let Some(position) = record.position().filter(|_| !record.iter().all(is_blank)) else {
                continue;
            };
            // The reader's position is where the row before ended, which may be some line ends back.
            let gap = text.as_bytes()[position.byte() as usize..]
                .iter()
                .take_while(|byte| b"\r\n".contains(byte));
            let line = position.line() + gap.filter(|&&byte| byte == b'\n').count() as u64;
            // An open quote swallows the rest of the file, and with it every later row.
            let rest = &text[position.byte() as usize..];
            if rows.position().byte() as usize == text.len()
                && record.as_slice().contains('\n')
                && rest.matches('"').count() % 2 == 1
            {
                refuse!("line {line}: a quote is opened and never closed");
            }
            // Fields beyond the header's mean that the row has slipped, so its columns cannot be trusted.
            let is_aligned = record.iter().skip(header.len()).all(is_blank);
            let mut number = |column: usize| match record
                .get(column)
                .filter(|_| is_aligned)
                .and_then(|field| decimals.parse(field, line))
            {
                Some(number) if !number.is_finite() => {
                    refuse!(
                        "line {line}: '{}' is not a finite number",
                        record[column].trim()
                    )
                }
                number => Ok(number),
            };
            let point = number(x)?
                .zip(number(y)?)
                .map(Coord::from)
                .filter(|&point| !is_total(&record, point, sum));
            sum = sum + point.unwrap_or_default();
            found.skipped.extend(point.is_none().then_some(line));
            found.positions.push(point);
            starts.push(position.byte() as usize);
        }
        decimals.check(separator == b',' && !is_degrees)?;
        Ok((
            Self {
                text,
                separator,
                header,
                starts,
            },
            found,
        ))
    }

    /// The fields of each of `rows`.
    pub(super) fn rows<'a>(
        &'a self,
        rows: impl Iterator<Item = usize> + 'a,
    ) -> impl Iterator<Item = Vec<String>> + 'a {
        let mut builder = ReaderBuilder::new();
        let mut reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(self.separator)
            .buffer_capacity(256)
            .from_reader(std::io::Cursor::new(&self.text));
        rows.map(move |row| {
            let (mut position, mut record) = (csv::Position::new(), StringRecord::new());
            position.set_byte(self.starts[row] as u64);
            // The row has been parsed once already, so this cannot fail.
            reader
                .seek(position)
                .and_then(|()| reader.read_record(&mut record))
                .ok();
            (0..self.header.len())
                .map(|column| record.get(column).unwrap_or_default().into())
                .collect()
        })
    }
}
