//! A map as a grid of whole numbers.

use std::io::Write;

use quadtree_core::{Class, Extent, Result, Rows, Tiles};
use quadtree_geo::{Position, Transform};

use crate::error::refuse;
use crate::metadata::Metadata;
use crate::pixels::band::Survey;

const USUAL_NODATA: i64 = -9999;
/// Cells are square if their sides differ by less than this share.
const SQUARE_WITHIN: f64 = 1e-12;

pub(crate) fn write(
    file: &mut impl Write,
    source: impl Tiles<Value = Class>,
    survey: &Survey,
    metadata: &Metadata,
) -> Result<()> {
    let extent = source.extent();
    let transform = match &metadata.georef {
        Some(georef) => georef.transform,
        // Cells of size 1 from a corner at zero stand for having no place.
        None => Transform::north_up(bottom_left(extent), 1.0, 1.0),
    };
    if !transform.is_north_up() {
        refuse!("an ASCII grid must have north up, and this map is rotated or flipped: use .tif");
    }
    let nodata = choose_nodata(survey, metadata)?;
    write_header(file, extent, transform, nodata)?;

    let mut line = Vec::new();
    let mut digits = itoa::Buffer::new();
    source.into_rows().for_each_row(|_, row| {
        line.clear();
        for class in row {
            let number = digits.format(class.number().unwrap_or(nodata));
            line.extend(number.bytes().chain([b' ']));
        }
        line.pop();
        line.push(b'\n');
        Ok(file.write_all(&line)?)
    })
}

/// Other programs read a grid of whole numbers as 32-bit integers, so all must fit in those.
fn choose_nodata(survey: &Survey, metadata: &Metadata) -> Result<i64> {
    let lowest = i64::from(i32::MIN);
    let highest = i64::from(i32::MAX);
    if survey.highest() > highest {
        refuse!("an ASCII grid holds classes up to {highest}, and {survey}: use .tif or .qt");
    }
    let preferred = metadata.nodata.into_iter().chain([USUAL_NODATA]);
    match survey.unused(preferred, lowest..=highest) {
        Some(nodata) => Ok(nodata),
        None => refuse!("no number is left to stand for empty, as {survey}: use .tif or .qt"),
    }
}

fn write_header(
    file: &mut impl Write,
    extent: Extent,
    transform: Transform,
    nodata: i64,
) -> Result<()> {
    writeln!(file, "ncols {}\nnrows {}", extent.width(), extent.height())?;
    let Position { x, y } = transform.to_ground(bottom_left(extent));
    writeln!(file, "xllcorner {x}\nyllcorner {y}")?;
    let dx = transform.column.x;
    let dy = -transform.row.y;
    if (dx / dy - 1.0).abs() < SQUARE_WITHIN {
        writeln!(file, "cellsize {dx}")?;
    } else {
        writeln!(file, "dx {dx}\ndy {dy}")?;
    }
    Ok(writeln!(file, "NODATA_value {nodata}")?)
}

fn bottom_left(extent: Extent) -> Position {
    Position {
        x: 0.0,
        y: extent.height().into(),
    }
}
