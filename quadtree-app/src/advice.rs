//! What to do about an error or a warning, in the words of this window.

use quadtree_analysis::{Error, Fault, FileWarning, Warning};

pub(crate) fn on_error(error: &Error) -> String {
    match remedy(error) {
        Some(advice) => format!("{error}: {advice}"),
        None => error.to_string(),
    }
}

/// The host that must be allowed before the work can be done, if that is why it failed.
pub(crate) fn host_to_ask_about(error: &Error) -> Option<String> {
    match error {
        Error::File(error) if let Fault::NotAllowed(host) = &error.fault => Some(host.clone()),
        _ => None,
    }
}

pub(crate) fn on_file_warning(warning: &FileWarning) -> String {
    match precaution(warning) {
        Some(advice) => format!("{warning}: {advice}"),
        None => warning.to_string(),
    }
}

/// Layers go by their names here, and not by their paths.
pub(crate) fn on_warning(warning: &Warning) -> String {
    match warning {
        Warning::ZonesMiss { missing, all, .. } => format!("{missing} of {all} miss the map"),
        Warning::ZonesCut { cut, .. } => format!("{cut} partly off the map"),
        Warning::TakenAsMask(_) => "one class, so empty pixels count as background".into(),
        Warning::CrsAssumed(_) => {
            "the features or the map have no CRS, so both are taken to have the same".into()
        }
        _ => warning.to_string(),
    }
}

fn remedy(error: &Error) -> Option<&'static str> {
    Some(match error {
        Error::Misaligned { .. } => "Tools > What changed offers to put both on one grid",
        Error::NeedsGround { .. } => "type the pixel size under Map, on the right",
        Error::UncheckedRadius { .. } => "give it in pixels, or start the app with --planar",
        Error::GraphTooLarge(..) => "type that as the least area",
        Error::NoImage(_) => {
            "add its image, take the mask out of the folder, or clear Their images to measure shapes alone"
        }
        Error::TooManyPatches(_) => "File > Export patch table still writes them",
        Error::File(error) => match error.fault {
            Fault::UnsupportedColour => "start the app with --band to choose one",
            Fault::NoTiles(_) => {
                "open one of them, and Tools > Run on a folder then measures them all"
            }
            _ => return None,
        },
        _ => return None,
    })
}

fn precaution(warning: &FileWarning) -> Option<&'static str> {
    Some(match warning {
        FileWarning::UnreadBands { .. } | FileWarning::UnreadPages | FileWarning::ReadAsColour => {
            "start the app with --band to choose one"
        }
        FileWarning::GuessedEncoding(_) => "start the app with --encoding to name another",
        _ => return None,
    })
}
