//! The fields of a layer: their order and their types.

use geojson::{Feature, JsonValue};

pub(super) use crate::tables::field::{Field, Kind};

/// What a file says of its fields. GeoJSON and CSV say nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Schema {
    pub(super) fields: Vec<Field>,
    /// The one that holds each feature's id.
    pub(super) key: Option<String>,
}

impl Kind {
    /// Nothing for null.
    fn of(value: &JsonValue) -> Option<Self> {
        let looks_like = |text: &str, pattern: &str| {
            let fits =
                |(own, wanted): (u8, u8)| own == wanted || (wanted == b'0' && own.is_ascii_digit());
            text.len() >= pattern.len() && text.bytes().zip(pattern.bytes()).all(fits)
        };
        Some(match value {
            JsonValue::Null => return None,
            JsonValue::Bool(_) => Self::Boolean,
            JsonValue::Number(number) if number.is_i64() => Self::Integer,
            JsonValue::Number(number) if number.is_f64() => Self::Real,
            JsonValue::String(text) if text.len() == 10 && looks_like(text, "0000-00-00") => {
                Self::Date
            }
            JsonValue::String(text)
                if text.len() <= 35 && looks_like(text, "0000-00-00T00:00:00") =>
            {
                Self::DateTime
            }
            _ => Self::Text,
        })
    }

    /// The one that can hold both.
    fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Integer | Self::Real, Self::Integer | Self::Real) => Self::Real,
            _ => Self::Text,
        }
    }

    /// A value as JSON would have it. SQLite has numbers for truths, and dBASE letters.
    pub(super) fn typed(self, value: JsonValue) -> JsonValue {
        match (self, &value) {
            (Self::Boolean, JsonValue::Number(_) | JsonValue::String(_)) => {
                match value.to_string().trim_matches('"') {
                    "1" | "T" | "t" | "Y" | "y" => true.into(),
                    "0" | "F" | "f" | "N" | "n" => false.into(),
                    "?" => JsonValue::Null,
                    _ => value,
                }
            }
            (Self::Date, JsonValue::String(text))
                if text.len() == 8 && text.parse::<u32>().is_ok() =>
            {
                match &**text {
                    "00000000" => JsonValue::Null,
                    _ => format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..]).into(),
                }
            }
            _ => value,
        }
    }
}

/// Finds the types of the fields that a schema does not give, from their values.
#[derive(Default)]
pub(super) struct Inference {
    names: Vec<String>,
    kinds: foldhash::HashMap<String, Option<Kind>>,
}

impl Inference {
    pub(super) fn add(&mut self, feature: &Feature) {
        for (name, value) in feature.properties_iter() {
            let own = Kind::of(value);
            match self.kinds.get_mut(name) {
                Some(known) => *known = known.zip(own).map(|(a, b)| a.or(b)).or(*known).or(own),
                None => {
                    self.names.push(name.clone());
                    self.kinds.insert(name.clone(), own);
                }
            }
        }
    }

    /// The schema's fields, and then the others in the order that they were met.
    pub(super) fn after(mut self, schema: &Schema) -> Vec<Field> {
        for field in &schema.fields {
            self.kinds.remove(&field.name);
        }
        let field = |name: &String| {
            Some(Field::new(
                name,
                self.kinds.get(name)?.unwrap_or(Kind::Text),
            ))
        };
        schema
            .fields
            .iter()
            .cloned()
            .chain(self.names.iter().filter_map(field))
            .collect()
    }
}
