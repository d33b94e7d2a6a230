use std::fmt;
use std::ops::{Add, Neg, Range};

use crate::{Error, Result};

/// The width and height of a map, each from 1 to [`Extent::MAX_SIDE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Extent {
    width: u32,
    height: u32,
}

impl Extent {
    /// The longest side, chosen so that the far edge of every block fits a `u32`.
    pub const MAX_SIDE: u32 = 1 << 31;

    /// An extent of `width` by `height` pixels.
    ///
    /// # Panics
    /// If a side is 0 or above [`Extent::MAX_SIDE`].
    #[track_caller]
    pub fn new(width: u32, height: u32) -> Self {
        match Self::try_new(width.into(), height.into()) {
            Ok(extent) => extent,
            Err(error) => panic!("{error}"),
        }
    }

    /// As [`Extent::new`], for sizes that come from outside the program.
    ///
    /// # Errors
    /// Fails with [`Error::Invalid`] if a side is 0, and [`Error::TooLarge`] if one is above
    /// [`Extent::MAX_SIDE`].
    pub fn try_new(width: u64, height: u64) -> Result<Self> {
        if width.min(height) == 0 {
            let cause = format!("a map of {width} x {height} has no pixels");
            return Err(Error::Invalid(cause));
        }
        let limit = Self::MAX_SIDE;
        if width.max(height) > limit.into() {
            let cause = format!("a map of {width} x {height} has a side above {limit}");
            return Err(Error::TooLarge(cause));
        }
        Ok(Self {
            width: width as u32,
            height: height as u32,
        })
    }

    /// The number of columns.
    #[inline]
    pub fn width(self) -> u32 {
        self.width
    }

    /// The number of rows.
    #[inline]
    pub fn height(self) -> u32 {
        self.height
    }

    /// The number of pixels.
    #[inline]
    pub fn area(self) -> u64 {
        self.rect().area()
    }

    /// The level of the root: the smallest `n` with both sides at most 2^`n`.
    #[inline]
    pub fn depth(self) -> u8 {
        let side = self.width.max(self.height).next_power_of_two();
        side.trailing_zeros() as u8
    }

    /// The whole map as a rectangle.
    #[inline]
    pub fn rect(self) -> Rect {
        Rect::new(0, 0, self.width, self.height)
    }

    /// Whether the pixel is on the map.
    #[inline]
    pub fn contains(self, x: u32, y: u32) -> bool {
        x < self.width && y < self.height
    }

    /// The part of this map that a map of extent `other` covers when its top left pixel is at `at`.
    pub fn overlap(self, other: Self, at: Offset) -> Option<Rect> {
        let span = |start: i64, length: u32, limit: u32| {
            let clamp = |position: i64| position.clamp(0, limit.into()) as u32;
            clamp(start)..clamp(start.saturating_add(length.into()))
        };
        Rect::from_spans(
            span(at.dx, other.width, self.width),
            span(at.dy, other.height, self.height),
        )
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {}", self.width, self.height)
    }
}

/// A shift by whole pixels, to the right and down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Offset {
    /// Columns to the right.
    pub dx: i64,
    /// Rows down.
    pub dy: i64,
}

impl Offset {
    /// No shift.
    pub const ZERO: Self = Self::new(0, 0);

    /// A shift of `dx` columns and `dy` rows.
    #[inline]
    pub const fn new(dx: i64, dy: i64) -> Self {
        Self { dx, dy }
    }
}

impl Add for Offset {
    type Output = Self;

    /// Saturates, since a shift that large misses every map either way.
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(
            self.dx.saturating_add(other.dx),
            self.dy.saturating_add(other.dy),
        )
    }
}

impl Neg for Offset {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::new(self.dx.saturating_neg(), self.dy.saturating_neg())
    }
}

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Rect {
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Rect {
    /// The rectangle whose top left pixel is (`x`, `y`).
    #[inline]
    pub const fn new(x: u32, y: u32, width: u32, height: u32) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    #[inline]
    fn from_spans(columns: Range<u32>, rows: Range<u32>) -> Option<Self> {
        if columns.is_empty() || rows.is_empty() {
            return None;
        }
        let width = columns.end - columns.start;
        let height = rows.end - rows.start;
        Some(Self::new(columns.start, rows.start, width, height))
    }

    /// The column after the last.
    #[inline]
    pub fn right(self) -> u32 {
        self.x.saturating_add(self.width)
    }

    /// The row after the last.
    #[inline]
    pub fn bottom(self) -> u32 {
        self.y.saturating_add(self.height)
    }

    /// The number of pixels.
    #[inline]
    pub fn area(self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// The top left pixel, as a shift from the map's.
    #[inline]
    pub fn origin(self) -> Offset {
        Offset::new(self.x.into(), self.y.into())
    }

    /// The width and height.
    ///
    /// # Panics
    /// As [`Extent::new`].
    #[track_caller]
    pub fn extent(self) -> Extent {
        Extent::new(self.width, self.height)
    }

    /// Whether the pixel is inside.
    #[inline]
    pub fn contains(self, x: u32, y: u32) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.bottom()).contains(&y)
    }

    /// Whether all of `other` is inside.
    #[inline]
    pub fn covers(self, other: Self) -> bool {
        self.x <= other.x
            && self.y <= other.y
            && other.right() <= self.right()
            && other.bottom() <= self.bottom()
    }

    /// The pixels in both, if there are any.
    #[inline]
    pub fn intersection(self, other: Self) -> Option<Self> {
        Self::from_spans(
            self.x.max(other.x)..self.right().min(other.right()),
            self.y.max(other.y)..self.bottom().min(other.bottom()),
        )
    }

    /// The smallest rectangle round both.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        let x = self.x.min(other.x);
        let y = self.y.min(other.y);
        let right = self.right().max(other.right());
        let bottom = self.bottom().max(other.bottom());
        Self::new(x, y, right - x, bottom - y)
    }
}
