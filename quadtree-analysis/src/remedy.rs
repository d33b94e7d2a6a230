//! What to do about an error or a warning. Each face spells the settings in its own way.

use quadtree_io::{Fault, FileWarning};

use crate::error::Error;
use crate::warning::Warning;

impl Error {
    /// What to do about it, with each setting spelt as the command's flag.
    pub fn remedy(&self) -> Option<&'static str> {
        Some(match self {
            Self::File(error) => match error.fault {
                Fault::NotAClass(_) => "use --breaks or --threshold",
                Fault::UnsupportedColour => "choose one with --band",
                Fault::Encoding(_) => "name its encoding with --encoding",
                Fault::NoTiles(_) => {
                    "give each as a map of its own or use --each, or lay them over each other in a VRT"
                }
                Fault::Grids(..) => "put them on one with --like",
                Fault::Variables(_) => "choose one with --variable",
                Fault::Layers(_) => "choose one with --layer",
                Fault::NoCoordinates(_) => "name them with --x and --y",
                Fault::Extension {
                    allowed: ["qt"], ..
                } => "export writes the other formats",
                _ => return None,
            },
            Self::NoSearchRadius(_) => "give one with --search-radius",
            Self::GraphTooLarge(..) => "give that number to --min-area",
            Self::Misaligned { .. } => "put both on one grid with --like",
            Self::NeedsGround { .. } => "give --pixel-size",
            Self::UncheckedRadius { .. } => "--planar lays it out in the map's plane",
            Self::TooWide { .. } => "a table without --wide has a row for each class",
            Self::NothingEmpty(_) => "empty some with --select or --background",
            Self::Unlike { .. } => "give both a place or a pixel size, or make them one size",
            Self::OneFile(_) => "put {map} in its name, for a file of each",
            Self::OneDate => "--each makes a map of every band, and of every file of a folder",
            Self::NoClass | Self::MetricOfClass(_) => "name it with --class",
            Self::NoZones => "give --zones or --grid",
            Self::NeedsRadius(_) => "give --radius",
            _ => return None,
        })
    }
}

impl Warning {
    /// What to do about it, with each setting spelt as the command's flag.
    pub fn remedy(&self) -> Option<&'static str> {
        Some(match self {
            Self::Stretched { .. } | Self::Distorted { .. } => "--planar gives the plane's",
            Self::TakenAsMask(_) => "if they have no data, name their value with --nodata",
            Self::ZeroIsAnObject => "if it is none, give --background 0",
            Self::Inverted => "to leave those out, give the other classes to --select",
            Self::NoBackground => "choose the habitat with --select",
            Self::WindowsOfMask => "for the mask's own, give 1 to --class",
            Self::NoYears => "give them with --years",
            Self::CrsLeftOut { .. } => "a .tif keeps it",
            Self::File { warning, .. } => match warning {
                FileWarning::Lossy | FileWarning::Continuous => "try --threshold otsu, or --breaks",
                FileWarning::UnreadBands { .. }
                | FileWarning::UnreadPages
                | FileWarning::ReadAsColour => {
                    "choose one with --band, or make a map of every one with --each"
                }
                FileWarning::UnreadVariables { .. } => "choose one with --variable",
                FileWarning::GuessedEncoding(_) => "name any other code page with --encoding",
                _ => return None,
            },
            _ => return None,
        })
    }
}
