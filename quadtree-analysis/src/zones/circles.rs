//! Circles round points.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use quadtree_core::Extent;
use quadtree_geo::{Circles, Crs, Placer, Position, Transform, Transformer, polygon_of};
use quadtree_io::Radius;
use quadtree_io::vector::Points;
use quadtree_ops::{PixelSize, Shape, Vertex};
use quadtree_spatial::{Coord, MultiPolygon};

use crate::error::Result;
use crate::placing::Grid;

/// A ring on the ellipsoid strays from its circle by about this many pixels.
const STRAY: f64 = 0.005;

/// A circle that is written to a file has so many sides.
const SIDES_SHOWN: u32 = 72;

/// An octagon this much larger than a circle holds all of it.
const OCTAGON_GROWTH: f64 = 1.5;
/// That is so up to this radius in metres, and this latitude.
const SMALL_RADIUS: f64 = 100e3;
const MILD_LATITUDE: f64 = 80.0;

/// Draws circles on one map.
pub(super) struct CircleDrawer<'a> {
    points: &'a [Option<Coord>],
    placer: Placer,
    grid: Transform,
    extent: Extent,
    /// In metres, at the middle of the map.
    pixel: PixelSize,
    /// Whether the map's lengths are measured on the ellipsoid.
    is_curved: bool,
    globe: Option<Globe>,
}

/// Longitude and latitude on the map's datum.
struct Globe {
    from_points: Transformer,
    to_map: Transformer,
    is_geographic: bool,
    onto_pixels: Placer,
    circles: Circles,
}

/// Where a circle is drawn.
enum Circle<'a> {
    OnGlobe(&'a Globe, Position, f64),
    InPixels(Vertex),
}

impl Globe {
    fn under(grid: &Grid, points: Option<&Crs>) -> Option<Self> {
        let crs = grid.metadata.crs()?;
        let globe = crs.globe()?;
        Some(Self {
            from_points: points.unwrap_or(crs).to(&globe).ok()?,
            to_map: globe.to(crs).ok()?,
            is_geographic: crs.is_geographic(),
            onto_pixels: Placer::new(Some(&globe), &grid.georef(), grid.extent).ok()?,
            circles: globe.circles()?,
        })
    }

    fn shape(&self, centre: Position, metres: f64, sides: u32) -> Option<Shape> {
        self.onto_pixels
            .shape([self.circles.polygon(centre, metres, sides)])
    }

    /// In a projection, a ring closes round a pole by itself.
    fn outline(&self, centre: Position, metres: f64) -> Option<Vec<Vec<Position>>> {
        let on_map = |ring: Vec<Position>| {
            let is_kept = |at: &Position| self.is_geographic || at.y.abs() < 90.0;
            ring.into_iter()
                .filter(is_kept)
                .map(|at| self.to_map.apply(at))
                .collect()
        };
        let rings = self.circles.polygon(centre, metres, SIDES_SHOWN);
        rings.into_iter().map(on_map).collect()
    }
}

impl<'a> CircleDrawer<'a> {
    pub(super) fn new(grid: &Grid, file: &Path, points: &'a Points) -> Result<Self> {
        let crs = points.likely_crs();
        let surface = grid.metadata.surface(grid.extent).ok();
        Ok(Self {
            points: points.positions(),
            placer: grid.placer(file, crs.as_ref())?,
            grid: grid.georef().transform,
            extent: grid.extent,
            is_curved: surface.as_ref().is_some_and(|own| own.basis.is_curved()),
            pixel: surface.map_or(PixelSize::new(1.0, 1.0), |surface| {
                surface.ground.pixel(grid.extent.height() / 2)
            }),
            globe: Globe::under(grid, crs.as_ref()),
        })
    }

    /// Nothing if the point has no place.
    fn circle(&self, point: usize, radius: Radius) -> Option<Circle<'_>> {
        let at = self.points[point]?;
        let on_globe = || match (&self.globe, radius) {
            (Some(globe), Radius::Metres(metres)) => {
                Some(Circle::OnGlobe(globe, globe.from_points.apply(at)?, metres))
            }
            _ => None,
        };
        let in_pixels = || self.placer.point(at).map(Circle::InPixels);
        if self.is_curved {
            return on_globe().or_else(in_pixels);
        }
        // A large circle reaches the map from where its plane has no place.
        in_pixels().or_else(|| on_globe().filter(|_| radius.amount() > SMALL_RADIUS))
    }

    /// It is empty if the point has no place on the map, or is far from it.
    pub(super) fn shape(&self, point: usize, radius: Radius) -> Shape {
        let draw = |circle| match circle {
            Circle::OnGlobe(globe, centre, metres) if self.is_far_off(globe, centre, metres) => {
                None
            }
            Circle::OnGlobe(globe, centre, metres) => {
                let [across, down] = self.radii(radius);
                let sides = (PI * (across.max(down) / (2.0 * STRAY)).sqrt()).clamp(24.0, 2000.0);
                globe.shape(centre, metres, sides as u32)
            }
            Circle::InPixels(centre) => Some(Shape::ellipse(centre, self.radii(radius))),
        };
        let shape = self.circle(point, radius).and_then(draw);
        shape.unwrap_or_else(|| Shape::polygons([]))
    }

    /// Whether a circle surely misses the map, as most do in a list of all the world's towns.
    fn is_far_off(&self, globe: &Globe, centre: Position, metres: f64) -> bool {
        let misses = |octagon: Shape| octagon.bounds_on(self.extent).is_none();
        metres <= SMALL_RADIUS
            && centre.y.abs() < MILD_LATITUDE
            && globe
                .shape(centre, OCTAGON_GROWTH * metres, 8)
                .is_some_and(misses)
    }

    /// A circle as a polygon in the map's coordinates.
    pub(super) fn outline(&self, point: usize, radius: Radius) -> MultiPolygon {
        let draw = |circle| match circle {
            Circle::OnGlobe(globe, centre, metres) => globe.outline(centre, metres),
            Circle::InPixels(centre) => {
                let [across, down] = self.radii(radius);
                let vertex = |index: u32| {
                    let (sin, cos) = (TAU * f64::from(index) / f64::from(SIDES_SHOWN)).sin_cos();
                    self.grid.to_ground(Position {
                        x: centre[0] + across * cos,
                        y: centre[1] - down * sin,
                    })
                };
                Some(vec![(0..SIDES_SHOWN).map(vertex).collect()])
            }
        };
        let rings = self.circle(point, radius).and_then(draw);
        rings.and_then(polygon_of).into_iter().collect()
    }

    /// In pixels.
    fn radii(&self, radius: Radius) -> [f64; 2] {
        match radius {
            Radius::Metres(metres) => [metres / self.pixel.width, metres / self.pixel.height],
            pixels => [pixels.amount(); 2],
        }
    }
}
