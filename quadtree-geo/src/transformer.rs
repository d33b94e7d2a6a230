//! Points from one system to another, and by that whether two systems are one.

use crate::definition::datum::Datum;
use crate::definition::shift::DatumShift;
use crate::definition::system::System;
use crate::projector::{LonLat, Projector, Uncomputable};
use crate::transform::Position;

/// Moves points from one system to another. It is made by [`Crs::to`](crate::Crs::to).
#[derive(Debug)]
pub struct Transformer {
    from: Projector,
    to: Projector,
    shift: Shift,
}

#[derive(Debug)]
enum Shift {
    /// Both are on one datum.
    Needless,
    Known(DatumShift),
    Unknown,
}

impl Shift {
    fn between(from: &Datum, to: &Datum, systems: [&str; 2]) -> Self {
        if from.is_same_as(to) {
            return Self::Needless;
        }
        from.shift_to(to, systems)
            .map_or(Self::Unknown, Self::Known)
    }
}

impl Transformer {
    pub(crate) fn new(from: &System, to: &System) -> Result<Self, Uncomputable> {
        let names = [from, to].map(|system| &*system.name);
        let from = Projector::new(from)?;
        let to = Projector::new(to)?;
        let shift = Shift::between(&from.datum, &to.datum, names);
        Ok(Self { from, to, shift })
    }

    /// Whether the datums differ by a shift that is not known.
    ///
    /// None is then applied, so points may land some hundreds of metres off.
    pub fn lacks_datum_shift(&self) -> bool {
        matches!(self.shift, Shift::Unknown)
    }

    /// Where a point lands, unless it is off the Earth or the second system cannot show it.
    ///
    /// x is always the easting or the longitude, whatever order a system gives its axes.
    pub fn apply(&self, at: Position) -> Option<Position> {
        self.to
            .to_map(self.on_second_datum(self.from.to_globe(at)?))
    }

    /// How far a point lands from itself, in the metres of the ground.
    ///
    /// That is the distance between the two places that the systems give the same coordinates to,
    /// which unlike coordinates has no seam at 180° and no stretch near a pole.
    pub(crate) fn drift(&self, at: Position) -> Option<f64> {
        let first = self
            .to
            .in_space(self.on_second_datum(self.from.to_globe(at)?));
        Some(distance(first, self.to.to_space(at)?))
    }

    /// The metres between two points of the second system.
    pub(crate) fn metres_between(&self, a: Position, b: Position) -> Option<f64> {
        Some(distance(self.to.to_space(a)?, self.to.to_space(b)?))
    }

    pub(crate) fn source(&self) -> &Projector {
        &self.from
    }

    /// A place in the area of each shift that it may apply.
    pub(crate) fn shifted_places(&self) -> Vec<LonLat> {
        let Shift::Known(shift) = &self.shift else {
            return Vec::new();
        };
        let place = |[longitude, latitude]: [f64; 2]| LonLat {
            longitude,
            latitude,
        };
        shift.places().map(place).collect()
    }

    pub(crate) fn target(&self) -> &Projector {
        &self.to
    }

    pub(crate) fn on_second_datum(&self, place: LonLat) -> LonLat {
        let Shift::Known(shift) = &self.shift else {
            return place;
        };
        let [longitude, latitude] = shift.apply(place.longitude, place.latitude);
        LonLat {
            longitude,
            latitude,
        }
    }
}

pub(crate) fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}
