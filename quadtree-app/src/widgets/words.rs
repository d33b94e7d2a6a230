//! Headings, facts and notes.

use egui::{Align, Label, Layout, RichText, Ui, WidgetText, vec2};

use crate::theme;

/// The heading of a part of a panel.
pub(crate) fn section(ui: &mut Ui, title: &str) {
    ui.add_space(9.0);
    truncated(ui, RichText::new(title).font(theme::bold(12.5)));
}

/// A name on the left, and its value on the right.
pub(crate) fn fact(ui: &mut Ui, name: &str, value: impl Into<String>) {
    let size = vec2(ui.available_width(), 16.0);
    ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
        ui.weak(name);
        flush_right(ui, |ui| truncated(ui, value.into()));
    });
}

pub(crate) fn note(ui: &mut Ui, text: impl Into<String>) {
    // A column would justify the lines.
    ui.vertical(|ui| ui.add(Label::new(RichText::new(text).small().weak()).wrap()));
}

pub(crate) fn warning(ui: &mut Ui, text: impl Into<RichText>) {
    ui.colored_label(theme::tokens(ui).warning, text);
}

/// One line, cut short where the room ends.
pub(crate) fn truncated(ui: &mut Ui, text: impl Into<WidgetText>) {
    ui.add(Label::new(text).truncate());
}

/// Fills the rest of a row from its right end.
pub(crate) fn flush_right<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) -> R {
    let layout = Layout::right_to_left(Align::Center);
    ui.with_layout(layout, contents).inner
}
