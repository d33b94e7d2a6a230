//! The question where a project's file has gone.

use std::path::PathBuf;

use egui::Ui;
use quadtree_io::url::is_url;

use super::outcome::{Outcome, buttons, confirm};
use crate::model::origin::file_name;
use crate::model::{DialogRequest, FileRequest, Project, State, project};

pub(super) struct Missing {
    /// Taken when it is answered.
    pub(super) project: Option<Box<Project>>,
    pub(super) path: PathBuf,
}

impl Missing {
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        let path = self.path.clone();
        ui.set_width(440.0);
        ui.heading(format!("Where is {}?", file_name(&path)));
        let hint = if is_url(&path) {
            "Its query was not kept, since that may be a secret."
        } else {
            "Any files that moved with it will be found too."
        };
        ui.label(format!("The project had it at {}. {hint}", path.display()));
        buttons(ui, |ui| {
            let is_sought = confirm(ui, "Find it…");
            let is_answered = ui.button("Open without it").clicked() || is_sought;
            if let Some(mut own) = self.project.take_if(|_| is_answered) {
                state.post(move |state| {
                    if is_sought && is_url(&path) {
                        let typed = path.to_string_lossy().into();
                        state.ask(DialogRequest::FileAt(FileRequest::Moved(own, path), typed));
                    } else if is_sought {
                        state.ask(DialogRequest::File(FileRequest::Moved(own, path)));
                    } else {
                        own.abandoned.push(path);
                        project::resume(state, *own);
                    }
                });
            }
            Outcome::closed_if(is_answered)
        })
    }
}
