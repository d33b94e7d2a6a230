//! Circles on the ellipsoid.

use std::f64::consts::TAU;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

use crate::crs::Crs;
use crate::projector::nearest_turn;
use crate::transform::Position;
use crate::world_to_pixel::rings::{Ring, closed};

/// A side that passes a pole is halved at most so many times.
const MAX_DEPTH: u8 = 12;

/// Draws circles on the ellipsoid of a system, in degrees of longitude and latitude.
#[derive(Clone, Copy, Debug)]
pub struct Circles {
    geodesic: Geodesic,
    radius: f64,
}

impl Crs {
    /// What draws circles on its [globe](Self::globe), if it has one.
    pub fn circles(&self) -> Option<Circles> {
        let shape = self.system()?.datum.as_ref()?.ellipsoid;
        let flattening = if shape.is_sphere() {
            0.0
        } else {
            shape.inverse_flattening.recip()
        };
        Some(Circles {
            geodesic: Geodesic::new(shape.semi_major, flattening),
            radius: shape.semi_major,
        })
    }
}

impl Circles {
    /// A polygon with a circle's area and at least so many sides: a shell, and perhaps a hole.
    ///
    /// Its longitudes run on with no jump. It may hold a pole, both, or all the Earth.
    pub fn polygon(&self, centre: Position, metres: f64, sides: u32) -> Vec<Vec<Position>> {
        let reaches = |x, y| {
            let distance: f64 = self.geodesic.inverse(centre.y, centre.x, y, x);
            distance <= metres
        };
        // Most circles are plainly far from the poles, and need no geodesic to tell.
        let holds_pole = |y: f64| {
            (y - centre.y).abs().to_radians() * self.radius < 2.0 * metres && reaches(centre.x, y)
        };
        if !(holds_pole(90.0) && holds_pole(-90.0)) {
            return vec![closed(self.rim(centre, metres, sides), centre.y, 360.0)];
        }
        let corners = [[0.0, -90.0], [360.0, -90.0], [360.0, 90.0], [0.0, 90.0]];
        let earth = corners.map(|[east, y]| Position {
            x: centre.x + east,
            y,
        });
        let mut rings = vec![earth.to_vec()];
        if !reaches(centre.x + 180.0, -centre.y) {
            let mut hole = self.rim(centre, metres, sides);
            for at in &mut hole {
                at.x = nearest_turn(at.x, centre.x + 180.0, 360.0);
            }
            rings.push(hole);
        }
        rings
    }

    /// Its first vertex comes again at its end, a turn away if it has gone round a pole.
    fn rim(&self, centre: Position, metres: f64, sides: u32) -> Ring {
        let step = TAU / f64::from(sides);
        // The sides cut off what the vertices, a little further out, give back.
        let growth = (step / step.sin()).sqrt() - 1.0;
        let reach = metres + growth * self.radius * (2.0 * metres / self.radius).sin() / 2.0;
        let vertex = |bearing: f64| {
            let (y, x) = self
                .geodesic
                .direct(centre.y, 0.0, -bearing.to_degrees(), reach);
            Position { x: centre.x + x, y }
        };
        let mut ring = vec![vertex(0.0)];
        for side in 0..sides {
            let bearings = [side, side + 1].map(|end| f64::from(end % sides) * step);
            follow(&vertex, bearings, step, MAX_DEPTH, &mut ring);
        }
        ring
    }
}

/// Adds the end of a side, and further vertices where it would span over `step` of longitude.
fn follow(
    vertex: &dyn Fn(f64) -> Position,
    [from, to]: [f64; 2],
    step: f64,
    depth: u8,
    ring: &mut Ring,
) {
    let latest = ring[ring.len() - 1];
    let mut end = vertex(to);
    end.x = nearest_turn(end.x, latest.x, 360.0);
    if depth == 0 || (end.x - latest.x).abs().to_radians() < 1.5 * step {
        return ring.push(end);
    }
    let middle = from + (to - from).rem_euclid(TAU) / 2.0;
    for half in [[from, middle], [middle, to]] {
        follow(vertex, half, step, depth - 1, ring);
    }
}
