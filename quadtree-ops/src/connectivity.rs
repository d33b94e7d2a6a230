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

impl Connectivity {
    /// Both kinds.
    pub const ALL: &[Self] = &[Self::Four, Self::Eight];

    /// Its number of neighbours, as text.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Four => "4",
            Self::Eight => "8",
        }
    }
}

impl std::fmt::Display for Connectivity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}
