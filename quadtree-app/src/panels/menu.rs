use egui::{Align, Button, Layout, MenuBar, Ui};

use crate::commands::{Command, Menu};
use crate::dialogs::Dialog;
use crate::files;
use crate::state::State;

pub(crate) fn show(ui: &mut Ui, state: &State, commands: &[Command]) {
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        for (menu, title) in Menu::ALL {
            ui.menu_button(title, |ui| {
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.spacing_mut().button_padding.x = 7.0;
                for (index, command) in commands
                    .iter()
                    .filter(|command| command.menu == menu)
                    .enumerate()
                {
                    item(ui, state, command);
                    if (menu, index) == (Menu::File, 0) {
                        recent(ui, state);
                    }
                }
            });
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let shortcut = ui.ctx().format_shortcut(&egui::KeyboardShortcut::new(
                egui::Modifiers::COMMAND,
                egui::Key::K,
            ));
            if ui
                .add(Button::new("Find a command").shortcut_text(shortcut))
                .clicked()
            {
                state.post(|state| state.dialog = Some(Dialog::palette()));
            }
        });
    });
}

fn item(ui: &mut Ui, state: &State, command: &Command) {
    if command.starts_group {
        ui.separator();
    }
    if ui
        .add_enabled(
            (command.is_enabled)(state),
            button(ui, command, (command.is_on)(state)),
        )
        .accessible_name(&command.label)
        .clicked()
    {
        command.send(state);
    }
}

/// A command with its shortcut, as the menus and the palette show it.
pub(crate) fn button<'a>(ui: &Ui, command: &'a Command, is_lit: bool) -> Button<'a> {
    let shortcut = command
        .shortcut
        .map(|shortcut| ui.ctx().format_shortcut(&shortcut))
        .unwrap_or_default();
    Button::selectable(is_lit, &*command.label)
        .shortcut_text(shortcut)
        .min_size(egui::vec2(230.0, 0.0))
}

fn recent(ui: &mut Ui, state: &State) {
    ui.add_enabled_ui(!state.settings.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in &state.settings.recent {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                if ui
                    .add(Button::new(name).wrap_mode(egui::TextWrapMode::Extend))
                    .on_hover_text(path.to_string_lossy())
                    .clicked()
                {
                    let path = path.clone();
                    state.post(|state| files::open_paths(state, vec![path]));
                }
            }
        });
    });
}
