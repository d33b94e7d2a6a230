//! Fields of text, and lists to choose from.

use std::fmt::Display;
use std::str::FromStr;

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{ComboBox, PopupCloseBehavior, TextEdit, Ui};

use super::words::flush_right;
use crate::theme::tokens;

/// What a field of text asks for.
#[derive(Clone, Copy)]
pub(crate) struct Asked<'a> {
    pub(crate) name: &'a str,
    pub(crate) hint: &'a str,
    /// That of a bare number. Without one, those are pixels.
    pub(crate) unit: Option<&'a str>,
}

fn with_unit(text: &str, unit: Option<&str>) -> String {
    match unit {
        Some(unit) if text.trim().parse::<f64>().is_ok() => format!("{}{unit}", text.trim()),
        _ => text.into(),
    }
}

/// A field for a value that may be left blank. Returns the new one as soon as it can be read.
pub(crate) fn parsed<T>(ui: &mut Ui, asked: Asked<'_>, value: Option<T>) -> Option<Option<T>>
where
    T: FromStr<Err: Display> + Display + PartialEq,
{
    let Asked { name, hint, unit } = asked;
    let read = |text: &str| match with_unit(text, unit).trim() {
        "" => Ok(None),
        text => T::from_str(text).map(Some),
    };
    let id = ui.scope_id().with(name);
    let has_focus = ui.memory(|memory| memory.has_focus(id));
    // What was typed stays while it is wrong, or means the same.
    let mut text = match (ui.data(|data| data.get_temp::<String>(id)), &value) {
        (Some(typed), _) if has_focus => typed,
        (Some(typed), _) if read(&typed).map_or(true, |own| own == value) => {
            with_unit(&typed, unit)
        }
        (_, Some(value)) => with_unit(&value.to_string(), unit.and(Some("px"))),
        (_, None) => String::new(),
    };
    let fault = read(&text).err().filter(|_| !has_focus);
    let edit = TextEdit::singleline(&mut text)
        .id(id)
        .hint_text(hint)
        .text_color_opt(fault.is_some().then_some(tokens(ui).error))
        .desired_width(72.0);
    let mut response = ui.add(edit).accessible_name(name);
    if let Some(fault) = fault {
        response = response.on_hover_text(fault.to_string());
    }
    let new = read(&text)
        .ok()
        .filter(|own| response.changed() && *own != value);
    ui.data_mut(|data| data.insert_temp(id, text));
    new
}

/// A field of parsed text in a row, after its name.
pub(crate) fn parsed_field<T>(ui: &mut Ui, asked: Asked<'_>, value: Option<T>) -> Option<Option<T>>
where
    T: FromStr<Err: Display> + Display + PartialEq,
{
    named_row(ui, asked.name, |ui| parsed(ui, asked, value))
}

/// For a control that has a name of its own for screen readers.
fn named_row<R>(ui: &mut Ui, name: &str, control: impl FnOnce(&mut Ui) -> R) -> R {
    let row = ui.horizontal(|ui| {
        ui.weak(name);
        flush_right(ui, control)
    });
    row.inner
}

/// A field that fills its row. Returns the new text once the user has finished it.
pub(crate) fn renaming(ui: &mut Ui, name: &str, current: &str) -> Option<String> {
    let id = ui.scope_id().with(name);
    let mut text = ui
        .data(|data| data.get_temp(id))
        .unwrap_or_else(|| current.to_owned());
    let edit = TextEdit::singleline(&mut text)
        .id(id)
        .hint_text("Name")
        .desired_width(f32::INFINITY);
    let response = ui.add(edit).accessible_name(name);
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        return None;
    }
    ui.data_mut(|data| data.remove::<String>(id));
    let text = text.trim();
    (response.lost_focus() && text != current && !text.is_empty()).then(|| text.into())
}

/// A name, and a list that drops down. Returns the choice that was clicked.
pub(crate) fn pick<T>(
    ui: &mut Ui,
    name: &str,
    current: &str,
    choices: impl IntoIterator<Item = (T, String)>,
) -> Option<T> {
    let mut clicked = None;
    named_row(ui, name, |ui| {
        let width = ui.available_width().min(150.0);
        ui.set_max_width(width);
        let list = ComboBox::from_id_salt(name)
            .selected_text(current)
            .width(width)
            .truncate();
        let list = list.height(360.0).show_ui(ui, |ui| {
            for (value, label) in choices {
                if ui.selectable_label(label == current, label).clicked() {
                    clicked = Some(value);
                }
            }
        });
        list.response
            .accessible_name(format!("Choose {}", name.to_lowercase()));
    });
    clicked
}

/// A menu that stays open while its boxes are ticked.
pub(crate) fn checklist(ui: &mut Ui, label: &str, contents: impl FnOnce(&mut Ui)) {
    let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    MenuButton::new(label).config(config).ui(ui, contents);
}
