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
