//! What changed between two maps: the table, a layer of the changed pixels, and a swipe.

use std::sync::Arc;

use egui::Ui;
use quadtree_core::{Class, Progress, Result};
use quadtree_io::draw::Subject;
use quadtree_io::tables::write_crosstab;
use quadtree_io::{Metadata, text};
use quadtree_ops::{Crosstab, changes, crosstab};

use super::second::{Placed, Second};
use super::{Input, Plan, Report, Tool, collect};
use crate::canvas::Swipe;
use crate::files::Export;
use crate::jobs::message;
use crate::layers::Layer;
use crate::layers::raster::RasterLayer;
use crate::shell::CommandLine;
use crate::state::{Level, State};
use crate::widgets;
use crate::widgets::table::{Cell, Column, Table};

#[derive(Default)]
pub(super) struct ChangeTool {
    second: Second,
}

impl Tool for ChangeTool {
    fn name(&self) -> &'static str {
        "What changed"
    }

    fn about(&self) -> &'static str {
        "Compares an earlier map with a later one, and counts the pixels that went from each class to each other."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        self.second.form(ui, input, "Later map", true);
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let Placed { other, offset, command } = self.second.place(input, "crosstab")?;
        let (before, after, left, right, repeat) =
            (input.raster.map(), other.raster.map(), input.layer.id, other.layer.id, command.clone());
        let work = move |progress: &Progress| {
            let ground = before.metadata.shared_ground(before.tree.extent(), after.tree.extent(), offset);
            let table = crosstab(progress.watch(&before.tree), &after.tree, offset, ground.as_ref())?;
            let metadata = before.metadata.clone().with_classes_of(&after.metadata);
            let layer = Layer::new(
                "What changed",
                RasterLayer::new(collect(changes(&before.tree, &after.tree, offset), metadata, progress)?),
            );
            // Changes first, and the largest of them at the top.
            let mut order: Vec<usize> = (0..table.cells.len()).collect();
            order.sort_by_key(|&index| {
                (table.cells[index].a == table.cells[index].b, std::cmp::Reverse(table.cells[index].area))
            });
            let swipe = Swipe { left, right, marks: layer.id, at: 0.5 };
            let matrix =
                Matrix { table, order, before: before.metadata, after: after.metadata, swipe, command: repeat };
            Ok(message(move |state| {
                state.add(Layer { opacity: 0.6, ..layer });
                (state.swipe, state.subject, state.tool) = (Some(swipe), Subject::Classes, None);
                state.show_report(Arc::new(matrix));
            }))
        };
        Ok(Plan { command, work: Box::new(work) })
    }
}

/// Compares the last two maps that were opened, the earlier first.
pub(crate) fn compare_last_two(state: &mut State) {
    let maps = state.layers.iter().rev().filter_map(|layer| Some(Input { state, layer, raster: layer.content()? }));
    match maps.take(2).last().map(|earlier| ChangeTool::default().plan(earlier)) {
        Some(Ok(plan)) => plan.start(state, "What changed"),
        Some(Err(reason)) => state.notify(Level::Error, reason.to_string()),
        None => state.notify(Level::Error, "this view needs two maps"),
    }
}

struct Matrix {
    table: Crosstab<Class>,
    order: Vec<usize>,
    before: Metadata,
    after: Metadata,
    swipe: Swipe,
    command: Option<CommandLine>,
}

impl Report for Arc<Matrix> {
    fn title(&self) -> &'static str {
        "Change"
    }

    fn show(&self, ui: &mut Ui, state: &State) {
        let (changed, all) = (self.table.changed(), self.table.changed() + self.table.matching());
        ui.horizontal(|ui| {
            controls(ui, state, self);
            ui.add(
                egui::Label::new(format!(
                    "{} changed, {:.1}%",
                    text::counted(changed, "pixel", "pixels"),
                    100.0 * changed as f64 / all.max(1) as f64
                ))
                .truncate(),
            );
        });
        let has_ground = self.table.cells.iter().any(|cell| cell.ground_area.is_some());
        let columns = [
            Column::text("From", 1.5),
            Column::text("To", 1.5),
            Column::number("Pixels", 1.0),
            Column::number("Share", 1.0),
            Column::number("Area", 1.0),
        ];
        let cells = |row: usize| {
            let cell = self.table.cells[self.order[row]];
            let class = |metadata: &Metadata, class| Cell {
                text: metadata.label(class),
                swatch: metadata.palette.colour(class),
            };
            let to = if cell.a == cell.b { String::from("unchanged").into() } else { class(&self.after, cell.b) };
            let amounts = [text::count(cell.area), format!("{:.2}%", 100.0 * cell.area as f64 / all as f64)];
            [class(&self.before, cell.a), to]
                .into_iter()
                .chain(amounts.into_iter().chain(cell.ground_area.map(text::area)).map(Cell::from))
                .collect()
        };
        Table {
            name: "change",
            columns: &columns[..4 + usize::from(has_ground)],
            rows: self.order.len(),
            ..Table::default()
        }
        .show(ui, cells);
    }
}

fn controls(ui: &mut Ui, state: &State, matrix: &Arc<Matrix>) {
    let swipe @ Swipe { left, right, marks, .. } = matrix.swipe;
    if widgets::primary(ui, "Export CSV…").clicked() {
        let (matrix, command) = (matrix.clone(), matrix.command.clone());
        let export = Export::new("change", &["csv"], command, move |path, _| {
            write_crosstab(path, &matrix.table, &matrix.before, &matrix.after)
        });
        state.post(|state| export.start(state));
    }
    let Some(changed) = state.layer(marks).filter(|_| state.layer(left).and(state.layer(right)).is_some()) else {
        return;
    };
    if let Some(is_swiping) = widgets::choice(ui, state.swipe.is_some(), [(true, "Swipe"), (false, "Changes alone")]) {
        state.post(move |state| {
            state.activate(marks);
            state.swipe = is_swiping.then_some(swipe);
            for layer in state.layers.iter_mut().filter(|layer| swipe.involves(layer.id)) {
                (layer.visible, layer.opacity) =
                    (is_swiping || layer.id == marks, if is_swiping && layer.id == marks { 0.6 } else { 1.0 });
            }
        });
    }
    if let Some(is_on) = state.swipe.and_then(|_| widgets::toggle(ui, changed.visible, "Mark changes")) {
        state.post(move |state| state.layer_mut(marks).into_iter().for_each(|layer| layer.visible = is_on));
    }
}
