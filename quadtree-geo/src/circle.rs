//! Circles on the ellipsoid.

use std::f64::consts::TAU;

use geographiclib_rs::{DirectGeodesic, Geodesic};

use crate::crs::Crs;
use crate::projector::{LonLat, Projector};
use crate::transform::Position;

impl Crs {
    /// What draws circles on the ground, unless the system cannot be computed.
    ///
    /// From a centre, a radius in metres and a number of sides, that gives a ring with the circle's
    /// area, unless the system cannot show all of it.
    #[must_use]
    pub fn circles(
        &self,
    ) -> Option<impl Fn(Position, f64, u32) -> Option<Vec<Position>> + Sync + use<>> {
        let projector = Projector::new(self.system()?).ok()?;
        let shape = projector.datum.ellipsoid;
        let flattening = if shape.is_sphere() {
            0.0
        } else {
            shape.inverse_flattening.recip()
        };
        let geodesic = Geodesic::new(shape.semi_major, flattening);
        Some(move |centre, metres: f64, sides: u32| {
            let centre = projector.to_globe(centre)?;
            let step = TAU / f64::from(sides);
            let reach = metres * (step / step.sin()).sqrt();
            let vertex = |index: u32| {
                let bearing = -(f64::from(index) * step).to_degrees();
                let (latitude, east): (f64, f64) =
                    geodesic.direct(centre.latitude.to_degrees(), 0.0, bearing, reach);
                projector.to_map(LonLat {
                    longitude: centre.longitude + east.to_radians(),
                    latitude: latitude.to_radians(),
                })
            };
            (0..sides).map(vertex).collect()
        })
    }
}
