//! The views that the app can start on, each with its samples.

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum View {
    Classes,
    Blocks,
    Sizes,
    Patches,
    Timings,
    Watch,
    Tree,
    Change,
    Points,
    Mesh,
    Zones,
    Metrics,
    Years,
    Density,
    Importance,
    Accuracy,
    Cells,
}

impl View {
    /// Those that a newcomer is offered.
    pub(crate) const JOBS: [(Self, &str); 6] = [
        (Self::Zones, "Forest lost by district"),
        (Self::Years, "Thirty years of forest"),
        (Self::Density, "Where is it fragmented?"),
        (Self::Importance, "Which patches hold it together?"),
        (Self::Accuracy, "How good is this map?"),
        (Self::Cells, "Count and measure cells"),
    ];

    pub(crate) fn samples(self) -> &'static [&'static str] {
        match self {
            Self::Change | Self::Metrics => &["land-use-2000", "land-use-2020"],
            Self::Zones => &["land-use-2000", "land-use-2020", "districts"],
            Self::Years => &[
                "valley-1990",
                "valley-2000",
                "valley-2010",
                "valley-2020",
                "districts",
            ],
            Self::Accuracy => &["land-use-2020", "reference"],
            Self::Cells => &["cells-image", "cells-labels"],
            Self::Points => &["topography", "districts", "wells"],
            Self::Mesh => &["wells"],
            Self::Tree => &["paper-figure"],
            _ => &["land-use-2020"],
        }
    }
}
