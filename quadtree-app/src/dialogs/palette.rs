//! Every command, found by typing part of its name.

use egui::{Key, Modifiers, ScrollArea, TextEdit, Ui, vec2};

use super::outcome::Outcome;
use crate::commands::Command;
use crate::model::State;

const LIST_HEIGHT: f32 = 320.0;

#[derive(Default)]
pub(super) struct Palette {
    query: String,
    /// The place in the list of the command that Enter runs.
    chosen: usize,
}

impl Palette {
    pub(super) fn show(&mut self, ui: &mut Ui, state: &State, commands: &[Command]) -> Outcome {
        ui.set_width(420.0);
        // These are taken before the text field sees them.
        let take = |key| ui.input_mut(|input| input.consume_key(Modifiers::NONE, key));
        let up = take(Key::ArrowUp);
        let down = take(Key::ArrowDown);
        let enter = take(Key::Enter);
        let field = TextEdit::singleline(&mut self.query)
            .hint_text("Type a command")
            .desired_width(f32::INFINITY)
            .margin(6);
        let field = ui.add(field).accessible_name("Command");
        field.request_focus();

        let found = self.find(state, commands);
        if field.changed() {
            self.chosen = 0;
        } else {
            let moved = (self.chosen + usize::from(down)).saturating_sub(usize::from(up));
            self.chosen = moved.min(found.len().saturating_sub(1));
        }
        let clicked = self.list(ui, &found, up || down);
        let picked = if enter {
            found.get(self.chosen).copied()
        } else {
            clicked
        };
        if let Some(command) = picked {
            command.send(state);
        }
        Outcome::closed_if(picked.is_some())
    }

    /// The commands that can run now, and have every word of the query.
    fn find<'a>(&self, state: &State, commands: &'a [Command]) -> Vec<&'a Command> {
        let query = self.query.to_lowercase();
        let matches = |command: &&Command| {
            let label = command.label.to_lowercase();
            command.is_enabled(state) && query.split_whitespace().all(|word| label.contains(word))
        };
        commands.iter().filter(matches).collect()
    }

    /// Returns the command that was clicked.
    fn list<'a>(&self, ui: &mut Ui, found: &[&'a Command], has_moved: bool) -> Option<&'a Command> {
        let mut clicked = None;
        ui.spacing_mut().item_spacing.y = 1.0;
        let area = ScrollArea::vertical()
            .min_scrolled_height(LIST_HEIGHT)
            .max_height(LIST_HEIGHT)
            .auto_shrink(false);
        area.show(ui, |ui| {
            for (index, &command) in found.iter().enumerate() {
                let is_chosen = index == self.chosen;
                let size = vec2(ui.available_width(), 24.0);
                let button = command.button(ui, is_chosen).min_size(size);
                let response = ui.add(button).accessible_name(&command.label);
                if is_chosen && has_moved {
                    response.scroll_to_me(None);
                }
                if response.clicked() {
                    clicked = Some(command);
                }
            }
            if found.is_empty() {
                ui.weak("No command that can run now has those words.");
            }
        });
        clicked
    }
}
