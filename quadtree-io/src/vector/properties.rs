//! The fields of one feature.

use geojson::feature::Id;
use geojson::{Feature, JsonObject, JsonValue};

use super::collection::as_text;

/// What a feature's own id is called, unless it has a field of that name.
const ID: &str = "id";

/// The fields of one feature, by name. Its id, if GeoJSON gives it one, is among them as `id`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Properties {
    pub(super) fields: JsonObject,
    /// Few features have these.
    rest: Option<Box<Rest>>,
}

#[derive(Clone, Debug, PartialEq)]
struct Rest {
    id: Option<Id>,
    members: Option<JsonObject>,
}

impl Properties {
    /// All of a feature but its geometry.
    pub(super) fn of(feature: Feature) -> Self {
        let rest = Rest {
            id: feature.id,
            members: feature.foreign_members,
        };
        Self {
            fields: feature.properties.unwrap_or_default(),
            rest: (rest.id.is_some() || rest.members.is_some()).then(|| Box::new(rest)),
        }
    }

    pub(super) fn to_feature(&self) -> Feature {
        Feature {
            id: self.id().cloned(),
            properties: Some(self.fields.clone()),
            foreign_members: self.rest.as_ref().and_then(|rest| rest.members.clone()),
            ..Feature::default()
        }
    }

    fn id(&self) -> Option<&Id> {
        self.rest.as_ref()?.id.as_ref()
    }

    fn value(&self, name: &str) -> Option<JsonValue> {
        let id = || serde_json::to_value(self.id().filter(|_| name == ID)?).ok();
        self.fields.get(name).cloned().or_else(id)
    }

    /// The names of its fields.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let id = self
            .id()
            .filter(|_| !self.fields.contains_key(ID))
            .map(|_| ID);
        self.fields.keys().map(String::as_str).chain(id)
    }

    /// A field as text, unless it is missing or null.
    pub fn text(&self, name: &str) -> Option<String> {
        self.value(name)
            .filter(|value| !value.is_null())
            .as_ref()
            .map(as_text)
    }

    /// A field that holds a number, and not text that looks like one.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.value(name)?.as_f64()
    }
}
