//! Finds a table's separator, its header and its coordinate columns, by the names that those have.

use csv::StringRecord;
use quadtree_core::Result;

use super::options::PointOptions;
use crate::error::{Fault, refuse};
use crate::files::delimited::{plain, possible_headers};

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
        let rows = possible_headers(text);
        for &(row, separator, ref record) in &rows {
            for (x_names, y_names) in NAMES {
                if let Some(x) = find_column(record, options.x.as_deref(), x_names)
                    && let Some(y) = find_column(record, options.y.as_deref(), y_names)
                {
                    let is_degrees = LATITUDES.contains(&plain(&record[y]).as_str());
                    return Ok(Self {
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
        let names = likely_names(&rows);
        if options.x.is_none() && options.y.is_none() {
            return Err(Fault::NoCoordinates(names).into());
        }
        let names = names.join(", ");
        refuse!("the coordinate columns that were named are not among {names}")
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
fn likely_names(rows: &[(usize, u8, StringRecord)]) -> Vec<String> {
    let first = rows.iter().filter(|(row, ..)| *row < MAX_LISTED_ROWS);
    let widest = first
        .map(|(.., names)| names)
        .rev()
        .max_by_key(|names| names.len());
    let shortened = |name: &str| name.trim().chars().take(MAX_LISTED_LETTERS).collect();
    let names = widest.into_iter().flatten().take(MAX_LISTED_NAMES);
    names.map(shortened).collect()
}
