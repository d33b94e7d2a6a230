//! What the model asks the views to open. The views hold it from then on.

use std::path::PathBuf;

use super::export::Export;
use super::stamp::Stamp;
use super::stored::Project;
use super::view::View;

pub(crate) enum Request {
    Dialog(DialogRequest),
    /// The form of the tool with this name.
    Tool(&'static str),
    /// The tables of what changed, for the marks of a project that has just opened.
    Comparison {
        marks: Stamp,
        is_shown: bool,
    },
    /// This view, once the window has settled.
    View(View),
}

pub(crate) enum DialogRequest {
    /// A file picker: the system's, if there is one.
    File(FileRequest),
    /// Our own file picker, with this path typed in.
    FileAt(FileRequest, String),
    Palette,
    Gallery,
    Figure,
    /// Whether to save some work before it is lost.
    Unsaved(Leaving),
    /// This file of a project is not where it was.
    Missing(Box<Project>, PathBuf),
    Choice(Choice),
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

/// A question that is answered with a button, and perhaps from some lists.
pub(crate) struct Choice {
    pub(crate) title: String,
    pub(crate) about: String,
    /// The name of each, what it offers, and the place of what is chosen.
    pub(crate) lists: Vec<(&'static str, Vec<String>, usize)>,
    pub(crate) buttons: Vec<&'static str>,
    /// It gets what was chosen from each list, and then the button. Cancel does not call it.
    pub(crate) then: Option<Answered>,
}

type Answered = Box<dyn FnOnce(Vec<String>) + Send>;

impl Choice {
    pub(super) fn new(
        title: String,
        about: String,
        then: impl FnOnce(Vec<String>) + Send + 'static,
    ) -> Self {
        Self {
            title,
            about,
            lists: Vec::new(),
            buttons: vec!["Open"],
            then: Some(Box::new(then)),
        }
    }

    pub(super) fn by_buttons(self, buttons: impl Into<Vec<&'static str>>) -> Self {
        Self {
            buttons: buttons.into(),
            ..self
        }
    }

    /// Each list starts one further down than the one before.
    pub(super) fn with_list(mut self, name: &'static str, offers: &[String]) -> Self {
        self.lists.push((
            name,
            offers.into(),
            self.lists.len().min(offers.len().saturating_sub(1)),
        ));
        self
    }
}

/// What the user was about to do.
#[derive(Clone, Copy)]
pub(crate) enum Leaving {
    CloseLayer(Stamp),
    Quit,
}
