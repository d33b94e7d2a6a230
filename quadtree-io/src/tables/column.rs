//! One column of a table.

use std::borrow::Cow;
use std::time::Duration;

use quadtree_core::Class;

use super::numbers::{Room, push, write_decimal, write_exact, write_integer, write_measure};
use crate::metadata::Metadata;
use crate::text;

/// Values of one type, with their name and their unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    name: Cow<'static, str>,
    title: Option<Cow<'static, str>>,
    values: Values,
    unit: Unit,
    digits: Digits,
    /// Whether JSON says null where it has no value, and does not leave the field out.
    pub(super) has_nulls: bool,
    /// What names the classes of a column of classes.
    legend: Option<Box<Metadata>>,
}

/// All the values of a column. `None` is a value that does not apply or is not known.
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Whole numbers.
    Integers(Vec<Option<i64>>),
    /// Any numbers.
    Numbers(Vec<Option<f64>>),
    /// Classes, which may be empty.
    Classes(Vec<Class>),
    /// Text.
    Text(Vec<Option<String>>),
}

/// One value of a column.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    /// A whole number.
    Integer(i64),
    /// Any number.
    Number(f64),
    /// A class, or empty.
    Class(Class),
    /// Text.
    Text(&'a str),
}

/// What a column's numbers measure, which decides how people are shown them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// Nothing that needs saying: an id or a coordinate.
    Plain,
    /// A value of any size and sign, in a unit that is not known.
    Value,
    /// How many there are of something.
    Count,
    /// A length.
    Metres,
    /// An area.
    SquareMetres,
    /// A length under a microscope.
    Micrometres,
    /// An area there.
    SquareMicrometres,
    /// A time.
    Milliseconds,
    /// A part of a whole, from 0 to 1.
    Share,
    /// How many times as much.
    Ratio,
}

/// How many of a number's digits a text file gets.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Digits {
    All,
    Decimals(i32),
    /// About ten significant ones.
    Measure,
}

impl Column {
    fn new(name: impl Into<Cow<'static, str>>, values: Values, unit: Unit) -> Self {
        Self {
            name: name.into(),
            title: None,
            values,
            unit,
            digits: Digits::All,
            has_nulls: false,
            legend: None,
        }
    }

    /// Whole numbers that count nothing, such as ids and positions.
    pub fn integers(
        name: impl Into<Cow<'static, str>>,
        values: impl IntoIterator<Item = impl Into<Option<i64>>>,
    ) -> Self {
        let values = values.into_iter().map(Into::into).collect();
        Self::new(name, Values::Integers(values), Unit::Plain)
    }

    /// Counts of pixels or of anything else. No map has 2^63 of anything.
    pub fn counts(
        name: impl Into<Cow<'static, str>>,
        values: impl IntoIterator<Item = impl Into<Option<u64>>>,
    ) -> Self {
        let signed = values
            .into_iter()
            .map(|count| count.into().map(u64::cast_signed));
        Self::new(name, Values::Integers(signed.collect()), Unit::Count)
    }

    /// Numbers in a unit.
    pub fn numbers(
        name: impl Into<Cow<'static, str>>,
        unit: Unit,
        values: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> Self {
        // The sum of no numbers is -0, and adding 0 takes its sign away.
        let values = values.into_iter().map(|own| Some(own.into()? + 0.0));
        Self::new(name, Values::Numbers(values.collect()), unit)
    }

    /// Numbers in a unit, of which a text file gets about ten significant digits.
    pub fn measures(
        name: impl Into<Cow<'static, str>>,
        unit: Unit,
        values: impl IntoIterator<Item = impl Into<Option<f64>>>,
    ) -> Self {
        Self {
            digits: Digits::Measure,
            ..Self::numbers(name, unit, values)
        }
    }

    /// Classes.
    pub fn classes(
        name: impl Into<Cow<'static, str>>,
        values: impl IntoIterator<Item = Class>,
    ) -> Self {
        Self::new(
            name,
            Values::Classes(values.into_iter().collect()),
            Unit::Plain,
        )
    }

    /// Text.
    pub fn text(
        name: impl Into<Cow<'static, str>>,
        values: impl IntoIterator<Item = Option<impl Into<String>>>,
    ) -> Self {
        let values = values
            .into_iter()
            .map(|text| text.map(Into::into))
            .collect();
        Self::new(name, Values::Text(values), Unit::Plain)
    }

    /// Fields as numbers, if they may be and all are. A code such as 007 or one of 20 digits is none.
    pub(crate) fn parsed(fields: Vec<String>, is_text: bool) -> Self {
        fn all<T>(fields: &[String], parse: impl Fn(&str) -> Option<T>) -> Option<Vec<Option<T>>> {
            fields
                .iter()
                .map(|own| {
                    if own.is_empty() {
                        Some(None)
                    } else {
                        parse(own).map(Some)
                    }
                })
                .collect()
        }
        let real = |text: &str| {
            let number = serde_json::from_str::<f64>(text).ok();
            number.filter(|own| own.abs() < 1e15 || text.contains(['.', 'e', 'E']))
        };
        let integers = || all(&fields, |own| serde_json::from_str(own).ok()).map(Values::Integers);
        let numbers =
            (!is_text).then(|| integers().or_else(|| all(&fields, real).map(Values::Numbers)));
        let text = || {
            Values::Text(
                fields
                    .iter()
                    .map(|own| Some(own.clone()).filter(|own| !own.is_empty()))
                    .collect(),
            )
        };
        Self::new("", numbers.flatten().unwrap_or_else(text), Unit::Plain)
    }

    pub(crate) fn renamed(self, name: String) -> Self {
        Self {
            name: name.into(),
            ..self
        }
    }

    /// With a heading for people. A column that has none is only for files and programs.
    #[must_use]
    pub fn titled(self, title: impl Into<Cow<'static, str>>) -> Self {
        Self {
            title: Some(title.into()),
            ..self
        }
    }

    /// With its classes shown by the names that they have in a map.
    #[must_use]
    pub fn named_by(self, legend: &Metadata) -> Self {
        Self {
            legend: Some(Box::new(legend.clone())),
            ..self
        }
    }

    /// With null in JSON where it has no value, in place of no field.
    #[must_use]
    pub fn with_nulls(self) -> Self {
        Self {
            has_nulls: true,
            ..self
        }
    }

    /// With its numbers rounded to so many decimals in a text file.
    #[must_use]
    pub fn rounded(self, decimals: i32) -> Self {
        Self {
            digits: Digits::Decimals(decimals),
            ..self
        }
    }

    /// Its name in files and programs.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its heading for people, if they are to be shown it.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// What its numbers measure.
    pub fn unit(&self) -> Unit {
        self.unit
    }

    /// All its values.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The value in a row, if there is one.
    #[inline]
    pub fn cell(&self, row: usize) -> Option<Cell<'_>> {
        match &self.values {
            Values::Integers(values) => values.get(row)?.map(Cell::Integer),
            Values::Numbers(values) => values.get(row)?.map(Cell::Number),
            Values::Classes(values) => values.get(row).copied().map(Cell::Class),
            Values::Text(values) => values.get(row)?.as_deref().map(Cell::Text),
        }
    }

    /// The value in a row, if it is a number or a class that is not empty.
    #[inline]
    pub fn number(&self, row: usize) -> Option<f64> {
        match self.cell(row)? {
            Cell::Integer(number) => Some(number as f64),
            Cell::Number(number) => Some(number),
            Cell::Class(class) => Some(class.number()? as f64),
            Cell::Text(_) => None,
        }
    }

    /// The column of some of its rows, in the order given.
    ///
    /// # Panics
    /// If it has no such row.
    #[must_use]
    pub fn pick(&self, rows: &[usize]) -> Self {
        fn pick<T: Clone>(all: &[T], rows: &[usize]) -> Vec<T> {
            rows.iter().map(|&row| all[row].clone()).collect()
        }
        let values = match &self.values {
            Values::Integers(all) => Values::Integers(pick(all, rows)),
            Values::Numbers(all) => Values::Numbers(pick(all, rows)),
            Values::Classes(all) => Values::Classes(pick(all, rows)),
            Values::Text(all) => Values::Text(pick(all, rows)),
        };
        Self {
            name: self.name.clone(),
            title: self.title.clone(),
            legend: self.legend.clone(),
            values,
            ..*self
        }
    }

    /// The value in a row as people read it: `1,234`, `5.6 km²` or `3 Crops`.
    pub fn shown(&self, row: usize) -> Option<String> {
        Some(match (self.cell(row)?, &self.legend) {
            (Cell::Integer(count), _) if self.unit == Unit::Count => {
                text::count(count.unsigned_abs())
            }
            (Cell::Integer(number), _) => number.to_string(),
            (Cell::Number(number), _) => self.unit.show(number),
            (Cell::Class(class), Some(legend)) => legend.label(class),
            (Cell::Class(class), None) => class.to_string(),
            (Cell::Text(text), _) => text.into(),
        })
    }

    /// The value in a row as a text file has it.
    pub(crate) fn field(&self, row: usize) -> String {
        let mut digits = Vec::new();
        match self.cell(row) {
            _ if self.push_number(&mut digits, row) => digits.into_iter().map(char::from).collect(),
            Some(Cell::Text(text)) => text.into(),
            Some(Cell::Number(infinite)) => infinite.to_string(),
            _ => String::new(),
        }
    }

    /// Adds the values of another column from row `start` on, if they are of its own type.
    pub(super) fn continue_at(&mut self, start: usize, other: &Self) {
        fn join<T: Clone + Default>(own: &mut Vec<T>, start: usize, more: &[T]) {
            own.resize(start, T::default());
            own.extend_from_slice(more);
        }
        match (&mut self.values, &other.values) {
            (Values::Integers(own), Values::Integers(more)) => join(own, start, more),
            (Values::Numbers(own), Values::Numbers(more)) => join(own, start, more),
            (Values::Classes(own), Values::Classes(more)) => join(own, start, more),
            (Values::Text(own), Values::Text(more)) => join(own, start, more),
            _ => {}
        }
        if self.legend != other.legend {
            self.legend = None;
        }
    }

    pub(super) fn len(&self) -> usize {
        match &self.values {
            Values::Integers(values) => values.len(),
            Values::Numbers(values) => values.len(),
            Values::Classes(values) => values.len(),
            Values::Text(values) => values.len(),
        }
    }

    /// Writes a row's number, or the number of its class. False if it has none that is finite.
    #[inline]
    pub(crate) fn push_number(&self, text: &mut Vec<u8>, row: usize) -> bool {
        let start = text.len();
        push(text, |room| self.write_number(room, row).unwrap_or(0));
        if text.len() == start
            && let Some(Cell::Number(number)) = self.cell(row)
            && number.is_finite()
        {
            text.extend(number.to_string().bytes());
        }
        text.len() > start
    }

    /// Writes the same, or nothing for no value, and gives its length. Text and very long numbers have none.
    #[inline(always)]
    pub(super) fn write_number(&self, room: &mut Room, row: usize) -> Option<usize> {
        let number = match &self.values {
            Values::Integers(all) => all.get(row).copied().flatten(),
            Values::Classes(all) => all.get(row).and_then(|class| class.number()),
            Values::Text(all) => return all.get(row).is_none_or(Option::is_none).then_some(0),
            Values::Numbers(all) => {
                let Some(&Some(number)) = all.get(row) else {
                    return Some(0);
                };
                return match self.digits {
                    _ if !number.is_finite() => None,
                    Digits::All => write_exact(room, number),
                    Digits::Decimals(decimals) => Some(write_decimal(room, number, decimals)),
                    Digits::Measure => Some(write_measure(room, number)),
                };
            }
        };
        Some(number.map_or(0, |number| write_integer(room, 0, number)))
    }
}

impl Unit {
    fn show(self, number: f64) -> String {
        match self {
            Self::Plain => number.to_string(),
            Self::Value if number.fract() == 0.0 => number.to_string(),
            Self::Value => format!("{number:.5e}")
                .parse()
                .unwrap_or(number)
                .to_string(),
            Self::Count => text::rounded(number),
            Self::Metres => text::length(number),
            Self::SquareMetres => text::area(number),
            Self::Micrometres => text::length(number * 1e-6),
            Self::SquareMicrometres => text::area(number * 1e-12),
            Self::Milliseconds => {
                text::duration(Duration::try_from_secs_f64(number / 1e3).unwrap_or_default())
            }
            Self::Share => text::percent(number, 2),
            Self::Ratio => format!("{}x", text::rounded(number)),
        }
    }
}
