//! The columns of a table as the user sees them.

use std::collections::HashMap;
use std::sync::LazyLock;

use quadtree_analysis::{Cell, Column, Metric, MetricUnit, Table, Unit, Values};
use quadtree_io::text;

use super::units::{Scale, Units};

/// About so many rows decide a column's unit.
const SAMPLED_ROWS: usize = 100;

pub(crate) struct Heading<'a> {
    pub(crate) column: &'a Column,
    pub(crate) title: String,
    pub(crate) metric: Option<Metric>,
    /// What the column's numbers are divided by, and the unit that they are then in.
    scale: Option<Scale>,
}

/// Those that have a title. Of two with the same, one is in pixels, and `units` chooses.
pub(crate) fn headings(table: &Table, units: Units) -> Vec<Heading<'_>> {
    let is_shown = |own: &&Column| {
        let mut others = table
            .columns()
            .iter()
            .filter(|other| other.name() != own.name());
        let is_plain = |column: &Column| column.unit() == Unit::Plain;
        let has_twin =
            others.any(|other| other.title() == own.title() && is_plain(other) != is_plain(own));
        !has_twin || (own.unit() == Unit::Plain) == (units == Units::Pixels)
    };
    let shown = table.columns().iter().filter(is_shown);
    shown
        .filter_map(|column| Heading::of(column, table, units))
        .collect()
}

impl<'a> Heading<'a> {
    fn of(column: &'a Column, table: &Table, units: Units) -> Option<Self> {
        let mut title = column.title()?.to_owned();
        let metric = metric_of(column);
        match metric.map(|metric| metric.unit().symbol()) {
            Some("") => {}
            Some(symbol) => title = format!("{title} ({symbol})"),
            // As in dPC, a small first letter may be meant.
            None if title.chars().nth(1).is_some_and(char::is_uppercase) => {}
            None => title.get_mut(..1).map_or((), str::make_ascii_uppercase),
        }
        let mean = typical(table, column.unit());
        let in_own = |own: f64, Scale { size, symbol }| {
            Some(Scale {
                size: size / own,
                symbol,
            })
        };
        let scale = match column.unit() {
            Unit::SquareMetres => Some(units.area(mean)),
            Unit::Metres => Some(units.length(mean)),
            Unit::SquareMicrometres => in_own(1e-12, units.area(mean * 1e-12)),
            Unit::Micrometres => in_own(1e-6, units.length(mean * 1e-6)),
            Unit::Share => Some(Scale {
                size: 0.01,
                symbol: "%",
            }),
            _ => None,
        };
        Some(Self {
            column,
            title,
            metric,
            scale,
        })
    }

    pub(crate) fn is_text(&self) -> bool {
        matches!(self.column.values(), Values::Text(_) | Values::Classes(_))
    }

    pub(crate) fn text(&self, row: usize) -> String {
        match self.column.cell(row) {
            Some(Cell::Number(number)) => self.show(number),
            _ => self.column.shown(row).unwrap_or_default(),
        }
    }

    pub(crate) fn show(&self, number: f64) -> String {
        match self.scale {
            Some(_) if self.column.unit() == Unit::Share => text::percent(number, 1),
            Some(scale) => scale.show(number),
            None => text::rounded(number),
        }
    }

    /// Some of its rows, rounded and in its unit, under a name that says which that is.
    pub(crate) fn as_shown(&self, rows: &[usize]) -> Column {
        let rounded = |number: f64| match self.column.unit() {
            Unit::Share => Some((10.0 * number).round() / 10.0),
            _ => text::rounded(number).replace(',', "").parse().ok(),
        };
        let numbers = |size: f64| {
            rows.iter()
                .map(move |&row| rounded(self.column.number(row)? / size))
        };
        let title = self.title.clone();
        match (self.scale, self.column.values()) {
            (Some(Scale { size, symbol }), _) => {
                Column::measures(format!("{title} ({symbol})"), Unit::Plain, numbers(size))
            }
            (_, Values::Numbers(_)) => Column::measures(title, Unit::Plain, numbers(1.0)),
            (_, Values::Integers(all)) => Column::integers(title, rows.iter().map(|&row| all[row])),
            _ => Column::text(title, rows.iter().map(|&row| self.column.shown(row))),
        }
    }
}

/// About the mean of the first column in a unit, so that all such columns are shown alike.
fn typical(table: &Table, unit: Unit) -> f64 {
    let mut shown = table.columns().iter().filter(|own| own.title().is_some());
    let first = shown.find(|own| own.unit() == unit);
    let rows = (0..table.row_count()).step_by(1 + table.row_count() / SAMPLED_ROWS);
    let count = rows.len().max(1) as f64;
    rows.filter_map(|row| first?.number(row)).sum::<f64>() / count
}

/// A metric's title starts with its name.
fn metric_of(column: &Column) -> Option<Metric> {
    static BY_NAME: LazyLock<HashMap<String, Metric>> =
        LazyLock::new(|| Metric::all().map(|own| (own.to_string(), own)).collect());
    let metric = *BY_NAME.get(column.title()?.split(' ').next()?)?;
    let is_whole = matches!(column.values(), Values::Integers(_));
    let fits = column.unit() == Unit::Count && is_whole == (metric.unit() == MetricUnit::Count);
    fits.then_some(metric)
}
