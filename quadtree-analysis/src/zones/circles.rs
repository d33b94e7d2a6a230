//! Circles round points.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use quadtree_core::Extent;
use quadtree_geo::{Basis, Crs, Placer, Position, Transform, Transformer};
use quadtree_io::Radius;
use quadtree_io::vector::Points;
use quadtree_ops::{PixelSize, Shape, Vertex};
use quadtree_spatial::{MultiPolygon, Polygon};
use rayon::prelude::*;

use crate::error::Result;
use crate::placing::Sheet;

/// A ring on the ellipsoid strays from its circle by about this many pixels.
const STRAY: f64 = 0.005;
/// A circle that is written to a file has so many sides.
const SIDES_SHOWN: u32 = 72;

/// An octagon this much larger than a circle holds all of it.
const OCTAGON_GROWTH: f64 = 1.5;
/// That is so up to this radius in metres, and this latitude.
const SMALL_RADIUS: f64 = 100e3;
const MILD_LATITUDE: f64 = 80.0;

type Ringer = Box<dyn Fn(Position, f64, u32) -> Option<Vec<Position>> + Sync>;

/// Draws circles on one map.
pub(super) struct Compass {
    grid: Transform,
    extent: Extent,
    /// In metres, at the middle of the map.
    pixel: PixelSize,
    /// Unless the map is measured in its plane.
    globe: Option<Globe>,
    /// Where each point lies in pixels, if it has a place there.
    centres: Vec<Option<Vertex>>,
}

struct Globe {
    from_map: Transformer,
    to_map: Transformer,
    onto_pixels: Placer,
    ring: Ringer,
}

impl Globe {
    fn under(sheet: &Sheet, crs: &Crs) -> Option<Self> {
        let globe = crs.globe()?;
        Some(Self {
            from_map: crs.to(&globe).ok()?,
            to_map: globe.to(crs).ok()?,
            onto_pixels: Placer::new(Some(&globe), &sheet.georef(), sheet.extent).ok()?,
            ring: Box::new(globe.circles()?),
        })
    }
}

impl Compass {
    pub(super) fn new(sheet: &Sheet, file: &Path, points: &Points) -> Result<Self> {
        let placer = sheet.placer(file, points.likely_crs().as_ref())?;
        let place = |at: &Option<quadtree_spatial::Coord>| {
            at.and_then(|at| placer.point(Position { x: at.x, y: at.y }))
        };
        let surface = sheet.metadata.surface(sheet.extent).ok();
        let is_curved = |basis: &Basis| matches!(basis, Basis::Ellipsoid | Basis::Stretched { .. });
        let crs = sheet.metadata.crs().filter(|_| {
            surface
                .as_ref()
                .is_some_and(|surface| is_curved(&surface.basis))
        });
        Ok(Self {
            grid: sheet.georef().transform,
            extent: sheet.extent,
            pixel: surface.map_or(PixelSize::new(1.0, 1.0), |surface| {
                surface.ground.pixel(sheet.extent.height() / 2)
            }),
            globe: crs.and_then(|crs| Globe::under(sheet, crs)),
            centres: points.positions().par_iter().map(place).collect(),
        })
    }

    /// It is empty if the point has no place on the map, or is far from it.
    pub(super) fn shape(&self, point: usize, radius: Radius) -> Shape {
        let draw = |centre| match (&self.globe, radius) {
            (Some(globe), Radius::Metres(metres)) if self.is_far_off(globe, centre, metres) => None,
            (Some(globe), Radius::Metres(metres)) => {
                let [across, down] = self.radii(radius);
                let sides = (PI * (across.max(down) / (2.0 * STRAY)).sqrt()).clamp(24.0, 2000.0);
                let ring = self.on_globe(globe, centre, metres, sides as u32)?;
                globe.onto_pixels.shape([vec![ring]])
            }
            _ => Some(Shape::ellipse(centre, self.radii(radius))),
        };
        self.centres[point]
            .and_then(draw)
            .unwrap_or_else(|| Shape::polygons([]))
    }

    /// Whether a circle surely misses the map, as most do in a list of all the world's towns.
    fn is_far_off(&self, globe: &Globe, centre: Vertex, metres: f64) -> bool {
        let is_mild = |ring: &Vec<Position>| {
            metres <= SMALL_RADIUS && ring.iter().all(|at| at.y.abs() < MILD_LATITUDE)
        };
        self.on_globe(globe, centre, OCTAGON_GROWTH * metres, 8)
            .filter(is_mild)
            .and_then(|octagon| globe.onto_pixels.shape([vec![octagon]]))
            .is_some_and(|shape| shape.bounds_on(self.extent).is_none())
    }

    /// A circle as a polygon in the map's coordinates.
    pub(super) fn outline(&self, point: usize, radius: Radius) -> MultiPolygon {
        let draw = |centre: Vertex| match (&self.globe, radius) {
            (Some(globe), Radius::Metres(metres)) => {
                let ring = self.on_globe(globe, centre, metres, SIDES_SHOWN)?;
                ring.into_iter().map(|at| globe.to_map.apply(at)).collect()
            }
            _ => {
                let [across, down] = self.radii(radius);
                let vertex = |index: u32| {
                    let (sin, cos) = (TAU * f64::from(index) / f64::from(SIDES_SHOWN)).sin_cos();
                    self.grid.to_ground(Position {
                        x: centre[0] + across * cos,
                        y: centre[1] - down * sin,
                    })
                };
                Some((0..SIDES_SHOWN).map(vertex).collect())
            }
        };
        let polygon = |ring: Vec<Position>| {
            Polygon::new(ring.iter().map(|at| (at.x, at.y)).collect(), Vec::new())
        };
        self.centres[point]
            .and_then(draw)
            .map(polygon)
            .into_iter()
            .collect()
    }

    fn on_globe(
        &self,
        globe: &Globe,
        [x, y]: Vertex,
        metres: f64,
        sides: u32,
    ) -> Option<Vec<Position>> {
        let centre = globe
            .from_map
            .apply(self.grid.to_ground(Position { x, y }))?;
        (globe.ring)(centre, metres, sides)
    }

    /// In pixels.
    fn radii(&self, radius: Radius) -> [f64; 2] {
        match radius {
            Radius::Metres(metres) => [metres / self.pixel.width, metres / self.pixel.height],
            pixels => [pixels.amount(); 2],
        }
    }
}
