//! What is said of each metric.

use super::group::{Group, Landscape, Measured};

/// What a row of metrics is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Level {
    /// One patch.
    Patch,
    /// All the patches of one class.
    #[default]
    Class,
    /// All the patches.
    Landscape,
}

quadtree_core::names!(Level {
    Patch => "patch",
    Class => "class",
    Landscape => "landscape",
});

/// What must be measured for a metric. The first five take one reading of the map, and the rest two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Need {
    /// The area of each class.
    Areas,
    /// How many sides of each class's pixels face their own class.
    Sides,
    /// The length of the borders between classes.
    Borders,
    /// How much each class borders on each other.
    Contacts,
    /// The area and the perimeter of each patch.
    Patches,
    /// Which pixels of a patch meet at a corner.
    Diagonals,
    /// How far each pixel is from its patch's centroid.
    Gyration,
    /// The convex hull of each patch.
    Hull,
    /// What is left of each patch without its edge.
    Cores,
    /// The nearest patch of the same class, for which the whole map is held.
    Nearest,
    /// The patches of the same class within a search radius, for which it is held too.
    Proximity,
}

quadtree_core::names!(Need {
    Areas => "areas",
    Sides => "sides",
    Borders => "borders",
    Contacts => "contacts",
    Patches => "patches",
    Diagonals => "diagonals",
    Gyration => "gyration",
    Hull => "hulls",
    Cores => "cores",
    Nearest => "neighbours",
    Proximity => "search radius",
});

impl Need {
    /// Whether it follows from counts of pixels and of pairs of neighbours, with no labelling.
    pub fn is_counted(self) -> bool {
        matches!(
            self,
            Self::Areas | Self::Sides | Self::Borders | Self::Contacts
        )
    }
    /// Whether it holds every run, and is known only once the whole map has been read.
    pub fn holds_the_map(self) -> bool {
        matches!(self, Self::Nearest | Self::Proximity)
    }
}

/// What a metric is measured in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MetricUnit {
    /// It is an index.
    None,
    /// It is a whole number of things.
    Count,
    /// Hundredths.
    Percent,
    /// An area.
    Hectares,
    /// A length.
    Metres,
    /// A length for each hectare.
    MetresPerHectare,
    /// A number of things for each 100 hectares.
    PerHundredHectares,
    /// Information.
    Bits,
}

impl MetricUnit {
    /// What is written after a number, if anything.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::None | Self::Count => "",
            Self::Percent => "%",
            Self::Hectares => "ha",
            Self::Metres => "m",
            Self::MetresPerHectare => "m/ha",
            Self::PerHundredHectares => "per 100 ha",
            Self::Bits => "bits",
        }
    }
}

#[derive(Debug)]
pub(super) struct Declaration {
    pub(super) name: &'static str,
    pub(super) meaning: &'static str,
    pub(super) unit: MetricUnit,
    pub(super) range: &'static str,
    pub(super) need: Need,
    pub(super) formula: Formula,
}

/// A result that is not finite is undefined.
pub(super) type OfPatch = fn(&Measured) -> f64;
pub(super) type OfGroup = fn(&Group, &Landscape<'_>) -> f64;

#[derive(Clone, Copy, Debug)]
pub(super) enum Formula {
    Patch(OfPatch),
    /// Of a patch, and with six statistics over the patches of a group.
    Summarized(OfPatch),
    /// Only those statistics, over the areas of a group's cores.
    CoreAreas,
    Class(OfGroup),
    Landscape(OfGroup),
    /// One formula for a class and for a landscape.
    Either(OfGroup),
    Both {
        class: OfGroup,
        landscape: OfGroup,
    },
}

impl Formula {
    pub(super) fn of_patch(self) -> Option<OfPatch> {
        match self {
            Self::Patch(formula) | Self::Summarized(formula) => Some(formula),
            _ => None,
        }
    }

    pub(super) fn of_group(self, level: Level) -> Option<OfGroup> {
        match (self, level) {
            (_, Level::Patch) => None,
            (Self::Either(formula), _)
            | (Self::Class(formula) | Self::Both { class: formula, .. }, Level::Class)
            | (
                Self::Landscape(formula)
                | Self::Both {
                    landscape: formula, ..
                },
                Level::Landscape,
            ) => Some(formula),
            _ => None,
        }
    }

    pub(super) fn has_statistics(self) -> bool {
        matches!(self, Self::Summarized(_) | Self::CoreAreas)
    }
}
