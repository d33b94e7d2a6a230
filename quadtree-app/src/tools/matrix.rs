//! The tables of what changed: from each class to each other, and what each has lost and gained.

use std::cmp::Reverse;
use std::sync::Arc;

use egui::{RichText, Ui};
use quadtree_analysis::{Balance, Crosstab, Transition};
use quadtree_core::Class;
use quadtree_io::tables::write_crosstab;
use quadtree_io::{Metadata, Palette, text};

use super::input::Input;
use super::plan::Report;
use crate::model::{Export, Stamp, State, Swipe};
use crate::shell::CommandLine;
use crate::widgets;
use crate::widgets::table::{Cell, Column, Table};

/// What the tables keep of one of the two maps, which may be closed before they are.
pub(super) struct Date {
    pub(super) layer: Stamp,
    name: String,
    metadata: Metadata,
    palette: Palette,
}

impl Date {
    pub(super) fn of(map: Input<'_>) -> Self {
        Self {
            layer: map.layer.id,
            name: map.layer.name.clone(),
            metadata: map.raster.metadata().clone(),
            palette: map.raster.palette().clone(),
        }
    }

    fn class(&self, class: Class) -> Cell {
        Cell {
            text: self.metadata.label(class),
            swatch: self.palette.colour(class),
        }
    }
}

pub(super) struct Matrix {
    table: Crosstab<Class>,
    /// The cells in the order that they are listed.
    order: Vec<usize>,
    balances: Vec<Balance<Class>>,
    earlier: Date,
    later: Date,
    swipe: Swipe,
    command: Option<CommandLine>,
}

impl Matrix {
    pub(super) fn new(
        table: Crosstab<Class>,
        earlier: Date,
        later: Date,
        swipe: Swipe,
        command: Option<CommandLine>,
    ) -> Self {
        // Changes first, and the largest of them at the top.
        let mut order = Vec::from_iter(0..table.cells.len());
        order.sort_by_key(|&index| {
            let cell = &table.cells[index];
            (cell.a == cell.b, Reverse(cell.area))
        });
        Self {
            balances: table.balances(),
            table,
            order,
            earlier,
            later,
            swipe,
            command,
        }
    }

    /// Square metres in the unit that suits the largest change, or else pixels.
    fn amount(&self, amount: f64) -> Cell {
        let first = self.order.first();
        match first.and_then(|&index| self.table.cells[index].ground_area) {
            Some(largest) => text::area_like(amount, largest).into(),
            None => format!("{} px", text::rounded(amount)).into(),
        }
    }

    fn pairs(&self, ui: &mut Ui) {
        let cells = &self.table.cells;
        let from = format!("From {}", self.earlier.name);
        let to = format!("To {}", self.later.name);
        let mut columns = vec![
            Column::text(&from, 2.0),
            Column::text(&to, 2.0),
            Column::number("Area", 1.0),
            Column::number("Share", 0.8),
        ];
        // Without the ground, the area is in pixels already.
        if cells.iter().any(|cell| cell.ground_area.is_some()) {
            columns.push(Column::number("Pixels", 1.0));
        }
        let amount = |cell: &Transition<Class>| cell.ground_area.unwrap_or(cell.area as f64);
        let all: f64 = cells.iter().map(amount).sum();
        Table::new("change", &columns, self.order.len()).show(ui, |row| {
            let cell = cells[self.order[row]];
            let became = if cell.a == cell.b {
                String::from("unchanged").into()
            } else {
                self.later.class(cell.b)
            };
            vec![
                self.earlier.class(cell.a),
                became,
                self.amount(amount(&cell)),
                format!("{:.2}%", 100.0 * amount(&cell) / all).into(),
                text::count(cell.area).into(),
            ]
        });
    }

    fn classes(&self, ui: &mut Ui) {
        let numbers = ["Earlier", "Lost", "Gained", "Net", "Change"];
        let columns = Column::text("Class", 1.5).and_numbers(&numbers);
        Table::new("balances", &columns, self.balances.len()).show(ui, |row| {
            let balance = &self.balances[row];
            let net = balance.gained - balance.lost;
            let is_new = balance.before == 0.0;
            let date = if is_new { &self.later } else { &self.earlier };
            let change = if is_new {
                "new".into()
            } else {
                format!("{:+.1}%", 100.0 * net / balance.before)
            };
            vec![
                date.class(balance.class),
                self.amount(balance.before),
                self.amount(balance.lost),
                self.amount(balance.gained),
                self.amount(net),
                change.into(),
            ]
        });
    }

    fn export(self: Arc<Self>) -> Export {
        Export::new("change", &["csv"], self.command.clone(), move |path, _| {
            let earlier = &self.earlier.metadata;
            let later = &self.later.metadata;
            Ok(write_crosstab(path, &self.table, earlier, later)?)
        })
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
            if widgets::primary(ui, "Export CSV…").clicked() {
                let export = self.clone().export();
                state.post(|state| state.export(export));
            }
            let pages = [(false, "From and to"), (true, "Lost and gained")];
            widgets::choose(ui, &mut by_class, pages);
            swipe_controls(ui, state, self.swipe);
            let pixels = text::counted(self.table.changed(), "pixel", "pixels");
            let changed = RichText::new(format!("{pixels} changed")).weak();
            widgets::flush_right(ui, |ui| widgets::truncated(ui, changed));
        });
        ui.data_mut(|data| data.insert_temp(id, by_class));
        if by_class {
            self.classes(ui);
        } else {
            self.pairs(ui);
        }
    }
}

/// They are offered while all three layers are open.
fn swipe_controls(ui: &mut Ui, state: &State, swipe: Swipe) {
    let Some(marks) = state.layer(swipe.marks) else {
        return;
    };
    if state.layer(swipe.left).is_none() || state.layer(swipe.right).is_none() {
        return;
    }
    if let Some(is_on) = widgets::toggle(ui, state.swipe.is_some(), "Swipe") {
        state.post(move |state| set_swiping(state, swipe, is_on));
    }
    if state.swipe.is_some()
        && let Some(is_on) = widgets::toggle(ui, marks.visible, "Marks")
    {
        state.post_to_layer(marks.id, move |layer| layer.visible = is_on);
    }
}

/// Shows the swipe, or else the changed pixels alone.
fn set_swiping(state: &mut State, swipe: Swipe, is_on: bool) {
    state.activate(swipe.marks);
    state.swipe = is_on.then_some(swipe);
    for layer in &mut state.layers {
        if layer.id == swipe.marks {
            layer.visible = true;
            layer.opacity = if is_on { swipe.marks_opacity() } else { 1.0 };
        } else if swipe.involves(layer.id) {
            layer.visible = is_on;
            layer.opacity = 1.0;
        }
    }
}
