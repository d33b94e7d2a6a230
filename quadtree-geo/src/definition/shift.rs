//! The way from one datum to another, which depends on the place.

use std::fmt::Display;

use super::ellipsoid::Ellipsoid;
use super::names::plain;

/// EPSG's shifts, as PROJ applies them. `scripts/crs_tables.py` writes it, and names its fields.
const REGISTERED: &str = include_str!("../../data/shifts.tsv");

/// The seven numbers of `TOWGS84`: metres along the three axes, seconds of arc round them, and a
/// scale in parts per million.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Helmert(pub(crate) [f64; 7]);

impl Helmert {
    /// From three numbers or seven.
    pub(crate) fn new(numbers: &[f64]) -> Option<Self> {
        match *numbers {
            [x, y, z] => Some(Self([x, y, z, 0.0, 0.0, 0.0, 0.0])),
            _ => numbers.try_into().ok().map(Self),
        }
    }

    /// Reads its numbers with commas between them.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        Self::new(&numbers(text)?)
    }

    fn apply(self, point: [f64; 3]) -> [f64; 3] {
        let turned = self.turned(point, 1.0);
        [0, 1, 2].map(|axis| self.0[axis] + self.scale() * turned[axis])
    }

    fn undo(self, point: [f64; 3]) -> [f64; 3] {
        let moved = [0, 1, 2].map(|axis| (point[axis] - self.0[axis]) / self.scale());
        self.turned(moved, -1.0)
    }

    fn scale(self) -> f64 {
        1.0 + self.0[6] * 1e-6
    }

    fn turned(self, [x, y, z]: [f64; 3], sense: f64) -> [f64; 3] {
        let [a, b, c] = [3, 4, 5].map(|index| (sense * self.0[index] / 3600.0).to_radians());
        [x - c * y + b * z, y + c * x - a * z, z - b * x + a * y]
    }
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split(',').map(|number| number.parse().ok()).collect()
}

/// Where a shift is meant to be used, in degrees. It may reach across 180°.
#[derive(Clone, Copy, Debug)]
struct Area {
    west: f64,
    south: f64,
    east: f64,
    north: f64,
}

impl Area {
    const WORLD: Self = Self {
        west: -180.0,
        south: -90.0,
        east: 180.0,
        north: 90.0,
    };

    fn parse(text: &str) -> Option<Self> {
        let [west, south, east, north] = numbers(text)?.try_into().ok()?;
        let east = if east < west { east + 360.0 } else { east };
        Some(Self {
            west,
            south,
            east,
            north,
        })
    }

    fn middle(self) -> [f64; 2] {
        [
            self.west.midpoint(self.east),
            self.south.midpoint(self.north),
        ]
    }

    /// Roughly how many degrees a place lies outside it.
    fn gap(self, [longitude, latitude]: [f64; 2]) -> f64 {
        let past_west = (longitude - self.west).rem_euclid(360.0);
        let across = (past_west - (self.east - self.west)).min(360.0 - past_west);
        let up = (latitude - self.north).max(self.south - latitude);
        across.max(up).max(0.0)
    }
}

/// The shifts between two datums that are tied directly, the best first. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Tie {
    shifts: Vec<(Area, Helmert)>,
    is_reversed: bool,
}

impl Tie {
    pub(crate) fn everywhere(shift: Helmert) -> Self {
        Self {
            shifts: vec![(Area::WORLD, shift)],
            is_reversed: false,
        }
    }

    /// Between the datums with these EPSG codes.
    pub(crate) fn registered(from: u16, to: u16) -> Option<Self> {
        Self::listed(from, to).or_else(|| Some(Self::listed(to, from)?.reversed()))
    }

    /// For a system that is used offshore, and there takes another shift than its datum does.
    pub(crate) fn of_system(name: &str, from: u16, to: u16) -> Option<Self> {
        Self::listed(format!("{from} {}", plain(name)), to)
    }

    fn listed(from: impl Display, to: u16) -> Option<Self> {
        let key = format!("\n{from}\t{to}\t");
        let rows = REGISTERED[REGISTERED.find(&key)? + 1..].lines();
        let shift = |row: &str| {
            let (area, numbers) = row.strip_prefix(&key[1..])?.split_once('\t')?;
            Area::parse(area).zip(Helmert::parse(numbers))
        };
        Some(Self {
            shifts: rows.map_while(shift).collect(),
            is_reversed: false,
        })
    }

    pub(crate) fn reversed(self) -> Self {
        Self {
            is_reversed: !self.is_reversed,
            ..self
        }
    }

    /// The best whose area holds a place, or else that of the nearest area.
    fn shift_at(&self, place: [f64; 2]) -> Helmert {
        let gaps = self
            .shifts
            .iter()
            .map(|(area, shift)| (area.gap(place), *shift));
        let nearest = gaps.min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map_or_else(Helmert::default, |(_, shift)| shift)
    }
}

/// From longitude and latitude on one datum to those on another, by one tie or by two.
#[derive(Clone, Debug)]
pub(crate) struct DatumShift {
    pub(crate) from: Ellipsoid,
    pub(crate) ties: Vec<Tie>,
    pub(crate) to: Ellipsoid,
}

impl DatumShift {
    /// In radians. The longitude stays in its turn of the Earth.
    pub(crate) fn apply(&self, longitude: f64, latitude: f64) -> [f64; 2] {
        let place = [longitude, latitude].map(f64::to_degrees);
        let start = self.from.point(longitude, latitude);
        let end = self.ties.iter().fold(start, |point, tie| {
            let shift = tie.shift_at(place);
            if tie.is_reversed {
                shift.undo(point)
            } else {
                shift.apply(point)
            }
        });
        if end == start && self.from.is_like(self.to) {
            return [longitude, latitude];
        }
        let [x, y, _] = end;
        let (sin, cos) = longitude.sin_cos();
        let east = (y * cos - x * sin).atan2(x * cos + y * sin);
        [longitude + east, self.to.latitude_of(end)]
    }

    /// A place in the area of each of its shifts, in radians.
    pub(crate) fn places(&self) -> impl Iterator<Item = [f64; 2]> {
        let shifts = self.ties.iter().flat_map(|tie| &tie.shifts);
        shifts.map(|(area, _)| area.middle().map(f64::to_radians))
    }
}
