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

/// What turns a pixel's index in Morton order into that of another round the same point.
const BESIDE: usize = 1;
const ABOVE_OR_BELOW: usize = 2;
const OPPOSITE: usize = 3;

/// A point where a patch's outline turns. One of its arms is horizontal, and one vertical.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Corner {
    pub(crate) x: u32,
    pub(crate) y: u32,
    /// The quadrant between the two arms.
    pub(crate) arms: Quadrant,
    /// Whether the patch lies between the arms, and not round them.
    pub(crate) convex: bool,
}

impl Default for Corner {
    fn default() -> Self {
        Self {
            x: 0,
            y: 0,
            arms: Quadrant::NorthWest,
            convex: false,
        }
    }
}

impl Corner {
    /// Finds the corners at a point from the classes of its four pixels, in Morton order.
    ///
    /// `found` is called for each pixel with whether its patch turns here, its index, and the
    /// corner if so. That lets the caller do without a branch. Pixels that touch only diagonally
    /// get a corner each.
    #[inline(always)]
    pub(super) fn find<K: PartialEq>(
        x: u32,
        y: u32,
        pixels: [K; 4],
        mut found: impl FnMut(bool, usize, Self),
    ) {
        // West before east, which is the order that tracing sorts them into.
        for index in [0, 2, 1, 3] {
            let same = |flip: usize| pixels[index] == pixels[index ^ flip];
            let convex = !same(BESIDE) & !same(ABOVE_OR_BELOW);
            let concave = same(BESIDE) & same(ABOVE_OR_BELOW) & !same(OPPOSITE);
            let arms = Quadrant::ALL[if convex { index } else { index ^ OPPOSITE }];
            found(convex | concave, index, Self { x, y, arms, convex });
        }
    }
}
