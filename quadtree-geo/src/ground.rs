//! The size of pixels in metres.
//!
//! A projection's *scale* at a point is an area or a length on the map over the true one. It is
//! found by taking a small square there back to the ellipsoid.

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
const TRUE_AREAS: f64 = 0.01;

/// Lengths are measured in the plane while its scale in every direction is this near to true.
const TRUE_LENGTHS: f64 = 0.05;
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
pub struct Surface {
    /// The sizes.
    pub ground: Ground,
    /// What they are measured on.
    pub basis: Basis,
}

/// What a map is measured on.
#[derive(Clone, Debug, PartialEq)]
pub enum Basis {
    /// A plane: that of a projection whose areas are within 1% of true and whose lengths are within
    /// 5%, or one that was asked for.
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
    /// The plane for areas, which the projection keeps, and the ellipsoid for lengths, which it
    /// shows at from `least` to `most` times the true ones.
    Distorted {
        /// The lowest scale in any direction on the map.
        least: f64,
        /// The highest.
        most: f64,
    },
    /// The projection's plane, though it is not known how far that is from true.
    UncheckedPlane(Uncomputable),
}

impl Surface {
    /// A plane in which every pixel has one size.
    pub fn plane(pixel: PixelSize) -> Self {
        Self {
            ground: Ground::uniform(pixel),
            basis: Basis::Plane,
        }
    }
}

impl Georef {
    /// The size of the pixels of a map of `extent`, as [`surface`](Self::surface) finds it.
    pub fn ground(&self, extent: Extent) -> Result<Ground, NoGround> {
        Ok(self.surface(extent, false)?.ground)
    }

    /// The size of the pixels of a map of `extent`, and what they are measured on.
    ///
    /// A projected map is measured in its plane if that is within 1% of true in area and 5% in
    /// length all over it, or if `planar` says so. Any other is measured on the ellipsoid.
    pub fn surface(&self, extent: Extent, planar: bool) -> Result<Surface, NoGround> {
        let crs = self.crs.as_ref().ok_or(NoGround::NoCrs)?;
        let unknown_unit = || NoGround::UnknownUnit(crs.clone());
        let system = crs.system().ok_or_else(unknown_unit)?;
        let unit = system.unit.ok_or_else(unknown_unit)?;
        let grid = &self.transform;
        let in_plane = |step: Position| [step.x * unit, step.y * unit, 0.0];
        let flat = PixelSize {
            area: grid.determinant().abs() * unit * unit,
            ..PixelSize::of_sides(in_plane(grid.column), in_plane(grid.row))
        };
        let mut surface = match &system.kind {
            Kind::Geographic => {
                let datum = system.datum.as_ref();
                let datum = datum.ok_or_else(|| NoGround::UnknownEllipsoid(crs.clone()))?;
                Surface {
                    ground: in_angles(grid, unit, datum.ellipsoid, extent)?,
                    basis: Basis::Ellipsoid,
                }
            }
            Kind::Projected(_) if !planar => {
                projected(grid, system, flat, extent).unwrap_or_else(|reason| Surface {
                    basis: Basis::UncheckedPlane(reason),
                    ..Surface::plane(flat)
                })
            }
            _ => Surface::plane(flat),
        };
        if surface.basis.is_curved()
            && let Ok(projector) = Projector::new(system)
        {
            let grid = *grid;
            let in_space = move |x, y| projector.to_space(grid.to_ground(Position { x, y }));
            surface.ground = surface.ground.on_globe(in_space);
        }
        Ok(surface)
    }
}

impl Basis {
    /// Whether lengths are measured on the ellipsoid.
    pub fn is_curved(&self) -> bool {
        !matches!(self, Self::Plane | Self::UncheckedPlane(_))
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
    let sizes = Vec::from_iter(spread_over(extent).filter_map(|at| true_size(at.x, at.y)));
    let areas = span(sizes.iter().map(|size| flat.area / size.area))?;
    let lengths = span(sizes.iter().flat_map(|&size| length_scales(flat, size)))?;
    let are_true =
        |scales: [f64; 2], limit| scales.iter().all(|scale| (scale - 1.0).abs() <= limit);
    let method = system.projection().and_then(|projection| projection.method);
    let keeps_areas = method.is_some_and(|own| own.is_equal_area) || are_true(areas, TRUE_AREAS);
    let basis = match (areas, lengths) {
        ([least, most], _) if !keeps_areas => Basis::Stretched { least, most },
        (_, [least, most]) if !are_true(lengths, TRUE_LENGTHS) => Basis::Distorted { least, most },
        _ => return Ok(Surface::plane(flat)),
    };
    let measured = |x, y| {
        let size = true_size(x, y)?;
        let area = if keeps_areas { flat.area } else { size.area };
        Some(PixelSize { area, ..size })
    };
    let ground = Ground::by_position(extent, measured).ok_or(Uncomputable::OffTheEarth)?;
    Ok(Surface { ground, basis })
}

/// The least and the greatest of the scales of the points that are on the Earth.
fn span(scales: impl Iterator<Item = f64>) -> Result<[f64; 2], Uncomputable> {
    let both = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    scales
        .map(|scale| [scale; 2])
        .reduce(both)
        .ok_or(Uncomputable::OffTheEarth)
}

/// The scales along the axes of Tissot's ellipse, where a pixel that is `flat` has a true `size`.
fn length_scales(flat: PixelSize, size: PixelSize) -> [f64; 2] {
    let [across, down] = [flat.width * size.height, flat.height * size.width];
    let sum_of_squares =
        across * across + down * down - 2.0 * across * down * flat.skew * size.skew;
    let mean = sum_of_squares / (2.0 * size.area * size.area);
    let swing = (mean * mean - (flat.area / size.area).powi(2))
        .max(0.0)
        .sqrt();
    [mean - swing, mean + swing].map(|square| square.max(0.0).sqrt())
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
    Some(PixelSize::of_sides(across, down)).filter(|size| size.area.is_normal())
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
    let side = |step: Position| [step.x * unit.width, step.y * unit.height, 0.0];
    PixelSize::of_sides(side(grid.column), side(grid.row))
}
