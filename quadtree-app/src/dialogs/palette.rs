//! Every command, found by typing part of its name.

use egui::{Key, Modifiers, ScrollArea, TextEdit, Ui};

use super::Outcome;
use crate::commands::Command;
use crate::panels::menu;
use crate::state::State;

#[derive(Default)]
pub(crate) struct Palette {
    query: String,
    chosen: usize,
}

impl Palette {
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, commands: &[Command]) -> Outcome {
        ui.set_width(420.0);
        let [up, down, enter] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key)));
        let field = ui
            .add(
                TextEdit::singleline(&mut self.query)
                    .hint_text("Type a command")
                    .desired_width(f32::INFINITY)
                    .margin(6),
            )
            .accessible_name("Command");
        field.request_focus();
        let query = self.query.to_lowercase();
        let matches = |command: &&Command| {
            query
                .split_whitespace()
                .all(|word| command.label.to_lowercase().contains(word))
        };
        let found: Vec<_> = commands
            .iter()
            .filter(|command| (command.is_enabled)(state))
            .filter(matches)
            .collect();
        let moved = (self.chosen + usize::from(down)).saturating_sub(usize::from(up));
        self.chosen = if field.changed() {
            0
        } else {
            moved.min(found.len().saturating_sub(1))
        };

        let mut picked = found.get(self.chosen).copied().filter(|_| enter);
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical()
            .min_scrolled_height(320.0)
            .max_height(320.0)
            .auto_shrink(false)
            .show(ui, |ui| {
                for (index, &command) in found.iter().enumerate() {
                    let button = menu::button(ui, command, index == self.chosen)
                        .min_size(egui::vec2(ui.available_width(), 24.0));
                    let response = ui.add(button).accessible_name(&command.label);
                    if index == self.chosen && (up || down) {
                        response.scroll_to_me(None);
                    }
                    picked = picked.or(response.clicked().then_some(command));
                }
                if found.is_empty() {
                    ui.weak("No command that can run now has those words.");
                }
            });
        picked.into_iter().for_each(|command| command.send(state));
        if picked.is_some() {
            Outcome::Closed
        } else {
            Outcome::Open
        }
    }
}
