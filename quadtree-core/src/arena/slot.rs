//! The 32 bits that stand for one node.

/// A leaf's index among the values, or a gray node's among the nodes with the top bit set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slot(pub(super) u32);

impl Slot {
    pub(crate) const EMPTY: Self = Self(0);
    pub(super) const GRAY: u32 = 1 << 31;

    #[inline]
    pub(crate) fn is_gray(self) -> bool {
        self.0 & Self::GRAY != 0
    }

    #[inline]
    pub(crate) fn bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        (self.0 & !Self::GRAY) as usize
    }

    #[inline]
    pub(crate) fn leaf(index: usize) -> Self {
        assert!(
            index < Self::GRAY as usize,
            "a tree holds at most 2^31 nodes and values"
        );
        Self(index as u32)
    }

    #[inline]
    pub(super) fn gray(index: usize) -> Self {
        Self(Self::leaf(index).0 | Self::GRAY)
    }
}

/// Whether four siblings are leaves of one value. Gray ones always differ, as no node is shared.
#[inline]
pub(crate) fn can_merge([nw, ne, sw, se]: [Slot; 4]) -> bool {
    // A sum, because a chain of ors compiles to three branches that are hard to predict.
    u64::from(nw.0 ^ ne.0) + u64::from(nw.0 ^ sw.0) + u64::from(nw.0 ^ se.0) == 0
}
