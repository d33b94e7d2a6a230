//! The cells of one quadtree over the whole plane, worked out exactly from the bits of
//! floating-point numbers.
//!
//! Read a coordinate as a binary fraction. A cell of *level* `n` fixes its sign and every bit from
//! 2^`n` up, and leaves the lower ones free. Two numbers *part* at the level just above the first
//! bit in which they differ, which is that of the smallest cell that holds both.
//!
//! ```text
//! 5.25 = 101.01
//! 4.5  = 100.10     They first differ at 2^0, so they part at level 1, in the cell from 4 to 6.
//! ```

use std::cmp::Ordering;

use geo_types::{Coord, Rect};

/// Below the level of the smallest step between two doubles.
const POINT: i32 = -1074;
/// Above every coordinate that is allowed. Its four children meet at the origin.
const PLANE: i32 = 501;

// The layout of a double.
const SIGN_BIT: u32 = 63;
const FRACTION_BITS: i32 = 52;
const EXPONENT_MASK: u64 = 0x7ff;
const EXPONENT_BIAS: i32 = 1023;

/// A square of side 2^`level` whose corners are multiples of that. Cells order as a z-order
/// traversal meets them, each before those inside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    /// The corner nearest the origin. A zero's sign tells which side of the axis the cell is on.
    corner: Coord,
    level: i32,
}

/// The power of two of a double's lowest bit.
fn lowest_bit(number: f64) -> i32 {
    let stored = (number.to_bits() >> FRACTION_BITS & EXPONENT_MASK) as i32;
    // Subnormal numbers store 0, but have the scale of 1.
    stored.max(1) - EXPONENT_BIAS - FRACTION_BITS
}

/// The level of the smallest interval that holds both numbers: the place of the first bit in which
/// they differ.
fn parting_level(a: f64, b: f64) -> i32 {
    let differing = (a.to_bits() ^ b.to_bits()).checked_ilog2();
    match differing {
        None => POINT,
        Some(SIGN_BIT) => PLANE,
        Some(bit) => {
            // Where the exponents differ, the first difference is the larger number's leading bit.
            let above_lowest = (bit as i32).min(FRACTION_BITS);
            lowest_bit(a).max(lowest_bit(b)) + above_lowest + 1
        }
    }
}

/// Drops the bits below 2^`level`, and keeps the sign.
fn truncated(number: f64, level: i32) -> f64 {
    match level - lowest_bit(number) {
        ..=0 => number,
        dropped @ 1..=FRACTION_BITS => f64::from_bits(number.to_bits() >> dropped << dropped),
        _ => 0_f64.copysign(number),
    }
}

fn power_of_two(level: i32) -> f64 {
    let exponent = level + EXPONENT_BIAS;
    let is_subnormal = exponent < 1;
    if is_subnormal {
        f64::from_bits(1 << (level - POINT))
    } else {
        f64::from_bits((exponent as u64) << FRACTION_BITS)
    }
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
        let [in_x, in_y] = self.parting_levels(other);
        let level = self.level.max(other.level).max(in_x).max(in_y);
        let corner = Coord {
            x: truncated(self.corner.x, level),
            y: truncated(self.corner.y, level),
        };
        Self { corner, level }
    }

    pub(super) fn contains(self, other: Self) -> bool {
        if other.level > self.level {
            return false;
        }
        let [in_x, in_y] = self.parting_levels(other);
        in_x <= self.level && in_y <= self.level
    }

    pub(super) fn smaller(self, other: Self) -> Self {
        if other.level < self.level {
            other
        } else {
            self
        }
    }

    /// The quadrants that hold any double. Far from the origin, a small cell may be a single double
    /// wide. A point has none.
    pub(super) fn quadrants(self) -> impl Iterator<Item = Self> {
        let level = self.level - 1;
        self.halves(self.corner.y).flat_map(move |y| {
            let corners = self.halves(self.corner.x).map(move |x| Coord { x, y });
            corners.map(move |corner| Self { corner, level })
        })
    }

    /// Where the halves of one of its sides start, given where that side does.
    fn halves(self, start: f64) -> impl Iterator<Item = f64> {
        let level = self.level - 1;
        let starts = match self.level {
            POINT => [None, None],
            PLANE => [Some(-0.0), Some(0.0)],
            _ if level < lowest_bit(start) => [Some(start), None],
            _ => [
                Some(start),
                Some(start + power_of_two(level).copysign(start)),
            ],
        };
        starts.into_iter().flatten()
    }

    pub(super) fn rect(self) -> Rect {
        let side = if self.is_point() {
            0.0
        } else {
            power_of_two(self.level)
        };
        let outward = Coord {
            x: side.copysign(self.corner.x),
            y: side.copysign(self.corner.y),
        };
        let far = self.corner + outward;
        let near = if self.level == PLANE {
            -far
        } else {
            self.corner
        };
        Rect::new(near, far)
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
        let [in_x, in_y] = self.parting_levels(*other);
        let are_nested = in_x.max(in_y) <= self.level.max(other.level);
        if are_nested {
            other.level.cmp(&self.level)
        } else if in_y >= in_x {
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
