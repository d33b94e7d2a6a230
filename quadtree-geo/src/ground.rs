//! The size of pixels in metres.
//!
//! A projection's *area scale* at a point is the area on the map over the true one. It is found by
//! taking a small square there back to the ellipsoid.

use std::f64::consts::FRAC_PI_2;

use quadtree_core::Extent;
use quadtree_ops::{Ground, PixelSize};

use crate::crs::Crs;
use crate::definition::ellipsoid::Ellipsoid;
use crate::definition::system::{Kind, System};
use crate::georef::{Georef, spread_over};
use crate::projector::{Projector, Uncomputable};
use crate::transform::{Position, Transform};

/// A projection is measured in its plane while its area scale is this near to 1 all over the map.
const FAITHFUL: f64 = 0.01;
/// Half the side of that small square in metres: far above the rounding of an inverse projection,
/// and far below the curve of the Earth.
const PROBE: f64 = 200.0;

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
    /// Its coordinates cannot be the degrees that its system says they are.
    #[error("the CRS is longitude and latitude, but the map's latitudes pass 90 degrees")]
    PastThePole,
}

/// The size of a map's pixels, and how that was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Surface {
    /// The sizes.
    pub ground: Ground,
    /// What they are measured on.
    pub basis: Basis,
}

/// What a map is measured on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Basis {
    /// A plane: that of a projection whose areas are within 1% of true, or one that was asked for.
    Plane,
    /// The ellipsoid, as the map is in longitude and latitude.
    Ellipsoid,
    /// The ellipsoid, as the projection's areas are from `least` to `most` times the true ones.
    Stretched {
        /// The lowest area scale on the map.
        least: f64,
        /// The highest.
        most: f64,
    },
    /// The projection's plane, though it is not known how far that is from true.
    UncheckedPlane(Uncomputable),
}

impl Surface {
    /// A plane in which every pixel has one size.
    #[must_use]
    pub fn plane(pixel: PixelSize) -> Self {
        Self {
            ground: Ground::uniform(pixel),
            basis: Basis::Plane,
        }
    }
}

impl Georef {
    /// The size of the pixels of a map of `extent`, as [`surface`](Self::surface) finds it.
    ///
    /// # Errors
    /// With the reason, if that cannot be known.
    pub fn ground(&self, extent: Extent) -> Result<Ground, NoGround> {
        Ok(self.surface(extent, false)?.ground)
    }

    /// The size of the pixels of a map of `extent`, and what they are measured on.
    ///
    /// A projected map is measured in its plane if that is within 1% of true in area all over it,
    /// or if `planar` says so. Any other is measured on the ellipsoid.
    ///
    /// # Errors
    /// With the reason, if that cannot be known.
    pub fn surface(&self, extent: Extent, planar: bool) -> Result<Surface, NoGround> {
        let crs = self.crs.as_ref().ok_or(NoGround::NoCrs)?;
        let unknown_unit = || NoGround::UnknownUnit(crs.clone());
        let system = crs.system().ok_or_else(unknown_unit)?;
        let unit = system.unit.ok_or_else(unknown_unit)?;
        let grid = &self.transform;
        let flat = PixelSize {
            width: grid.column.length() * unit,
            height: grid.row.length() * unit,
            area: grid.determinant().abs() * unit * unit,
        };
        match &system.kind {
            Kind::Geographic => {
                let datum = system.datum.as_ref();
                let datum = datum.ok_or_else(|| NoGround::UnknownEllipsoid(crs.clone()))?;
                let ground = in_angles(grid, unit, datum.ellipsoid, extent)?;
                Ok(Surface {
                    ground,
                    basis: Basis::Ellipsoid,
                })
            }
            Kind::Projected(projection) if !planar => {
                if projection.method.is_some_and(|method| method.is_equal_area) {
                    return Ok(Surface::plane(flat));
                }
                Ok(
                    projected(grid, system, flat, extent).unwrap_or_else(|reason| Surface {
                        basis: Basis::UncheckedPlane(reason),
                        ..Surface::plane(flat)
                    }),
                )
            }
            _ => Ok(Surface::plane(flat)),
        }
    }
}

fn projected(
    grid: &Transform,
    system: &System,
    flat: PixelSize,
    extent: Extent,
) -> Result<Surface, Uncomputable> {
    let projector = Projector::new(system)?;
    let true_size = |x, y| size_at(&projector, grid, flat, Position { x, y });
    let known = spread_over(extent).filter_map(|at| true_size(at.x, at.y));
    let scales: Vec<f64> = known.map(|size| flat.area / size.area).collect();
    let least = scales
        .iter()
        .copied()
        .reduce(f64::min)
        .ok_or(Uncomputable::OffTheEarth)?;
    let most = scales.iter().copied().fold(least, f64::max);
    if least >= 1.0 - FAITHFUL && most <= 1.0 + FAITHFUL {
        return Ok(Surface::plane(flat));
    }
    Ok(Surface {
        ground: Ground::by_position(extent, true_size).ok_or(Uncomputable::OffTheEarth)?,
        basis: Basis::Stretched { least, most },
    })
}

/// The true size of a pixel at a position in pixels, from the `flat` size that it has in the plane.
fn size_at(
    projector: &Projector,
    grid: &Transform,
    flat: PixelSize,
    at: Position,
) -> Option<PixelSize> {
    // The vector in space of one pixel's step, from points some pixels before and after.
    let step = |dx: f64, dy: f64| {
        let in_space = |x, y| projector.to_space(grid.to_ground(Position { x, y }));
        let before = in_space(at.x - dx, at.y - dy)?;
        let after = in_space(at.x + dx, at.y + dy)?;
        let pixels = 2.0 * (dx + dy);
        Some([0, 1, 2].map(|axis| (after[axis] - before[axis]) / pixels))
    };
    let across = step(PROBE / flat.width, 0.0)?;
    let down = step(0.0, PROBE / flat.height)?;
    let dot = |a: [f64; 3], b: [f64; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
    let size = PixelSize {
        width: dot(across, across).sqrt(),
        height: dot(down, down).sqrt(),
        area: (dot(across, across) * dot(down, down) - dot(across, down).powi(2)).sqrt(),
    };
    size.area.is_normal().then_some(size)
}

fn in_angles(
    grid: &Transform,
    radians: f64,
    shape: Ellipsoid,
    extent: Extent,
) -> Result<Ground, NoGround> {
    let latitude = |x, y| grid.to_ground(Position { x, y }).y * radians;
    // The centres of a global grid may lie on the poles, and then its edges lie past them.
    let limit = FRAC_PI_2 + (grid.row.y.abs() + grid.column.y.abs()) * radians;
    if spread_over(extent).any(|at| latitude(at.x, at.y).abs() > limit) {
        return Err(NoGround::PastThePole);
    }
    if grid.is_rotated() {
        let size = |x, y| Some(rotated_cell(grid, radians, shape, latitude(x, y)));
        return Ground::by_position(extent, size).ok_or(NoGround::PastThePole);
    }
    let top = |y: u32| latitude(0.0, y.into()).clamp(-FRAC_PI_2, FRAC_PI_2);
    let across = grid.column.x * radians;
    Ok(Ground::by_row(extent, |y| {
        shape.cell(across, top(y), top(y + 1))
    }))
}

/// The size of a pixel whose sides do not follow the parallels and the meridians.
fn rotated_cell(grid: &Transform, radians: f64, shape: Ellipsoid, latitude: f64) -> PixelSize {
    let unit = shape.cell_at(latitude, radians, radians);
    let length = |step: Position| (step.x * unit.width).hypot(step.y * unit.height);
    PixelSize {
        width: length(grid.column),
        height: length(grid.row),
        area: grid.determinant().abs() * unit.area,
    }
}
