//! The cells of one quadtree over the whole plane, worked out exactly from the bits of floating-point numbers.

use std::cmp::Ordering;

use geo_types::{Coord, Rect};

/// Below the level of the smallest step between two doubles.
const POINT: i32 = -1074;
/// Above every coordinate that is allowed. Its four children meet at the origin.
const PLANE: i32 = 501;

/// A square of side 2^`level` whose corners are multiples of that. Cells order as a z-order traversal meets them,
/// each before those inside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    /// The corner nearest the origin. The sign of a zero tells which side of the axis the cell is on.
    corner: Coord,
    level: i32,
}

/// The power of two of a double's lowest bit.
fn lowest_bit(number: f64) -> i32 {
    ((number.to_bits() >> 52 & 0x7ff) as i32).max(1) - 1075
}

/// The level of the smallest interval that holds both numbers: the place of the first bit in which they differ.
fn parting_level(a: f64, b: f64) -> i32 {
    let differing = (a.to_bits() ^ b.to_bits()).checked_ilog2();
    match differing {
        None => POINT,
        Some(63) => PLANE,
        Some(bit) => lowest_bit(a).max(lowest_bit(b)) + bit.min(52) as i32 + 1,
    }
}

/// Drops the bits below 2^`level`, and keeps the sign.
fn truncated(number: f64, level: i32) -> f64 {
    match level - lowest_bit(number) {
        ..=0 => number,
        dropped @ 1..=52 => f64::from_bits(number.to_bits() >> dropped << dropped),
        _ => 0_f64.copysign(number),
    }
}

fn power_of_two(level: i32) -> f64 {
    f64::from_bits(if level < -1022 {
        1 << (level + 1074)
    } else {
        ((level + 1023) as u64) << 52
    })
}

impl Cell {
    pub(super) fn point(corner: Coord) -> Self {
        Self {
            corner,
            level: POINT,
        }
    }

    pub(super) fn is_point(self) -> bool {
        self.level == POINT
    }

    pub(super) fn corner(self) -> Coord {
        self.corner
    }

    /// The lowest common ancestor.
    pub(super) fn common(self, other: Self) -> Self {
        let level = self
            .parting_levels(other)
            .into_iter()
            .fold(self.level.max(other.level), i32::max);
        Self {
            corner: Coord {
                x: truncated(self.corner.x, level),
                y: truncated(self.corner.y, level),
            },
            level,
        }
    }

    pub(super) fn contains(self, other: Self) -> bool {
        other.level <= self.level
            && self
                .parting_levels(other)
                .into_iter()
                .all(|level| level <= self.level)
    }

    pub(super) fn smaller(self, other: Self) -> Self {
        if other.level < self.level {
            other
        } else {
            self
        }
    }

    /// The quadrants that hold any double. Far from the origin, a small cell may be a single double wide.
    pub(super) fn quadrants(self) -> impl Iterator<Item = Self> {
        let level = self.level - 1;
        let halves = move |start: f64| {
            let far = start + power_of_two(level).copysign(start);
            if self.level == PLANE {
                [Some(-0.0), Some(0.0)]
            } else {
                [Some(start), (level >= lowest_bit(start)).then_some(far)]
            }
        };
        let rows = halves(self.corner.y).into_iter().flatten();
        rows.flat_map(move |y| {
            halves(self.corner.x)
                .into_iter()
                .flatten()
                .map(move |x| Self {
                    corner: Coord { x, y },
                    level,
                })
        })
    }

    pub(super) fn rect(self) -> Rect {
        let side = if self.is_point() {
            0.0
        } else {
            power_of_two(self.level)
        };
        let far = self.corner
            + Coord {
                x: side.copysign(self.corner.x),
                y: side.copysign(self.corner.y),
            };
        Rect::new(
            if self.level == PLANE {
                -far
            } else {
                self.corner
            },
            far,
        )
    }

    fn parting_levels(self, other: Self) -> [i32; 2] {
        [
            parting_level(self.corner.x, other.corner.x),
            parting_level(self.corner.y, other.corner.y),
        ]
    }
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        let [across, along] = self.parting_levels(*other);
        if across.max(along) <= self.level.max(other.level) {
            other.level.cmp(&self.level)
        } else if along >= across {
            self.corner.y.total_cmp(&other.corner.y)
        } else {
            self.corner.x.total_cmp(&other.corner.x)
        }
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}
