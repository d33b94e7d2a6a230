//! Squares over a map.

use quadtree_core::Error as EngineError;
use quadtree_io::Radius;
use quadtree_io::vector::Polygons;
use quadtree_spatial::Polygon;

use crate::error::Result;
use crate::map::Map;
use quadtree_core::Extent;
use quadtree_ops::Shape;

const MAX_SQUARES: usize = 4_000_000;

/// The squares in the map's own coordinates, and the name of each.
///
/// Where pixels differ by row, so do the squares, to stay of one size on the ground.
pub(super) fn squares(map: &Map, side: Radius) -> Result<(Polygons, Vec<String>)> {
    let ground = matches!(side, Radius::Metres(_))
        .then(|| map.needed_ground())
        .transpose()?;
    let in_pixels = |row: f64| match &ground {
        Some(ground) => {
            let pixel = ground.pixel(row as u32);
            // Where pixels lean, a square's height is taken at right angles to its top.
            let height = pixel.height * (1.0 - pixel.skew * pixel.skew).sqrt();
            [side.amount() / pixel.width, side.amount() / height]
        }
        None => [side.amount(); 2],
    };
    let georef = map.grid().georef();
    let corner = |at: [f64; 2]| georef.transform.to_ground(at.into());
    let [width, height] = [map.extent().width(), map.extent().height()].map(f64::from);
    // What is left over may be nothing but rounding.
    let is_before = |at: f64, end: f64| at < end - 1e-6;
    // Towards a pole, a world map's pixels may outgrow any square.
    let is_too_fine = in_pixels(height / 2.0)
        .iter()
        .any(|&side| side < 1.0 - 1e-6);
    let mut rows = Vec::new();
    let mut count = 0;
    let mut top = 0.0;
    while is_before(top, height) {
        let middle = top + in_pixels(top)[1] / 2.0;
        let [across, down] = in_pixels(middle.min(height - 1.0));
        let across = across.min(width);
        count += (width / across).clamp(1.0, 1e9) as usize;
        if is_too_fine || count > MAX_SQUARES {
            let cause =
                format!("squares of {side} are smaller than a pixel, or over {MAX_SQUARES}");
            return Err(map.context.blame(EngineError::Invalid(cause)));
        }
        let bottom = (top + down).min(height);
        rows.push((top, bottom, across));
        top = bottom;
    }
    let mut squares = Vec::new();
    let mut names = Vec::new();
    for (row, (top, bottom, across)) in rows.into_iter().enumerate() {
        for column in (0_u32..).take_while(|&column| is_before(f64::from(column) * across, width)) {
            let [left, right] =
                [column, column + 1].map(|edge| (f64::from(edge) * across).min(width));
            let ring = [[left, top], [left, bottom], [right, bottom], [right, top]].map(corner);
            squares.push(Polygon::new(ring.to_vec().into(), Vec::new()));
            names.push(format!("{row}_{column}"));
        }
    }
    Ok((Polygons::from_iter(squares).with_crs(georef.crs), names))
}

/// The shape that covers every pixel.
pub(crate) fn whole_map(extent: Extent) -> Shape {
    let [width, height] = [extent.width(), extent.height()].map(f64::from);
    Shape::polygons([vec![vec![
        [0.0, 0.0],
        [width, 0.0],
        [width, height],
        [0.0, height],
    ]]])
}
