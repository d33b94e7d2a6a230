//! What the model asks the views to open. The views hold it from then on.

use std::path::PathBuf;

use super::export::Export;
use super::stamp::Stamp;
use super::stored::Project;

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
    /// This file of a project is not where it was.
    Missing(Box<Project>, PathBuf),
    Reach(Reach),
    Guide,
    About,
}

/// What a file is to be picked for.
pub(crate) enum FileRequest {
    Open,
    /// Of tiles, to open as one map.
    Folder,
    /// A legend for these layers.
    Legend(Vec<Stamp>),
    /// Where this file of a project has gone.
    Moved(Box<Project>, PathBuf),
    Save(Export),
}

impl FileRequest {
    /// What may be written, or nothing for opening.
    pub(crate) fn extensions(&self) -> &'static [&'static str] {
        match self {
            Self::Save(export) => export.extensions,
            _ => &[],
        }
    }

    pub(crate) fn suggested_name(&self) -> String {
        match self {
            Self::Save(export) => format!("{}.{}", export.name, export.extensions[0]),
            _ => String::new(),
        }
    }
}

/// The question whether a file may make the app reach a host.
pub(crate) struct Reach {
    pub(crate) file: String,
    pub(crate) host: String,
    /// Opens the file again. It is taken when the answer is yes.
    pub(crate) retry: Option<Box<dyn FnOnce() + Send>>,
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
