use std::path::PathBuf;

use quadtree_core::{Class, Extent};
use quadtree_geo::{Basis, Crs, NoGround, Uncomputable};
use quadtree_io::FileWarning;

/// Something that did not stop the work, but may make its answer not the one that was wanted.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(
    missing_docs,
    reason = "a variant's fields are the parts of its message"
)]
pub enum Warning {
    /// About how a file was read.
    #[error("{}: {warning}", .path.display())]
    File { path: PathBuf, warning: FileWarning },
    /// A map has coordinates, and yet is measured in pixels alone.
    #[error("measures in metres are left out, because {0}")]
    NoGround(NoGround),
    /// A projected map is measured on the ellipsoid, and not in its plane.
    #[error(
        "the projection shows areas at {} times their size, so measures are the true ones on the \
         ellipsoid",
        span(*.least, *.most)
    )]
    Stretched { least: f64, most: f64 },
    /// An equal-area map has its lengths measured on the ellipsoid, and not in its plane.
    #[error(
        "the projection shows lengths at {} times their size, so those are the true ones on the \
         ellipsoid",
        span(*.least, *.most)
    )]
    Distorted { least: f64, most: f64 },
    /// A projected map is measured in its plane, and how true that is cannot be told.
    #[error("measures are in the projection's plane, and cannot be checked on the ground: {0}")]
    UncheckedPlane(Uncomputable),
    /// A file was written that cannot say what its coordinates mean.
    #[error("{}: its CRS, {crs}, cannot be put into words, so it is left out", .path.display())]
    CrsLeftOut { path: PathBuf, crs: Crs },
    /// Of two maps, one has no coordinates to be placed by.
    #[error("only one of the maps has coordinates, so their top left corners are put together")]
    OnlyOnePlaced,
    /// Two maps with no coordinates are not of one size.
    #[error(
        "the maps differ in size and have no coordinates, so their top left corners are put together"
    )]
    SizesDiffer,
    /// A mask was inverted, and its file may have pixels with no data.
    #[error("inverting makes class 1 of every empty pixel, so any that have no data are counted")]
    Inverted,
    /// MSPA or connectivity was asked of a map that has no background.
    #[error("no pixel is background, so all that has data is taken for habitat")]
    NoBackground,
    /// Moving windows of a mask were asked for with no class.
    #[error("these are the metrics of the landscape, in which the background's patches count too")]
    WindowsOfMask,
    /// The names of some masks are not plainly those of their images.
    #[error("{} is measured on {}, and so on", mask.display(), image.display())]
    Paired { mask: PathBuf, image: PathBuf },
    /// The reference points could have the classes of a map's file, or those that options make.
    #[error("the points' classes are taken to be those {} the map's are changed", if *are_of_file { "from before" } else { "that are left once" })]
    ReferenceClasses { are_of_file: bool },
    /// Two maps have no pixel in common.
    #[error("the maps do not overlap")]
    NoOverlap,
    /// An image of values leaves some of the map uncovered.
    #[error("{}: it does not cover the map, and pixels beyond it have no value", .0.display())]
    ImageTooSmall(PathBuf),
    /// Two maps give one class two names.
    #[error(
        "the maps' legends differ: class {class} is {first:?} in one and {second:?} in the other"
    )]
    LegendsDiffer {
        class: i64,
        first: String,
        second: String,
    },
    /// A window misses the map, which has this extent.
    #[error("the rectangle lies outside the map of {0} pixels, so the window is empty")]
    EmptyWindow(Extent),
    /// Points were moved between two datums whose shift is not known.
    #[error(
        "the shift between the datums of {from} and {to} is not known, so none is applied, and \
         places may be some hundreds of metres off"
    )]
    NoDatumShift { from: Crs, to: Crs },
    /// Of a file and the map that it is put on, one does not say what its coordinates mean.
    #[error("{}: it or the map has no CRS, so both are taken to have the same", .0.display())]
    CrsAssumed(PathBuf),
    /// Some zones lie off the map.
    #[error("{}: {missing} of its {all} zones miss the map", .path.display())]
    ZonesMiss {
        path: PathBuf,
        missing: usize,
        all: usize,
    },
    /// Some zones lie partly on the map.
    #[error("zones that reach off the map are measured only on it: there are {cut}")]
    ZonesCut { cut: usize },
    /// Maps are compared in an order that the years in their names speak against.
    #[error(
        "{} is taken as the earlier map and {} as the later, against their years",
        .first.display(), .second.display()
    )]
    YearsFall { first: PathBuf, second: PathBuf },
    /// A file has one class, so its empty pixels were counted as background.
    #[error("{}: it has one class, so it is taken as a mask whose empty pixels are background", .0.display())]
    TakenAsMask(PathBuf),
    /// An image was put on a map's grid.
    #[error("{}: it is on another grid than the map, and was resampled by the nearest pixel", .0.display())]
    Resampled(PathBuf),
    /// The work on one map of several failed, and the others went on.
    #[error("{map} was left out: {cause}")]
    LeftOut { map: String, cause: String },
    /// The names of some dates do not give each a year of its own.
    #[error("the maps' names do not give years that rise, so there are no yearly intensities")]
    NoYears,
    /// Some reference points have no class, lie off the map, or lie where it has no data.
    #[error("{}: {unused} of its {all} points are left out, as they have no class or lie on no data", .path.display())]
    PointsUnused {
        path: PathBuf,
        unused: usize,
        all: usize,
    },
    /// A class of the map has fewer than two reference points.
    #[error(
        "class {class} has {} of the two points that a variance needs, so it has no {}, and the other \
         intervals allow for the most that it could add",
        if *.points == 0 { "none" } else { "one" },
        if *.points == 0 { "estimates" } else { "intervals" }
    )]
    FewPoints { class: String, points: u64 },
    /// Some reference points have a class that the map does not.
    #[error(
        "class {0} is in the reference and not on the map: check that both use the same numbers"
    )]
    NotMapped(Class),
    /// A label image has pixels of class 0, which is usually meant as no object.
    #[error("class 0 was counted as an object")]
    ZeroIsAnObject,
    /// No point lies in any polygon.
    #[error("no point is covered: check that both files have the same coordinates")]
    NothingCovered,
}

impl Warning {
    /// Whether it only says how something was taken, and casts no doubt on the answer.
    pub fn is_note(&self) -> bool {
        match self {
            Self::File { warning, .. } => *warning == FileWarning::ReadAsColour,
            _ => matches!(
                self,
                Self::Stretched { .. }
                    | Self::Distorted { .. }
                    | Self::TakenAsMask(_)
                    | Self::Resampled(_)
                    | Self::Paired { .. }
                    | Self::ReferenceClasses { .. }
            ),
        }
    }

    /// What should be said of measures that have this basis, if anything.
    pub fn of_basis(basis: Basis) -> Option<Self> {
        match basis {
            Basis::Stretched { least, most } => Some(Self::Stretched { least, most }),
            Basis::Distorted { least, most } => Some(Self::Distorted { least, most }),
            Basis::UncheckedPlane(reason) => Some(Self::UncheckedPlane(reason)),
            _ => None,
        }
    }
}

/// As `0.93 to 1.12`, or as `3.98` if both ends look alike.
fn span(least: f64, most: f64) -> String {
    let mut ends = [least, most].map(|end| format!("{end:.2}")).to_vec();
    ends.dedup();
    ends.join(" to ")
}
