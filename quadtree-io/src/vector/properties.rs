//! The fields of one feature.

use geojson::{JsonObject, JsonValue};

use super::collection::as_text;
use crate::tables::table::Table;

/// The fields of one feature, by name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Properties(pub(super) JsonObject);

impl Properties {
    /// The names of its fields.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// A field as text, unless it is missing or null.
    #[must_use]
    pub fn text(&self, name: &str) -> Option<String> {
        self.0
            .get(name)
            .filter(|value| !value.is_null())
            .map(as_text)
    }

    /// A field that holds a number, and not text that looks like one.
    #[must_use]
    pub fn number(&self, name: &str) -> Option<f64> {
        self.0.get(name)?.as_f64()
    }

    /// With a row of a table after its own fields. A name that it has already gains an underscore.
    #[must_use]
    pub fn with_row(mut self, table: &Table, row: usize) -> Self {
        for column in table.columns() {
            let mut name = column.name().to_owned();
            while self.0.contains_key(&name) {
                name.push('_');
            }
            let value = serde_json::to_value(column.cell(row)).unwrap_or(JsonValue::Null);
            self.0.insert(name, value);
        }
        self
    }
}
