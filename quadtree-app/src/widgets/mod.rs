//! The small pieces that the panels are made of.

pub(crate) mod chart;
pub(crate) mod table;

use egui::{
    Align, Button, Color32, Label, Layout, Response, RichText, Sense, Stroke, StrokeKind, Ui, Vec2,
    vec2,
};

use crate::shell::CommandLine;
use crate::state::Level;
use crate::theme::{self, ROW_HEIGHT, tokens};

/// The heading of a part of a panel.
pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(9.0);
    ui.add(Label::new(RichText::new(title).font(theme::bold(12.5))).truncate());
}

/// A name on the left, and its value on the right.
pub(crate) fn fact(ui: &mut Ui, name: &str, value: impl Into<String>) {
    ui.allocate_ui_with_layout(
        vec2(ui.available_width(), 16.0),
        Layout::left_to_right(Align::Center),
        |ui| {
            ui.weak(name);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.add(Label::new(value.into()).truncate())
            });
        },
    );
}

/// A name on the left, and a control on the right that it labels.
pub(crate) fn field(
    ui: &mut Ui,
    name: &str,
    control: impl FnOnce(&mut Ui) -> Response,
) -> Response {
    let row = ui.horizontal(|ui| {
        let label = ui.weak(name);
        ui.with_layout(Layout::right_to_left(Align::Center), control)
            .inner
            .labelled_by(label.id)
    });
    row.inner
}

pub(crate) fn note(ui: &mut Ui, text: impl Into<String>) {
    // A column would justify the lines.
    ui.vertical(|ui| ui.add(Label::new(RichText::new(text).small().weak()).wrap()));
}

/// The button that a panel is for.
pub(crate) fn primary(ui: &mut Ui, label: &str) -> Response {
    ui.add(
        Button::new(RichText::new(label).color(Color32::WHITE))
            .fill(Color32::from_rgb(0x23, 0x6b, 0xdb)),
    )
}

/// A button that is only a sign, with a name for its tooltip and for screen readers.
pub(crate) fn quiet(ui: &mut Ui, sign: &str, name: &str) -> Response {
    ui.add(
        Button::new(sign)
            .frame_when_inactive(false)
            .min_size(Vec2::splat(ROW_HEIGHT))
            .small(),
    )
    .accessible_name(name)
    .on_hover_text(name)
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
    let buttons = egui::Frame::NONE
        .fill(tokens(ui).control)
        .corner_radius(5)
        .show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = 0.0;
                choices
                    .into_iter()
                    .filter(|(value, label)| {
                        ui.add(Button::selectable(*value == current, *label))
                            .clicked()
                    })
                    .last()
            })
        });
    buttons.inner.inner.map(|(value, _)| value)
}

/// The same for a value of the caller's own.
pub(crate) fn choose<'a, T: Copy + PartialEq>(
    ui: &mut Ui,
    value: &mut T,
    choices: impl IntoIterator<Item = (T, &'a str)>,
) {
    *value = choice(ui, *value, choices).unwrap_or(*value);
}

/// A check box for a value that is changed by a message. Returns the new value when it is clicked.
pub(crate) fn toggle(ui: &mut Ui, mut is_on: bool, label: &str) -> Option<bool> {
    ui.checkbox(&mut is_on, label).changed().then_some(is_on)
}

/// A class's colour, or an outline for empty.
pub(crate) fn swatch(ui: &mut Ui, colour: Option<quadtree_io::Colour>) {
    let (rect, _) = ui.allocate_exact_size(Vec2::splat(12.0), Sense::hover());
    paint_swatch(ui, rect, colour);
}

pub(crate) fn paint_swatch(ui: &Ui, rect: egui::Rect, colour: Option<quadtree_io::Colour>) {
    let edge = if colour.is_some() {
        tokens(ui).text.gamma_multiply(0.18)
    } else {
        tokens(ui).faint
    };
    ui.painter().rect(
        rect,
        3.0,
        colour.map_or(Color32::TRANSPARENT, theme::to_egui),
        Stroke::new(1.0, edge),
        StrokeKind::Inside,
    );
}

pub(crate) fn level_colour(ui: &Ui, level: Level) -> Color32 {
    match level {
        Level::Info => tokens(ui).text,
        Level::Warning => tokens(ui).warning,
        Level::Error => tokens(ui).error,
    }
}

/// A command in full with a button to copy it, or else why there is none.
pub(crate) fn command_box(ui: &mut Ui, command: Option<CommandLine>) {
    let Some(command) = command.map(|command| command.to_string()) else {
        return note(
            ui,
            "Save the layer and open it again to get the command that does this.",
        );
    };
    egui::Frame::NONE
        .fill(tokens(ui).canvas)
        .corner_radius(5)
        .inner_margin(7)
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.add(
                Label::new(RichText::new(&command).monospace().weak())
                    .wrap()
                    .selectable(true),
            );
            if ui.small_button("Copy command").clicked() {
                ui.copy_text(command);
            }
        });
}

/// A button that copies a command, and shows it on hover.
pub(crate) fn command_button(ui: &mut Ui, command: Option<CommandLine>) {
    if let Some(command) = command.map(|command| command.to_string())
        && ui
            .button("Copy command")
            .on_hover_text(RichText::new(&command).monospace())
            .clicked()
    {
        ui.copy_text(command);
    }
}

/// Stands where a result will be. True if the user asks for a job that stopped to be run again.
pub(crate) fn waiting(ui: &mut Ui, is_stalled: bool, doing: &str) -> bool {
    let row = ui.horizontal(|ui| {
        ui.weak(if is_stalled {
            format!("{doing} was stopped.")
        } else {
            format!("{doing}…")
        });
        is_stalled && ui.button("Run again").clicked()
    });
    row.inner
}
