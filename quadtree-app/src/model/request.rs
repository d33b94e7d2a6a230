//! What the model asks the views to open. The views hold it from then on.

use super::export::Export;
use super::stamp::Stamp;

pub(crate) enum Request {
    Dialog(DialogRequest),
    /// The form of the tool with this name.
    Tool(&'static str),
}

pub(crate) enum DialogRequest {
    /// A file picker: the system's, if there is one.
    File(FileRequest),
    /// Our own file picker, with this path typed in.
    FileAt(FileRequest, String),
    Palette,
    Gallery,
    Figure,
    Unsaved(Unsaved),
    Guide,
    About,
}

/// What a file is to be picked for.
pub(crate) enum FileRequest {
    Open,
    Save(Export),
}

impl FileRequest {
    /// What may be written, or nothing for opening.
    pub(crate) fn extensions(&self) -> &'static [&'static str] {
        match self {
            Self::Open => &[],
            Self::Save(export) => export.extensions,
        }
    }

    pub(crate) fn suggested_name(&self) -> String {
        match self {
            Self::Open => String::new(),
            Self::Save(export) => format!("{}.{}", export.name, export.extensions[0]),
        }
    }
}

/// The question whether to save some work before it is lost.
pub(crate) struct Unsaved {
    /// Of all the layers that would be lost.
    pub(crate) names: String,
    /// The first of them.
    pub(crate) layer: Stamp,
    pub(crate) leaving: Leaving,
}

/// What the user was about to do.
#[derive(Clone, Copy)]
pub(crate) enum Leaving {
    CloseLayer,
    Quit,
}
