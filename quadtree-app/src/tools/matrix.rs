//! The tables of what changed: from each class to each other, and what each has lost and gained.

use std::sync::Arc;

use egui::Ui;
use quadtree_core::Class;
use quadtree_io::tables::write_crosstab;
use quadtree_io::{Metadata, text};
use quadtree_ops::{Balance, Crosstab};

use super::Report;
use crate::canvas::Swipe;
use crate::files::Export;
use crate::shell::CommandLine;
use crate::state::State;
use crate::widgets;
use crate::widgets::table::{Cell, Column, Table};

pub(super) struct Matrix {
    table: Crosstab<Class>,
    /// The cells in the order that they are listed.
    order: Vec<usize>,
    balances: Vec<Balance<Class>>,
    /// Of the earlier map and the later.
    names: [String; 2],
    metadata: [Metadata; 2],
    swipe: Swipe,
    command: Option<CommandLine>,
}

impl Matrix {
    pub(super) fn new(
        table: Crosstab<Class>,
        balances: Vec<Balance<Class>>,
        names: [String; 2],
        metadata: [Metadata; 2],
        swipe: Swipe,
        command: Option<CommandLine>,
    ) -> Arc<Self> {
        // Changes first, and the largest of them at the top.
        let (mut order, cells): (Vec<usize>, _) = ((0..table.cells.len()).collect(), &table.cells);
        order.sort_by_key(|&index| {
            (
                cells[index].a == cells[index].b,
                std::cmp::Reverse(cells[index].area),
            )
        });
        Arc::new(Self {
            table,
            order,
            balances,
            names,
            metadata,
            swipe,
            command,
        })
    }

    /// Square metres in the unit that suits the largest change, or else pixels.
    fn amount(&self, amount: f64) -> String {
        match self
            .order
            .first()
            .and_then(|&index| self.table.cells[index].ground_area)
        {
            Some(largest) => text::area_like(amount, largest),
            None => format!("{} px", text::rounded(amount)),
        }
    }

    fn class(&self, date: usize, class: Class) -> Cell {
        Cell {
            text: self.metadata[date].label(class),
            swatch: self.metadata[date].palette.colour(class),
        }
    }

    fn pairs(&self, ui: &mut Ui) {
        let [from, to] = [
            format!("From {}", self.names[0]),
            format!("To {}", self.names[1]),
        ];
        let columns = [
            Column::text(&from, 2.0),
            Column::text(&to, 2.0),
            Column::number("Area", 1.0),
            Column::number("Share", 0.8),
            Column::number("Pixels", 1.0),
        ];
        // Without the ground, the area is in pixels already.
        let has_ground = self
            .table
            .cells
            .iter()
            .any(|cell| cell.ground_area.is_some());
        let columns = &columns[..4 + usize::from(has_ground)];
        let all = (self.table.changed() + self.table.matching()) as f64;
        Table {
            name: "change",
            columns,
            rows: self.order.len(),
            ..Table::default()
        }
        .show(ui, |row| {
            let cell = self.table.cells[self.order[row]];
            vec![
                self.class(0, cell.a),
                if cell.a == cell.b {
                    String::from("unchanged").into()
                } else {
                    self.class(1, cell.b)
                },
                self.amount(cell.ground_area.unwrap_or(cell.area as f64))
                    .into(),
                format!("{:.2}%", 100.0 * cell.area as f64 / all).into(),
                text::count(cell.area).into(),
            ]
        });
    }

    fn classes(&self, ui: &mut Ui) {
        let numbers =
            ["Earlier", "Lost", "Gained", "Net", "Change"].map(|title| Column::number(title, 1.0));
        let columns = [&[Column::text("Class", 1.5)], &numbers[..]].concat();
        Table {
            name: "balances",
            columns: &columns,
            rows: self.balances.len(),
            ..Table::default()
        }
        .show(ui, |row| {
            let Balance {
                class,
                before,
                lost,
                gained,
                ..
            } = self.balances[row];
            let change = if before > 0.0 {
                format!("{:+.1}%", 100.0 * (gained - lost) / before)
            } else {
                "new".into()
            };
            let amounts = [before, lost, gained, gained - lost].map(|amount| self.amount(amount));
            let date = usize::from(before == 0.0);
            [self.class(date, class)]
                .into_iter()
                .chain(amounts.into_iter().chain([change]).map(Cell::from))
                .collect()
        });
    }
}

impl Report for Arc<Matrix> {
    fn title(&self) -> &'static str {
        "Change"
    }

    fn show(&self, ui: &mut Ui, state: &State) {
        let id = ui.scope_id().with("by class");
        let mut by_class = ui.data(|data| data.get_temp(id)).unwrap_or(false);
        ui.horizontal(|ui| {
            export(ui, state, self);
            widgets::choose(
                ui,
                &mut by_class,
                [(false, "From and to"), (true, "Lost and gained")],
            );
            swipe(ui, state, self.swipe);
            let changed = format!(
                "{} changed",
                text::counted(self.table.changed(), "pixel", "pixels")
            );
            let changed = egui::Label::new(egui::RichText::new(changed).weak()).truncate();
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                ui.add(changed)
            });
        });
        ui.data_mut(|data| data.insert_temp(id, by_class));
        if by_class {
            self.classes(ui)
        } else {
            self.pairs(ui)
        }
    }
}

fn export(ui: &mut Ui, state: &State, matrix: &Arc<Matrix>) {
    if widgets::primary(ui, "Export CSV…").clicked() {
        let (matrix, command) = (matrix.clone(), matrix.command.clone());
        let export = Export::new("change", &["csv"], command, move |path, _| {
            write_crosstab(
                path,
                &matrix.table,
                &matrix.metadata[0],
                &matrix.metadata[1],
            )
        });
        state.post(|state| export.start(state));
    }
}

fn swipe(ui: &mut Ui, state: &State, swipe: Swipe) {
    let Swipe {
        left, right, marks, ..
    } = swipe;
    let Some(changed) = state
        .layer(marks)
        .filter(|_| state.layer(left).and(state.layer(right)).is_some())
    else {
        return;
    };
    if let Some(is_swiping) = widgets::toggle(ui, state.swipe.is_some(), "Swipe") {
        state.post(move |state| {
            state.activate(marks);
            state.swipe = is_swiping.then_some(swipe);
            for layer in state
                .layers
                .iter_mut()
                .filter(|layer| swipe.involves(layer.id))
            {
                layer.visible = is_swiping || layer.id == marks;
                layer.opacity = if is_swiping && layer.id == marks {
                    swipe.marks_opacity()
                } else {
                    1.0
                };
            }
        });
    }
    if let Some(is_on) = state
        .swipe
        .and_then(|_| widgets::toggle(ui, changed.visible, "Marks"))
    {
        state.post(move |state| {
            state
                .layer_mut(marks)
                .into_iter()
                .for_each(|layer| layer.visible = is_on)
        });
    }
}
