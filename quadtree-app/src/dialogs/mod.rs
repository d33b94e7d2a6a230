//! The windows that take over until they are answered.

mod about;
mod choice;
mod figure;
mod files;
mod gallery;
mod guide;
mod missing;
mod outcome;
mod palette;
mod picker;
mod unsaved;

use egui::{Align2, Frame, Id, Modal, Ui};

use self::figure::FigureForm;
use self::gallery::Gallery;
use self::missing::Missing;
use self::outcome::Outcome;
use self::palette::Palette;
use self::picker::Picker;
use crate::commands::Command;
use crate::model::{Choice, DialogRequest, Leaving, State};

/// The one dialog that is open, if any is.
#[derive(Default)]
pub(crate) struct Dialogs {
    open: Option<Dialog>,
}

impl Dialogs {
    pub(crate) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub(crate) fn open(&mut self, request: DialogRequest, state: &State) {
        self.open = Some(match request {
            DialogRequest::File(request) if state.settings.has_system_dialogs => {
                files::ask_the_system(state, request);
                return;
            }
            DialogRequest::File(request) => {
                let path = files::suggested_path(state, &request);
                Dialog::Picker(Picker::new(request, path))
            }
            DialogRequest::FileAt(request, path) => Dialog::Picker(Picker::new(request, path)),
            DialogRequest::Palette => Dialog::Palette(Palette::default()),
            DialogRequest::Gallery => Dialog::Gallery(Gallery::new(&state.ctx)),
            DialogRequest::Figure => match FigureForm::new(state) {
                Some(form) => Dialog::Figure(Box::new(form)),
                None => return,
            },
            DialogRequest::Unsaved(question) => Dialog::Unsaved(question),
            DialogRequest::Missing(project, path) => Dialog::Missing(Missing {
                project: Some(project),
                path,
            }),
            DialogRequest::Choice(question) => Dialog::Choice(question),
            DialogRequest::Guide => Dialog::Guide,
            DialogRequest::About => Dialog::About,
        });
    }

    pub(crate) fn show(&mut self, ctx: &egui::Context, state: &State, commands: &[Command]) {
        let Some(dialog) = &mut self.open else { return };
        // Each kind has an id of its own, so that it does not start at another's size.
        let id = Id::unique(std::mem::discriminant(dialog));
        let top = 0.11 * ctx.content_rect().height();
        let modal = Modal::new(id)
            .area(Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, top]))
            .frame(Frame::window(&ctx.global_style()))
            .show(ctx, |ui| dialog.show(ui, state, commands));
        if modal.inner == Outcome::Closed || modal.should_close() {
            self.open = None;
        }
    }
}

enum Dialog {
    Picker(Picker),
    Palette(Palette),
    Gallery(Gallery),
    Figure(Box<FigureForm>),
    Unsaved(Leaving),
    Missing(Missing),
    Choice(Choice),
    Guide,
    About,
}

impl Dialog {
    fn show(&mut self, ui: &mut Ui, state: &State, commands: &[Command]) -> Outcome {
        match self {
            Self::Picker(picker) => picker.show(ui, state),
            Self::Palette(palette) => palette.show(ui, state, commands),
            Self::Gallery(gallery) => gallery.show(ui, state),
            Self::Figure(form) => form.show(ui, state),
            Self::Unsaved(leaving) => unsaved::show(ui, state, *leaving),
            Self::Missing(question) => question.show(ui, state),
            Self::Choice(question) => choice::show(ui, question),
            Self::Guide => guide::show(ui, commands),
            Self::About => about::show(ui),
        }
    }
}
