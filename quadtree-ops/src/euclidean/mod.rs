//! The Euclidean distance transform.

mod globe;
mod plane;

use quadtree_core::{Progress, Quadtree, Result, Value};

use crate::{Ground, Image, PixelSize};

/// The distance from each pixel's centre to that of the nearest empty pixel of the map.
///
/// It is in metres if the ground is given, and along the ground where that is curved. Empty pixels
/// have none, and neither has any pixel of a map with no empty one. O(pixels) in a plane.
///
/// ```
/// use quadtree_core::{Progress, Quadtree, Rect};
///
/// let map = Quadtree::from_fn(4, 5, |x, y| x + y > 0);
/// let mut distances = quadtree_ops::euclidean_distances(&map, None, &Progress::default())?;
/// let mut corner = [f64::NAN];
/// distances.draw(Rect::new(3, 4, 1, 1), &mut corner)?;
/// assert_eq!(corner, [5.0]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn euclidean_distances<T: Value>(
    map: &Quadtree<T>,
    ground: Option<&Ground>,
    progress: &Progress,
) -> Result<Box<dyn Image>> {
    let mask = map.map(|value| !value.is_empty());
    if let Some(globe) = ground.and_then(Ground::globe) {
        return Ok(Box::new(globe::Distances::new(mask, globe, progress)?));
    }
    let middle = map.extent().height() / 2;
    let pixel = ground.map_or(PixelSize::new(1.0, 1.0), |own| own.pixel(middle));
    Ok(Box::new(plane::Distances::new(mask, pixel, progress)?))
}
