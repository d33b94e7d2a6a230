use std::io::Write;

use quadtree_core::{Class, Result, Rows, Tiles};
use quadtree_geo::{Position, Transform};

use crate::error::refuse;
use crate::metadata::Metadata;
use crate::pixels::band::Survey;

pub(crate) fn write(
    file: &mut impl Write,
    source: impl Tiles<Value = Class>,
    survey: &Survey,
    metadata: &Metadata,
) -> Result<()> {
    let (width, height) = (source.extent().width(), source.extent().height());
    let unplaced = Transform::north_up(
        Position {
            x: 0.0,
            y: height.into(),
        },
        1.0,
        1.0,
    );
    let transform = metadata
        .georef
        .as_ref()
        .map_or(unplaced, |georef| georef.transform);
    if !transform.is_north_up() {
        refuse!("an ASCII grid must have north up, and this map is rotated or flipped: use .tif");
    }
    // Other programs read a grid of whole numbers as 32-bit integers.
    if survey.highest() > i32::MAX.into() {
        refuse!(
            "an ASCII grid holds classes up to {}, and {survey}: use .tif or .qt",
            i32::MAX
        );
    }
    let nodata = survey.unused(
        metadata.nodata.into_iter().chain([-9999]),
        i32::MIN.into()..=i32::MAX.into(),
    );
    let Some(nodata) = nodata else {
        refuse!("no number is left to stand for empty, as {survey}: use .tif or .qt")
    };

    let (corner, dx, dy) = (
        transform.to_ground(Position {
            x: 0.0,
            y: height.into(),
        }),
        transform.column.x,
        -transform.row.y,
    );
    writeln!(
        file,
        "ncols {width}\nnrows {height}\nxllcorner {}\nyllcorner {}",
        corner.x, corner.y
    )?;
    match (dx / dy - 1.0).abs() < 1e-12 {
        true => writeln!(file, "cellsize {dx}")?,
        false => writeln!(file, "dx {dx}\ndy {dy}")?,
    }
    writeln!(file, "NODATA_value {nodata}")?;
    let (mut line, mut digits) = (Vec::new(), itoa::Buffer::new());
    source.into_rows().for_each_row(|_, row| {
        line.clear();
        for class in row {
            line.extend(
                digits
                    .format(class.number().unwrap_or(nodata))
                    .bytes()
                    .chain([b' ']),
            );
        }
        line.pop();
        line.push(b'\n');
        Ok(file.write_all(&line)?)
    })
}
