//! The points where outlines turn, found from the four pixels round each.
//!
//! ```text
//!   convex      concave
//!
//!    # | .       #   #       # is the patch, and the two arms
//!   ---+           +---      of its outline meet at +
//!    .   .       # | .
//! ```

use quadtree_core::Quadrant;

use crate::Point;

/// What turns a pixel's index in Morton order into that of another round the same point.
const BESIDE: usize = 1;
const ABOVE_OR_BELOW: usize = 2;
const OPPOSITE: usize = 3;

const WEST_TO_EAST: [Quadrant; 4] = [
    Quadrant::NorthWest,
    Quadrant::SouthWest,
    Quadrant::NorthEast,
    Quadrant::SouthEast,
];

/// Where a point's column and row lie in a [`Corner`]. Each is below 2^31.
const X_SHIFT: u32 = 2;
const Y_SHIFT: u32 = 33;

/// A point where a patch's outline turns. One of its arms is horizontal, and one vertical.
///
/// It knows which of the four pixels round the point is *its* pixel: the one between the arms if it
/// is convex, and the one opposite if not. Corners are many, so all that is packed in one number.
/// They order as a raster scan meets them, and at one point from west to east.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Corner(u64);

impl Corner {
    /// Finds the corners at a point from the classes of its four pixels, in Morton order.
    ///
    /// `found` is called for each pixel with whether its patch turns here, its index, and the
    /// corner if so. That lets the caller do without a branch. Pixels that touch only diagonally
    /// get a corner each.
    #[inline(always)]
    pub(crate) fn find<K: PartialEq>(
        x: u32,
        y: u32,
        pixels: [K; 4],
        mut found: impl FnMut(bool, usize, Self),
    ) {
        let point = u64::from(y) << Y_SHIFT | u64::from(x) << X_SHIFT;
        for (rank, index) in (0..).zip(WEST_TO_EAST) {
            let index = index as usize;
            let same = |flip: usize| pixels[index] == pixels[index ^ flip];
            let convex = !same(BESIDE) & !same(ABOVE_OR_BELOW);
            let concave = same(BESIDE) & same(ABOVE_OR_BELOW) & !same(OPPOSITE);
            found(convex | concave, index, Self(point | rank));
        }
    }

    #[inline(always)]
    pub(crate) fn point(self) -> Point {
        Point {
            x: ((self.0 % (1 << Y_SHIFT)) >> X_SHIFT) as u32,
            y: (self.0 >> Y_SHIFT) as u32,
        }
    }

    #[inline(always)]
    pub(crate) fn shares_point(self, other: Self) -> bool {
        self.0 >> X_SHIFT == other.0 >> X_SHIFT
    }

    /// Where its pixel lies, as seen from the point.
    #[inline(always)]
    pub(crate) fn pixel(self) -> Quadrant {
        WEST_TO_EAST[self.0 as usize % WEST_TO_EAST.len()]
    }
}
