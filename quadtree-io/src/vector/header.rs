//! Finds a table's separator, its header and its coordinate columns, by the names that those have.

use csv::{ReaderBuilder, StringRecord};
use quadtree_core::Result;

use super::options::PointOptions;
use crate::error::{Fault, refuse};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The header is looked for among this many rows.
const MAX_TITLE_ROWS: usize = 50;

/// The names of the columns of x and of y, best first.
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
/// The names of y that mean degrees.
const LATITUDES: [&str; 3] = ["latitude", "decimallatitude", "lat"];

// A message lists the names in the widest of a few rows, up to these limits.
const MAX_LISTED_ROWS: usize = 5;
const MAX_LISTED_NAMES: usize = 30;
const MAX_LISTED_LETTERS: usize = 40;

pub(super) struct Header {
    pub(super) separator: u8,
    /// How many rows come before it.
    pub(super) row: usize,
    /// How many names it has.
    pub(super) columns: usize,
    /// The columns of the coordinates.
    pub(super) x: usize,
    pub(super) y: usize,
    pub(super) is_degrees: bool,
}

impl Header {
    /// The first row that names coordinates, with whichever separator makes it so.
    pub(super) fn find(text: &str, options: &PointOptions) -> Result<Self> {
        let with = |separator| Self::find_with(text, separator, options);
        let candidates = SEPARATORS.into_iter().filter_map(with);
        if let Some(header) = candidates.min_by_key(|header| header.row) {
            return Ok(header);
        }
        let names = likely_names(text);
        if options.x.is_none() && options.y.is_none() {
            return Err(Fault::NoCoordinates(names).into());
        }
        let names = names.join(", ");
        refuse!("the coordinate columns that were named are not among {names}")
    }

    fn find_with(text: &str, separator: u8, options: &PointOptions) -> Option<Self> {
        for (row, record) in first_rows(text, separator).enumerate() {
            for (x_names, y_names) in NAMES {
                if let Some(x) = find_column(&record, options.x.as_deref(), x_names)
                    && let Some(y) = find_column(&record, options.y.as_deref(), y_names)
                {
                    let is_degrees = LATITUDES.contains(&plain(&record[y]).as_str());
                    return Some(Self {
                        separator,
                        row,
                        columns: record.len(),
                        x,
                        y,
                        is_degrees,
                    });
                }
            }
        }
        None
    }
}

/// The column that the user has `given`, or else the first with one of the `usual` names.
fn find_column(record: &StringRecord, given: Option<&str>, usual: &[&str]) -> Option<usize> {
    let mut plain_names = record.iter().map(plain);
    let Some(given) = given else {
        return plain_names.position(|name| usual.contains(&name.as_str()));
    };
    let exact = record.iter().position(|name| name.trim() == given);
    exact.or_else(|| plain_names.position(|name| name == plain(given)))
}

/// What the columns seem to be called, in a table with no header that we know.
fn likely_names(text: &str) -> Vec<String> {
    let mut widest = StringRecord::new();
    for separator in SEPARATORS {
        for record in first_rows(text, separator).take(MAX_LISTED_ROWS) {
            if record.len() > widest.len() {
                widest = record;
            }
        }
    }
    let shortened = |name: &str| name.trim().chars().take(MAX_LISTED_LETTERS).collect();
    widest
        .iter()
        .take(MAX_LISTED_NAMES)
        .map(shortened)
        .collect()
}

fn first_rows(text: &str, separator: u8) -> impl Iterator<Item = StringRecord> {
    let rows = dialect(separator)
        .from_reader(text.as_bytes())
        .into_records();
    rows.take(MAX_TITLE_ROWS).map_while(Result::ok)
}

/// For reading rows of any length, none of which is taken as the header.
pub(super) fn dialect(separator: u8) -> ReaderBuilder {
    let mut builder = ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .delimiter(separator);
    builder
}

/// A name without its case, its punctuation and any unit in brackets.
pub(super) fn plain(name: &str) -> String {
    let before_unit = name.split(['(', '[']).next().unwrap_or_default();
    let letters = before_unit
        .chars()
        .filter(|letter| letter.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}
