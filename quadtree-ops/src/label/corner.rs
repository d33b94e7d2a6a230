use quadtree_core::Quadrant;

/// A point where a patch's outline turns. One arm of the outline is horizontal there, and one vertical.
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
    /// Finds the corners at a point from the classes of its four pixels, and says which pixel's patch each is of.
    ///
    /// Pixels that touch only diagonally get a corner each.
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
            let (convex, concave) = (!same(1) & !same(2), same(1) & same(2) & !same(3));
            let arms = Quadrant::ALL[if convex { index } else { index ^ 3 }];
            found(convex | concave, index, Self { x, y, arms, convex });
        }
    }
}
