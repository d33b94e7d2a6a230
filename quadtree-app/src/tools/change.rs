//! What changed between two maps: a layer of the changed pixels, a swipe, and the
//! [tables](super::matrix).

use egui::Ui;
use quadtree_analysis::{Combination, Monitor, Recipe, Result};
use quadtree_io::draw::Subject;

use super::align::offer_same_merges;
use super::input::Input;
use super::matrix::{Date, Matrix};
use super::plan::{Outcome, Plan, command_to_save};
use super::second::{Both, Second};
use super::tool::Tool;
use crate::model::{Layer, Stamp, State, Swipe};
use crate::shell::CommandLine;
use crate::widgets;

#[derive(Default)]
pub(super) struct ChangeTool {
    second: Second,
    is_swapped: bool,
}

impl ChangeTool {
    fn is_later(&self, input: Input<'_>) -> bool {
        let maps = self.second.other(input).into_iter().chain([input]);
        let maps = input
            .state
            .in_date_order(maps.map(|map| map.layer).collect());
        (maps[maps.len() - 1].id == input.layer.id) != self.is_swapped
    }
}

impl Tool for ChangeTool {
    fn name(&self) -> &'static str {
        "What changed"
    }

    fn about(&self) -> &'static str {
        "Compares an earlier map with a later one, and counts the pixels that went from each \
         class to each other."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        self.second.form(ui, input);
        let Some(other) = self.second.other(input) else {
            return;
        };
        let [earlier, later] = if self.is_later(input) {
            [other, input]
        } else {
            [input, other]
        };
        widgets::fact(ui, "Earlier", &earlier.layer.name);
        widgets::fact(ui, "Later", &later.layer.name);
        if ui.small_button("Swap them").clicked() {
            self.is_swapped = !self.is_swapped;
        }
        offer_same_merges(ui, input.state, &[earlier.layer, later.layer]);
        match [earlier, later].map(|date| date.raster.hidden()) {
            [a, b] if a == b => {}
            [[], _] | [_, []] => {
                widgets::warning(ui, "The classes that one date hides are hidden in both.")
            }
            _ => widgets::warning(
                ui,
                "The dates hide different classes, which will count as changed.",
            ),
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let is_later = self.is_later(input);
        let placed = self.second.place(input, is_later, Combination::Changes)?;
        let earlier = Date::of(placed.a);
        let later = Date::of(placed.b);
        let plan = Plan::new(command(&placed.both), move |monitor| {
            compare(&placed.both, earlier, later, monitor)
        });
        Ok(plan.warning_of(placed.warnings))
    }
}

/// The command that makes the table.
fn command(both: &Both) -> Option<CommandLine> {
    CommandLine::making(&both.combined(Combination::Changes))
}

/// The plan that gives the tables of the comparison that has left some marks.
pub(super) fn restore(state: &State, marks: Stamp) -> Option<Plan> {
    let (recipes, offset) = state.layer(marks)?.raster()?.compared()?;
    let is_of = |map: &Input<'_>, recipe: &Recipe| {
        map.raster.source().is_some_and(|own| {
            Some(own.path.as_path()) == recipe.path()
                && own.options.band == recipe.read_options().and_then(|own| own.band)
        })
    };
    let swipe = state.swipe.filter(|own| own.marks == marks);
    let sides = [swipe.map(|own| own.left), swipe.map(|own| own.right)];
    let [earlier, later] = [0, 1].map(|side| {
        let mut maps = Input::all(state);
        maps.find(|map| sides[side].map_or(is_of(map, &recipes[side]), |id| id == map.layer.id))
            .map(Date::of)
    });
    let both = Both::new(recipes.map(Into::into), offset);
    Some(Plan::new(None, move |monitor| {
        let comparison = both.open(monitor)?.crosstab()?;
        let [a, b] = both.maps();
        let earlier = earlier.map_or_else(|| Date::of_closed(a, monitor), Ok)?;
        let later = later.map_or_else(|| Date::of_closed(b, monitor), Ok)?;
        let (left, right) = (earlier.layer, later.layer);
        let swipe = Swipe {
            left,
            right,
            marks,
            is_tinted: !comparison.is_of_masks(),
            at: 0.5,
        };
        let command = command(&both);
        Ok(Outcome::new(|_| {}).with_report(Matrix::new(
            comparison,
            both,
            [earlier, later],
            swipe,
            command,
        )))
    }))
}

fn compare(both: &Both, earlier: Date, later: Date, monitor: &Monitor) -> Result<Outcome> {
    let comparison = both.open(monitor)?.crosstab()?;
    let are_masks = comparison.is_of_masks();
    let marks = both.combined(if are_masks {
        Combination::LostAndGained
    } else {
        Combination::Changes
    });
    let map = marks.open(monitor)?.load_to_show()?;
    let mut layer = Layer::result("What changed", marks.clone(), map);
    let swipe = Swipe {
        left: earlier.layer,
        right: later.layer,
        marks: layer.id,
        is_tinted: !are_masks,
        at: 0.5,
    };
    layer.opacity = swipe.marks_opacity();
    let matrix = Matrix::new(
        comparison,
        both.clone(),
        [earlier, later],
        swipe,
        command(both),
    );
    let outcome = Outcome::new(move |state| {
        state.add(layer);
        state.swipe = Some(swipe);
        state.subject = Subject::Classes;
        state.last_command = command_to_save(&marks).map(|command| command.to_string());
    });
    Ok(outcome.with_report(matrix).closing_form())
}
