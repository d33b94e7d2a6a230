//! The projections that `proj4rs` lacks or has wrong, on a sphere of radius 1. It puts all of
//! Mollweide's that is within a degree of a pole on the pole.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2};

use crate::transform::Position;

/// The latitude, 40° 44' 11.8", at which Goode's map goes from the sinusoidal to Mollweide's.
const SEAM: f64 = (40.0 + 44.0 / 60.0 + 11.8 / 3600.0) * PI / 180.0;

/// The western edge, the central meridian and the eastern edge of each of its lobes, in degrees.
const NORTHERN_LOBES: [[f64; 3]; 2] = [[-180.0, -100.0, -40.0], [-40.0, 30.0, 180.0]];
const SOUTHERN_LOBES: [[f64; 3]; 4] = [
    [-180.0, -160.0, -100.0],
    [-100.0, -60.0, -20.0],
    [-20.0, 20.0, 80.0],
    [80.0, 140.0, 180.0],
];

/// What rounding may add to an angle.
const SLACK: f64 = 1e-10;

#[derive(Clone, Copy, Debug)]
pub(crate) enum WorldMap {
    Mollweide,
    /// Goode's Homolosine, interrupted in the oceans.
    Homolosine,
}

impl WorldMap {
    /// From radians of latitude, and of longitude from the central meridian.
    pub(crate) fn project(self, place: Position) -> Position {
        let Self::Homolosine = self else {
            return mollweide(place);
        };
        let [_, centre, _] = lobe_at(place);
        let east = place.x - centre;
        if place.y.abs() < SEAM {
            return Position {
                x: centre + east * place.y.cos(),
                ..place
            };
        }
        mollweide(Position { x: east, ..place }) + polar_origin(centre, place.y)
    }

    /// Nothing beyond a pole, or between two lobes.
    pub(crate) fn unproject(self, at: Position) -> Option<Position> {
        let Self::Homolosine = self else {
            return from_mollweide(at);
        };
        // The lobes meet on the equator, where x is the longitude.
        let [west, centre, east] = lobe_at(at);
        let place = if at.y.abs() < SEAM {
            Position {
                x: (at.x - centre) / at.y.cos(),
                ..at
            }
        } else {
            from_mollweide(at - polar_origin(centre, at.y))?
        };
        let x = place.x + centre;
        (west - SLACK..=east + SLACK)
            .contains(&x)
            .then_some(Position { x, ..place })
    }
}

fn lobe_at(place: Position) -> [f64; 3] {
    let lobes = if place.y >= 0.0 {
        &NORTHERN_LOBES[..]
    } else {
        &SOUTHERN_LOBES
    };
    let number = lobes[1..].partition_point(|[west, ..]| west.to_radians() < place.x);
    lobes[number].map(f64::to_radians)
}

/// Where the origin of a lobe's Mollweide part lies, so that it meets the sinusoidal at the seam.
fn polar_origin(centre: f64, side: f64) -> Position {
    let seam = Position {
        x: 0.0,
        y: SEAM.copysign(side),
    };
    Position {
        x: centre,
        y: seam.y - mollweide(seam).y,
    }
}

fn mollweide(place: Position) -> Position {
    // The angle from the pole solves x - sin x = this, by Newton's method from near the root.
    let wanted = PI * (1.0 - place.y.abs().sin());
    let mut angle = (6.0 * wanted).cbrt();
    for _ in 0..if angle > 1e-3 { 6 } else { 0 } {
        angle -= (angle - angle.sin() - wanted) / (1.0 - angle.cos());
    }
    let (across, up) = (angle / 2.0).sin_cos();
    Position {
        x: SQRT_2 * place.x * across / FRAC_PI_2,
        y: SQRT_2 * up.copysign(place.y),
    }
}

fn from_mollweide(at: Position) -> Option<Position> {
    let up = at.y / SQRT_2;
    let angle = (up.abs() <= 1.0 + SLACK).then(|| up.clamp(-1.0, 1.0).asin())?;
    Some(Position {
        x: FRAC_PI_2 * at.x / (SQRT_2 * angle.cos()),
        y: ((2.0 * angle + (2.0 * angle).sin()) / PI)
            .clamp(-1.0, 1.0)
            .asin(),
    })
}
