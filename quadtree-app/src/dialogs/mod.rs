//! The windows that take over until they are answered.

mod figure;
mod gallery;
mod guide;
mod palette;
pub(crate) mod picker;

use egui::{Id, Modal, Ui};

use crate::commands::Command;
use crate::jobs::{Message, message};
use crate::state::State;
use crate::{files, widgets};

pub(crate) enum Dialog {
    Picker(Box<picker::Picker>),
    Palette(palette::Palette),
    Gallery(gallery::Gallery),
    Figure(figure::FigureForm),
    Unsaved(Unsaved),
    Guide,
    About,
}

impl Dialog {
    pub(crate) fn palette() -> Self {
        Self::Palette(palette::Palette::default())
    }

    pub(crate) fn gallery() -> Self {
        Self::Gallery(gallery::Gallery::default())
    }

    pub(crate) fn figure(state: &State) -> Self {
        Self::Figure(figure::FigureForm::new(state))
    }
}

#[derive(PartialEq)]
enum Outcome {
    Open,
    Closed,
}

pub(crate) fn show(ctx: &egui::Context, state: &mut State, commands: &[Command]) {
    let Some(mut dialog) = state.dialog.take() else {
        return;
    };
    // Each kind has an id of its own, so that it does not start at another's size.
    let id = Id::unique(std::mem::discriminant(&dialog));
    let area = Modal::default_area(id).anchor(
        egui::Align2::CENTER_TOP,
        [0.0, 0.11 * ctx.content_rect().height()],
    );
    let modal = Modal::new(id)
        .area(area)
        .frame(egui::Frame::window(&ctx.global_style()))
        .show(ctx, |ui| match &mut dialog {
            Dialog::Picker(picker) => picker.show(ui, state),
            Dialog::Palette(palette) => palette.show(ui, state, commands),
            Dialog::Gallery(gallery) => gallery.show(ui, state),
            Dialog::Figure(form) => form.show(ui, state),
            Dialog::Unsaved(question) => question.show(ui, state),
            Dialog::Guide => guide::show(ui, commands),
            Dialog::About => about(ui),
        });
    if modal.inner == Outcome::Open && !modal.should_close() {
        state.dialog = Some(dialog);
    }
}

/// A dialog's last row: its own buttons on the right, with Cancel beside them.
fn buttons(ui: &mut Ui, own: impl FnOnce(&mut Ui) -> Outcome) -> Outcome {
    ui.add_space(8.0);
    let row = |ui: &mut Ui| {
        if (own(ui) == Outcome::Closed) | ui.button("Cancel").clicked() {
            Outcome::Closed
        } else {
            Outcome::Open
        }
    };
    ui.horizontal(|ui| {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), row)
            .inner
    })
    .inner
}

pub(crate) struct Unsaved {
    name: String,
    layer: crate::jobs::Stamp,
    /// The label of the button that goes ahead, and what it does.
    verb: &'static str,
    proceed: Option<Message>,
}

impl Unsaved {
    fn show(&mut self, ui: &mut Ui, state: &State) -> Outcome {
        ui.set_width(380.0);
        ui.heading("Unsaved work");
        ui.label(format!(
            "The edits or results in {} have not been saved.",
            self.name
        ));
        buttons(ui, |ui| {
            let layer = self.layer;
            if widgets::primary(ui, "Save…").clicked() {
                state.post(move |state| {
                    state.activate(layer);
                    files::save_active(state);
                });
            } else if let Some(proceed) = self.proceed.take_if(|_| ui.button(self.verb).clicked()) {
                state.post(proceed);
            } else {
                return Outcome::Open;
            }
            Outcome::Closed
        })
    }
}

pub(crate) fn close_active(state: &mut State) {
    let Some(layer) = state.active_layer() else {
        return;
    };
    let (id, name) = (layer.id, layer.name.clone());
    if layer.has_unsaved_edits() {
        state.dialog = Some(Dialog::Unsaved(Unsaved {
            name,
            layer: id,
            verb: "Close without saving",
            proceed: Some(message(move |state| state.remove(id))),
        }));
    } else {
        state.remove(id);
    }
}

/// True if nothing would be lost. Otherwise it asks.
pub(crate) fn confirm_quit(state: &mut State) -> bool {
    let unsaved: Vec<_> = state
        .layers
        .iter()
        .filter(|layer| layer.is_unsaved())
        .collect();
    let Some(first) = unsaved.first() else {
        return true;
    };
    let quit = message(|state| {
        state.may_close = true;
        state.ctx.send_viewport_cmd(egui::ViewportCommand::Close);
    });
    let name = unsaved
        .iter()
        .map(|layer| layer.name.as_str())
        .collect::<Vec<_>>()
        .join(" and ");
    state.dialog = Some(Dialog::Unsaved(Unsaved {
        name,
        layer: first.id,
        verb: "Quit without saving",
        proceed: Some(quit),
    }));
    false
}

fn about(ui: &mut Ui) -> Outcome {
    ui.set_width(400.0);
    ui.heading(concat!("Quadtree ", env!("CARGO_PKG_VERSION")));
    ui.label("Counts, measures and compares the patches of maps of any size.");
    widgets::note(
        ui,
        "After Samet (1980, 1985), Shaffer and Samet (1987), Ang and Samet (1994) and D'Angelo's survey.",
    );
    widgets::note(
        ui,
        "MIT or Apache-2.0. The typeface is Inter, under the SIL Open Font License.",
    );
    if ui.button("Close").clicked() {
        Outcome::Closed
    } else {
        Outcome::Open
    }
}
