//! The tables of what changed: from each class to each other, and what each has lost and gained.

use std::cmp::Reverse;
use std::sync::Arc;

use egui::{RichText, Ui};
use quadtree_analysis::{Balance, Comparison, Map, Monitor, Pair, Pipeline, Result, Transition};
use quadtree_core::Class;
use quadtree_io::{Metadata, Palette, text};

use super::input::Input;
use super::plan::Report;
use super::second::Both;
use crate::jobs::message;
use crate::model::origin::file_name;
use crate::model::{Export, RasterLayer, Stamp, State, Swipe, Units};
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

    /// That of a map whose layer is no longer open.
    pub(super) fn of_closed(map: &Pipeline, monitor: &Monitor) -> Result<Self> {
        let metadata = map.open(monitor)?.metadata().clone();
        let name = map.recipe().path().map(file_name).unwrap_or_default();
        Ok(Self {
            layer: Stamp::new(),
            name,
            palette: metadata.palette.clone(),
            metadata,
        })
    }

    fn class(&self, class: Class) -> Cell {
        Cell {
            text: self.metadata.label(class),
            swatch: self.palette.colour(class),
        }
    }
}

pub(super) struct Matrix {
    comparison: Comparison,
    both: Both,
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
        comparison: Comparison,
        both: Both,
        [earlier, later]: [Date; 2],
        swipe: Swipe,
        command: Option<CommandLine>,
    ) -> Self {
        let table = &comparison.matrix;
        // Changes first, and the largest of them at the top.
        let mut order = Vec::from_iter(0..table.cells.len());
        order.sort_by_key(|&index| {
            let cell = &table.cells[index];
            (cell.a == cell.b, Reverse(cell.area))
        });
        Self {
            balances: comparison.balances(),
            comparison,
            both,
            order,
            earlier,
            later,
            swipe,
            command,
        }
    }

    /// Square metres in the unit that suits the largest change, or else pixels.
    fn amount(&self, units: Units, amount: f64) -> Cell {
        let first = self.order.first();
        match first.and_then(|&index| self.comparison.matrix.cells[index].ground_area) {
            Some(largest) if units == Units::Automatic => text::area_like(amount, largest).into(),
            Some(largest) => units.area(largest).show(amount).into(),
            None => format!("{} px", text::rounded(amount)).into(),
        }
    }

    /// Returns the row that was clicked.
    fn pairs(&self, ui: &mut Ui, units: Units, selected: Option<usize>) -> Option<usize> {
        let cells = &self.comparison.matrix.cells;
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
        let mut table = Table::new("change", &columns, self.order.len());
        table.selected = selected;
        let clicked = table.show(ui, |row| {
            let cell = cells[self.order[row]];
            let became = if cell.a == cell.b {
                String::from("unchanged").into()
            } else {
                self.later.class(cell.b)
            };
            vec![
                self.earlier.class(cell.a),
                became,
                self.amount(units, amount(&cell)),
                format!("{:.2}%", 100.0 * amount(&cell) / all).into(),
                text::count(cell.area).into(),
            ]
        });
        clicked.row
    }

    fn classes(&self, ui: &mut Ui, units: Units, selected: Option<usize>) -> Option<usize> {
        let numbers = ["Earlier", "Lost", "Gained", "Net", "Change"];
        let columns = Column::text("Class", 1.5).and_numbers(&numbers);
        let mut table = Table::new("balances", &columns, self.balances.len());
        table.selected = selected;
        let clicked = table.show(ui, |row| {
            let balance = &self.balances[row];
            let net = balance.gained - balance.lost;
            let is_new = balance.before == 0.0;
            let date = if is_new { &self.later } else { &self.earlier };
            let change = if is_new {
                "new".into()
            } else {
                let share = net / balance.before;
                format!(
                    "{}{}",
                    if share >= 0.0005 { "+" } else { "" },
                    text::percent(share, 1)
                )
            };
            vec![
                date.class(balance.class),
                self.amount(units, balance.before),
                self.amount(units, balance.lost),
                self.amount(units, balance.gained),
                self.amount(units, net),
                change.into(),
            ]
        });
        clicked.row
    }

    fn export(&self, by_class: bool) -> Export {
        let (name, table) = if by_class {
            ("lost-and-gained", self.comparison.balance_table())
        } else {
            ("change", self.comparison.table())
        };
        let command = self
            .command
            .clone()
            .map(|own| own.flag("--by-class", by_class));
        Export::new(
            name,
            &["csv"],
            command,
            move |path, _| Ok(table.save(path)?),
        )
    }

    /// Shows only the pixels of one row in place of all the marks, or with no row all again.
    fn spotlight(&self, state: &State, by_class: bool, row: Option<usize>) {
        let marks = self.swipe.marks;
        let Some(row) = row else {
            return state.post_to(marks, |own: &mut RasterLayer| own.spotlight = None);
        };
        let pick: Box<dyn FnOnce(Pair) -> Result<Map> + Send> = if by_class {
            let class = self.balances[row].class;
            Box::new(move |pair| pair.lost_and_gained_of(class))
        } else {
            let Transition { a, b, .. } = self.comparison.matrix.cells[self.order[row]];
            Box::new(move |pair| Ok(pair.transition(a, b)))
        };
        let both = self.both.clone();
        state.run("Finding the change", move |progress| {
            let map = pick(both.open(&progress.clone().into())?)?.load()?;
            Ok(message(move |state: &mut State| {
                state.post_to(marks, |own: &mut RasterLayer| {
                    own.spotlight = Some(Arc::new((Stamp::new(), map)))
                });
            }))
        });
    }
}

impl Report for Matrix {
    fn title(&self) -> &'static str {
        "Change"
    }

    fn show(&self, ui: &mut Ui, state: &State) {
        let id = ui.scope_id().with(self.swipe.marks);
        let before: (bool, Option<usize>) = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        let (mut by_class, mut selected) = before;
        ui.horizontal(|ui| {
            if widgets::primary(ui, "Export CSV…").clicked() {
                let export = self.export(by_class);
                state.post(|state| state.export(export));
            }
            let pages = [(false, "From and to"), (true, "Lost and gained")];
            widgets::choose(ui, &mut by_class, pages);
            swipe_controls(ui, state, self.swipe);
            let pixels = text::counted(self.comparison.changed(), "pixel", "pixels");
            let changed = RichText::new(format!("{pixels} changed")).weak();
            widgets::flush_right(ui, |ui| widgets::truncated(ui, changed));
        });
        let list = if by_class {
            Matrix::classes
        } else {
            Matrix::pairs
        };
        let clicked = list(self, ui, state.settings.units, selected);
        if clicked.is_some() || by_class != before.0 {
            selected = clicked.filter(|&row| Some(row) != selected);
        }
        if selected != before.1 {
            self.spotlight(state, by_class, selected);
        }
        ui.data_mut(|data| data.insert_temp(id, (by_class, selected)));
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
