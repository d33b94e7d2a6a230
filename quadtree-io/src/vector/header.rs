//! Finds a table's separator, its header and its coordinate columns, by the names that those have.

use csv::StringRecord;
use quadtree_core::{Error, Result};

use super::options::PointOptions;
use crate::error::{Fault, invalid};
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
            if let Some(Coordinates {
                columns: [x, y],
                is_degrees,
            }) = Coordinates::find(record, options)
            {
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
        Err(no_coordinates(likely_names(&rows), options))
    }
}

/// The columns of x and of y.
pub(super) struct Coordinates {
    pub(super) columns: [usize; 2],
    pub(super) is_degrees: bool,
}

impl Coordinates {
    pub(super) fn find(names: &StringRecord, options: &PointOptions) -> Option<Self> {
        NAMES.into_iter().find_map(|(x_names, y_names)| {
            let x = find_column(names, options.x.as_deref(), x_names)?;
            let y = find_column(names, options.y.as_deref(), y_names)?;
            Some(Self {
                columns: [x, y],
                is_degrees: LATITUDES.contains(&plain(&names[y]).as_str()),
            })
        })
    }
}

pub(super) fn no_coordinates(names: Vec<String>, options: &PointOptions) -> Error {
    if options.x.is_none() && options.y.is_none() {
        return Fault::NoCoordinates(names).into();
    }
    invalid(format!(
        "the coordinate columns that were named are not among {}",
        names.join(", ")
    ))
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
