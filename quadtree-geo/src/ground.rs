//! The size of pixels in metres.

use std::f64::consts::FRAC_PI_2;

use quadtree_core::Extent;
use quadtree_ops::{Ground, PixelSize};

use crate::crs::Crs;
use crate::ellipsoid::Ellipsoid;
use crate::georef::Georef;
use crate::transform::Transform;

/// Why the size of a map's pixels is not known.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoGround {
    /// It has neither coordinates nor a scale.
    #[error("the map is not georeferenced")]
    Unplaced,
    /// It has coordinates, and nothing says what they mean.
    #[error("the map has coordinates but no CRS to give their unit")]
    NoCrs,
    /// Its system has a unit that is not known.
    #[error("the unit of {0} is not known")]
    UnknownUnit(Crs),
    /// It is in longitude and latitude, on an ellipsoid that is not known.
    #[error("the ellipsoid of {0} is not known")]
    UnknownEllipsoid(Crs),
    /// Its pixels differ in size by latitude, and its rows do not follow the parallels.
    #[error("the grid is rotated, so its pixels differ in size along each row")]
    Rotated,
    /// Its coordinates cannot be the degrees that its system says they are.
    #[error("the CRS is longitude and latitude, but the map's latitudes pass 90 degrees")]
    PastThePole,
}

impl Georef {
    /// The size of the pixels of a map of `extent`.
    ///
    /// Longitude and latitude and Web Mercator are measured on the ellipsoid, row by row, and any
    /// other projection in its plane.
    ///
    /// # Errors
    /// With the reason, if that cannot be known.
    pub fn ground(&self, extent: Extent) -> Result<Ground, NoGround> {
        let crs = self.crs.as_ref().ok_or(NoGround::NoCrs)?;
        let unit = crs
            .keys
            .unit()
            .ok_or_else(|| NoGround::UnknownUnit(crs.clone()))?;
        let grid = &self.transform;
        if !crs.is_geographic() && !crs.keys.is_web_mercator() {
            return Ok(in_the_plane(grid, unit));
        }
        if grid.is_rotated() {
            return Err(NoGround::Rotated);
        }
        if !crs.is_geographic() {
            return Ok(in_web_mercator(grid, unit, extent));
        }
        let shape = crs
            .keys
            .ellipsoid()
            .ok_or_else(|| NoGround::UnknownEllipsoid(crs.clone()))?;
        in_angles(grid, unit, shape, extent)
    }
}

fn in_the_plane(grid: &Transform, metres: f64) -> Ground {
    Ground::uniform(PixelSize {
        width: grid.column.length() * metres,
        height: grid.row.length() * metres,
        area: grid.determinant().abs() * metres * metres,
    })
}

fn in_web_mercator(grid: &Transform, metres: f64, extent: Extent) -> Ground {
    let shape = Ellipsoid::WGS_84;
    let radius = shape.semi_major;
    let across = grid.column.x * metres / radius;
    let latitude = |y| (top_of_row(grid, y) * metres / radius).sinh().atan();
    Ground::by_row(extent, |y| shape.cell(across, latitude(y), latitude(y + 1)))
}

fn in_angles(
    grid: &Transform,
    radians: f64,
    shape: Ellipsoid,
    extent: Extent,
) -> Result<Ground, NoGround> {
    let angle = |y| top_of_row(grid, y) * radians;
    // The centres of a global grid may lie on the poles, and then its edges lie past them.
    let limit = FRAC_PI_2 + (grid.row.y * radians).abs();
    if angle(0).abs().max(angle(extent.height()).abs()) > limit {
        return Err(NoGround::PastThePole);
    }
    let across = grid.column.x * radians;
    let latitude = |y| angle(y).clamp(-FRAC_PI_2, FRAC_PI_2);
    Ok(Ground::by_row(extent, |y| {
        shape.cell(across, latitude(y), latitude(y + 1))
    }))
}

fn top_of_row(grid: &Transform, y: u32) -> f64 {
    grid.origin.y + f64::from(y) * grid.row.y
}
