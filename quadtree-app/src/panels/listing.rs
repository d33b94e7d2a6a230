//! A [listing](Listed) as a table, with the controls that all have.

use std::sync::Arc;

use egui::{ScrollArea, Ui};
use quadtree_analysis::{Cell as Value, Level, Metric};

use crate::model::heading::{Heading, headings};
use crate::model::listing::{Arrangement, Listed, Tabular};
use crate::model::shading::Key;
use crate::model::{RasterLayer, State};
use crate::shell::CommandLine;
use crate::widgets::table::{Cell, Column, MEASURED_ROWS, Sort, Table};
use crate::widgets::{self, section};

pub(super) struct View<'a, T> {
    pub(super) name: &'a str,
    pub(super) listed: &'a Listed<T>,
    pub(super) arrangement: &'a Arrangement,
    /// A row of its table.
    pub(super) selected: Option<usize>,
    /// The map that names and colours its classes.
    pub(super) legend: Option<&'a RasterLayer>,
}

pub(super) struct Clicked {
    pub(super) arrangement: Option<Arrangement>,
    pub(super) row: Option<usize>,
}

impl<T: Tabular> View<'_, T> {
    pub(super) fn show(self, ui: &mut Ui, state: &State) -> Clicked {
        let rows = &self.listed.rows;
        let mut headings = headings(self.listed.of.table(), state.settings.units);
        headings.retain(|own| self.legend.is_none() || own.column.name() != "name");
        let meanings = Vec::from_iter(
            headings
                .iter()
                .map(|own| own.metric.map(meaning).unwrap_or_default()),
        );
        let columns = Vec::from_iter(headings.iter().zip(&meanings).map(|(own, about)| {
            let mut column = self.column(own);
            column.about = about;
            column
        }));
        let is_sorted =
            |own: &Heading<'_>| Some(own.column.name()) == self.arrangement.sort_by.as_deref();
        let mut table = Table::new(self.name, &columns, rows.len());
        table.sort = Some(Sort {
            column: headings.iter().position(is_sorted).unwrap_or(usize::MAX),
            is_descending: self.arrangement.is_descending,
        });
        table.selected = self
            .selected
            .and_then(|row| rows.iter().position(|&own| own == row));
        let clicked = table.show(ui, |place| {
            headings
                .iter()
                .map(|own| self.cell(own, rows[place]))
                .collect()
        });
        Clicked {
            row: clicked.row.map(|place| rows[place]),
            arrangement: clicked.sort.map(|sort| Arrangement {
                sort_by: Some(headings[sort.column].column.name().into()),
                is_descending: sort.is_descending,
                ..self.arrangement.clone()
            }),
        }
    }

    fn column<'a>(&self, heading: &'a Heading<'_>) -> Column<'a> {
        let first_rows = 0..self.listed.rows.len().min(MEASURED_ROWS);
        let letters = first_rows.map(|row| self.cell(heading, row).text.chars().count());
        let letters = letters
            .fold(heading.title.chars().count(), usize::max)
            .clamp(5, 28) as f32;
        if heading.is_text() {
            Column::text(&heading.title, 0.55 + letters / 10.0)
        } else {
            Column::number(&heading.title, 0.35 + letters / 10.0)
        }
    }

    fn cell(&self, heading: &Heading<'_>, row: usize) -> Cell {
        match (heading.column.cell(row), self.legend) {
            (Some(Value::Class(class)), Some(legend)) => Cell {
                text: legend.label(class),
                swatch: legend.colour(class),
            },
            _ => heading.text(row).into(),
        }
    }
}

fn meaning(metric: Metric) -> String {
    format!("{}.\nRange: {}.", metric.meaning(), metric.range())
}

/// A list of the columns of numbers. Returns the arrangement with the one that was clicked.
pub(super) fn colour_menu(
    ui: &mut Ui,
    state: &State,
    label: &str,
    table: &quadtree_analysis::Table,
    arrangement: &Arrangement,
) -> Option<Arrangement> {
    let mut colour_by = arrangement.colour_by.clone();
    ui.menu_button(label, |ui| {
        ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
            ui.selectable_value(&mut colour_by, None, "Nothing");
            for heading in headings(table, state.settings.units) {
                let name = heading.column.name();
                if !heading.is_text()
                    && !["id", "zone"].contains(&name)
                    && !name.starts_with("radius")
                {
                    ui.selectable_value(&mut colour_by, Some(name.into()), &heading.title);
                }
            }
        });
    });
    (colour_by != arrangement.colour_by).then(|| Arrangement {
        colour_by,
        ..arrangement.clone()
    })
}

/// Boxes to tick for the metrics of a level, the usual ones first. Returns the list if it changes.
pub(super) fn metric_menu(
    ui: &mut Ui,
    label: &str,
    level: Level,
    list: &[Metric],
) -> Option<Vec<Metric>> {
    let mut chosen = list.to_vec();
    widgets::checklist(ui, label, |ui| {
        ui.set_width(420.0);
        let usual = Vec::from_iter(Metric::usual(level));
        let others = Metric::of_level(level).filter(|metric| {
            !usual.contains(metric) && metric.need() != quadtree_analysis::Need::Proximity
        });
        ScrollArea::vertical().max_height(340.0).show(ui, |ui| {
            for metric in usual.iter().copied().chain(others) {
                ui.horizontal(|ui| {
                    match widgets::toggle(ui, chosen.contains(&metric), &metric.to_string()) {
                        Some(true) => chosen.push(metric),
                        Some(false) => chosen.retain(|own| *own != metric),
                        None => {}
                    }
                    widgets::truncated(ui, egui::RichText::new(metric.meaning()).weak());
                });
            }
        });
    });
    (chosen != list).then_some(chosen)
}

/// The items that every table's More menu has.
pub(super) fn more<T: Tabular>(
    ui: &mut Ui,
    state: &State,
    listed: &Arc<Listed<T>>,
    name: String,
    command: Option<CommandLine>,
) {
    let about = "With these titles and units, in this order";
    if ui
        .button("Export as shown, for a report…")
        .on_hover_text(about)
        .clicked()
    {
        let export = listed
            .clone()
            .export_as_shown(name.clone(), state.settings.units);
        state.post(|state| state.export(export));
    }
    widgets::command_button(
        ui,
        command.map(|command| command.output(format!("{name}.csv"))),
    );
}

pub(super) fn key(ui: &mut Ui, key: &Key) {
    section(ui, &key.title);
    for row in &key.rows {
        ui.horizontal(|ui| {
            widgets::swatch(ui, row.colour);
            ui.label(&row.label);
        });
    }
}
