/// Which pixels count as touching.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Connectivity {
    /// Those that share an edge.
    #[default]
    #[cfg_attr(feature = "serde", serde(rename = "4"))]
    Four,
    /// Those that share an edge or a corner.
    #[cfg_attr(feature = "serde", serde(rename = "8"))]
    Eight,
}

quadtree_core::names!(Connectivity {
    Four => "4",
    Eight => "8",
});

impl Connectivity {
    /// The columns by which two runs in neighbouring rows may fall short of overlapping, and touch.
    pub(crate) fn slack(self) -> u32 {
        u32::from(self == Self::Eight)
    }

    /// The one by which the gaps between patches are connected, so that no two paths cross.
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Four => Self::Eight,
            Self::Eight => Self::Four,
        }
    }
}
