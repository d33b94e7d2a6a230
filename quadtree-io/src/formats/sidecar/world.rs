//! A map's place as six numbers.

use quadtree_core::Result;
use quadtree_geo::Transform;

use crate::error::refuse;

/// A world file places the centre of the first pixel, and not its corner.
pub(super) fn parse(text: &str) -> Result<Transform> {
    let [column_x, column_y, row_x, row_y, x, y] = six_numbers(text.split_whitespace())?;
    let centres = Transform::from_gdal([x, column_x, row_x, y, column_y, row_y]);
    usable(centres.moved_by(-0.5, -0.5))
}

pub(super) fn text(transform: Transform) -> String {
    let Transform {
        origin,
        column,
        row,
    } = transform.moved_by(0.5, 0.5);
    let numbers = [column.x, column.y, row.x, row.y, origin.x, origin.y];
    numbers.map(|number| format!("{number}\n")).concat()
}

pub(crate) fn parse_gdals(text: &str) -> Result<Transform> {
    usable(Transform::from_gdal(six_numbers(text.split(','))?))
}

pub(super) fn six_numbers<'a>(mut fields: impl Iterator<Item = &'a str>) -> Result<[f64; 6]> {
    let mut numbers = [0.0; 6];
    for number in &mut numbers {
        let field = fields.next().unwrap_or_default();
        let Ok(parsed) = field.trim().replace(',', ".").parse() else {
            refuse!("it does not hold the six numbers that place a map");
        };
        *number = parsed;
    }
    Ok(numbers)
}

pub(super) fn usable(transform: Transform) -> Result<Transform> {
    if !transform.is_usable() {
        refuse!("it gives pixels of no size");
    }
    Ok(transform)
}
