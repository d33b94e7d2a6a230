//! The menu bar.

use std::path::Path;

use egui::{Button, MenuBar, TextWrapMode, Ui};

use crate::commands::{Command, FIND_COMMAND, Menu};
use crate::model::{DialogRequest, State, open};
use crate::widgets;

pub(crate) fn show(ui: &mut Ui, state: &State, commands: &[Command]) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        for (menu, title) in Menu::ALL {
            ui.menu_button(title, |ui| items(ui, state, commands, menu));
        }
        widgets::flush_right(ui, |ui| {
            let shortcut = ui.ctx().format_shortcut(&FIND_COMMAND);
            let button = Button::new("Find a command").shortcut_text(shortcut);
            if ui.add(button).clicked() {
                state.post(|state| state.ask(DialogRequest::Palette));
            }
        });
    });
}

fn items(ui: &mut Ui, state: &State, commands: &[Command], menu: Menu) {
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.spacing_mut().button_padding.x = 7.0;
    let own = commands.iter().filter(|command| command.menu == menu);
    for (index, command) in own.enumerate() {
        item(ui, state, command);
        if menu == Menu::File && index == 0 {
            recent(ui, state);
        }
    }
}

fn item(ui: &mut Ui, state: &State, command: &Command) {
    if command.starts_group {
        ui.separator();
    }
    let button = command.button(ui, command.is_on(state));
    let response = ui.add_enabled(command.is_enabled(state), button);
    if response.accessible_name(&command.label).clicked() {
        command.send(state);
    }
}

fn recent(ui: &mut Ui, state: &State) {
    let paths = &state.settings.recent;
    ui.add_enabled_ui(!paths.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in paths {
                recent_file(ui, state, path);
            }
        });
    });
}

fn recent_file(ui: &mut Ui, state: &State, path: &Path) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let response = ui.add(Button::new(name).wrap_mode(TextWrapMode::Extend));
    if response.on_hover_text(path.to_string_lossy()).clicked() {
        let paths = vec![path.to_owned()];
        state.post(|state| open::paths(state, paths));
    }
}
