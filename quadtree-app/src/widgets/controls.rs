//! Buttons, choices and fields.

use egui::{Button, Color32, Frame, Label, Response, RichText, Ui, Vec2};

use super::words::{flush_right, note};
use crate::shell::CommandLine;
use crate::theme::{ROW_HEIGHT, tokens};

const PRIMARY: Color32 = Color32::from_rgb(0x23, 0x6b, 0xdb);

/// A name on the left, and a control on the right that it labels.
pub(crate) fn field(ui: &mut Ui, name: &str, control: impl egui::Widget) -> Response {
    let row = ui.horizontal(|ui| {
        let label = ui.weak(name);
        flush_right(ui, |ui| ui.add(control)).labelled_by(label.id)
    });
    row.inner
}

/// The button that a panel is for.
pub(crate) fn primary(ui: &mut Ui, label: &str) -> Response {
    ui.add(Button::new(RichText::new(label).color(Color32::WHITE)).fill(PRIMARY))
}

/// A button that is only a sign, with a name for its tooltip and for screen readers.
pub(crate) fn quiet(ui: &mut Ui, sign: &str, name: &str) -> Response {
    let button = Button::new(sign)
        .frame_when_inactive(false)
        .min_size(Vec2::splat(ROW_HEIGHT))
        .small();
    ui.add(button).accessible_name(name).on_hover_text(name)
}

/// A row of choices of which one is on. Returns the one that was clicked.
pub(crate) fn choice<'a, T: PartialEq>(
    ui: &mut Ui,
    current: T,
    choices: impl IntoIterator<Item = (T, &'a str)>,
) -> Option<T> {
    let mut choices: Vec<_> = choices.into_iter().collect();
    if ui.layout().prefer_right_to_left() {
        choices.reverse();
    }
    let mut clicked = None;
    let frame = Frame::NONE.fill(tokens(ui).control).corner_radius(5);
    frame.show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for (value, label) in choices {
                let button = Button::selectable(value == current, label);
                if ui.add(button).clicked() {
                    clicked = Some(value);
                }
            }
        });
    });
    clicked
}

/// Chooses among values of the caller's own.
pub(crate) fn choose<'a, T: Copy + PartialEq>(
    ui: &mut Ui,
    value: &mut T,
    choices: impl IntoIterator<Item = (T, &'a str)>,
) {
    if let Some(clicked) = choice(ui, *value, choices) {
        *value = clicked;
    }
}

/// A check box for a value that is changed by a message. Returns the new value when it is clicked.
pub(crate) fn toggle(ui: &mut Ui, mut is_on: bool, label: &str) -> Option<bool> {
    ui.checkbox(&mut is_on, label).changed().then_some(is_on)
}

/// A command in full with a button to copy it, or else why there is none.
pub(crate) fn command_box(ui: &mut Ui, command: Option<CommandLine>) {
    let Some(command) = command else {
        let advice = "No one command does this. It takes files, all read in the same way.";
        note(ui, advice);
        return;
    };
    let command = command.to_string();
    let frame = Frame::NONE
        .fill(tokens(ui).canvas)
        .corner_radius(5)
        .inner_margin(7);
    frame.show(ui, |ui| {
        ui.set_width(ui.available_width());
        let text = RichText::new(&command).monospace().weak();
        ui.add(Label::new(text).wrap().selectable(true));
        if ui.small_button("Copy command").clicked() {
            ui.copy_text(command);
        }
    });
}

/// A button that copies a command, and shows it on hover.
pub(crate) fn command_button(ui: &mut Ui, command: Option<CommandLine>) {
    let Some(command) = command else { return };
    let command = command.to_string();
    let tooltip = RichText::new(&command).monospace();
    if ui.button("Copy command").on_hover_text(tooltip).clicked() {
        ui.copy_text(command);
    }
}

/// Stands where a result will be. True if the user asks for a job that stopped to be run again.
pub(crate) fn waiting(ui: &mut Ui, is_stalled: bool, doing: &str) -> bool {
    let row = ui.horizontal(|ui| {
        if is_stalled {
            ui.weak(format!("{doing} was stopped."));
            ui.button("Run again").clicked()
        } else {
            ui.weak(format!("{doing}…"));
            false
        }
    });
    row.inner
}
