//! A map's place on the ground.

mod crs;
mod fingerprint;
mod ground;
mod projection;
mod transform;
mod wkt;

pub use crs::Crs;
pub(crate) use crs::{Key, key};
pub use ground::Radius;
use quadtree_core::{Extent, Offset, Result};
use serde::{Deserialize, Serialize};
pub use transform::{Position, Transform};

use crate::error::refuse;

/// How far apart, in pixels, two grids may be and still count as one. Stored coordinates are often rounded.
const TOLERANCE: f64 = 0.02;

/// The coordinates of a map's pixels.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Georef {
    /// From pixel corners to coordinates.
    pub transform: Transform,
    /// What the coordinates mean, if the file says.
    pub crs: Option<Crs>,
}

impl Georef {
    pub(crate) fn locate(&self, other: &Self, other_extent: Extent) -> Result<Offset> {
        if let (Some(own), Some(other)) = (&self.crs, &other.crs)
            && !own.is_same_as(other)
        {
            if own.code().zip(other.code()).is_none() {
                refuse!(
                    "the maps seem to have different CRSs, {own} and {other}: if they do not, give --offset"
                );
            }
            refuse!(
                "the maps have different CRSs, {own} and {other}: reproject one, or give --offset"
            );
        }
        let seen = |x: f64, y: f64| {
            self.transform
                .to_pixel(other.transform.to_ground(Position { x, y }))
        };
        let (origin, width, height) = (
            seen(0.0, 0.0),
            other_extent.width().into(),
            other_extent.height().into(),
        );
        let drift =
            |x: f64, y: f64| (seen(x, y).x - origin.x - x).hypot(seen(x, y).y - origin.y - y);
        if ![drift(width, 0.0), drift(0.0, height)]
            .iter()
            .all(|&drift| drift <= TOLERANCE)
        {
            let size =
                |Transform { column, row, .. }| format!("{} by {}", column.length(), row.length());
            let (own, other) = (size(self.transform), size(other.transform));
            if own == other {
                refuse!("the maps' grids are turned or flipped against each other: resample one");
            }
            refuse!("the maps have different pixel sizes, {own} and {other}: resample one");
        }
        let (dx, dy) = (origin.x.round(), origin.y.round());
        if (origin.x - dx).abs().max((origin.y - dy).abs()) > TOLERANCE {
            let Position { x, y } = origin;
            refuse!(
                "the maps are shifted by a fraction of a pixel ({x:.2}, {y:.2}): resample one, or give --offset"
            );
        }
        Ok(Offset::new(dx as i64, dy as i64))
    }
}
