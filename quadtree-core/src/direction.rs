/// One of a block's four children. They are declared in Morton order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quadrant {
    /// Top left.
    NorthWest,
    /// Top right.
    NorthEast,
    /// Bottom left.
    SouthWest,
    /// Bottom right.
    SouthEast,
}

impl Quadrant {
    /// The quadrants in Morton order, which is also the order of every array of four children.
    pub const ALL: [Self; 4] = [
        Self::NorthWest,
        Self::NorthEast,
        Self::SouthWest,
        Self::SouthEast,
    ];

    /// The quadrant in the given halves.
    #[inline]
    pub const fn new(east: bool, south: bool) -> Self {
        Self::ALL[2 * south as usize + east as usize]
    }

    /// Whether it lies in the right half.
    #[inline]
    pub const fn is_east(self) -> bool {
        self as u8 & 1 != 0
    }

    /// Whether it lies in the bottom half.
    #[inline]
    pub const fn is_south(self) -> bool {
        self as u8 & 2 != 0
    }
}

/// A side or a corner of a block. North is up, towards row 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Direction {
    North,
    NorthEast,
    East,
    SouthEast,
    South,
    SouthWest,
    West,
    NorthWest,
}

impl Direction {
    /// The eight directions, clockwise from north.
    pub const ALL: [Self; 8] = [
        Self::North,
        Self::NorthEast,
        Self::East,
        Self::SouthEast,
        Self::South,
        Self::SouthWest,
        Self::West,
        Self::NorthWest,
    ];

    /// The change in x of one step this way.
    #[inline]
    pub const fn dx(self) -> i32 {
        [0, 1, 1, 1, 0, -1, -1, -1][self as usize]
    }

    /// The change in y of one step this way.
    #[inline]
    pub const fn dy(self) -> i32 {
        [-1, -1, 0, 1, 1, 1, 0, -1][self as usize]
    }
}
