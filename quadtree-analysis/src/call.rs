use std::fmt::Display;
use std::path::PathBuf;

use quadtree_core::Offset;
use quadtree_io::ReadOptions;

/// The verb that writes a map as it is read.
const PLAIN: &str = "export";

/// A [`Recipe`](crate::Recipe) as one call: a verb, its maps and its settings.
///
/// A face spells it in its own way, such as a command line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Call {
    /// What is done, as `sieve` or `overlay union`.
    pub verb: String,
    /// The files that it is done to.
    pub maps: Vec<PathBuf>,
    /// How all of them are read.
    pub reading: ReadOptions,
    /// The verb's own settings, after any that say where the maps are put.
    pub settings: Vec<Setting>,
}

/// One setting of a [`Call`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, as `min_area`.
    pub name: &'static str,
    /// Its value, or nothing for a switch that is on.
    pub value: Option<String>,
}

impl Call {
    pub(crate) fn reading(map: PathBuf, reading: ReadOptions) -> Self {
        Self {
            verb: PLAIN.into(),
            maps: vec![map],
            reading,
            settings: Vec::new(),
        }
    }

    /// The call that does `verb` to the same maps, unless this one does more than read them.
    #[must_use]
    pub fn then(self, verb: impl Into<String>) -> Option<Self> {
        self.only_reads().then(|| Self {
            verb: verb.into(),
            ..self
        })
    }

    pub(crate) fn only_reads(&self) -> bool {
        self.verb == PLAIN
    }

    /// The call that reads both maps, if they are read alike.
    pub(crate) fn with(mut self, mut other: Self, offset: Option<Offset>) -> Option<Self> {
        self.adopt_grid_of(&other);
        other.adopt_grid_of(&self);
        if !self.only_reads()
            || !other.only_reads()
            || self.reading != other.reading
            || self.settings != other.settings
        {
            return None;
        }
        self.maps.extend(other.maps);
        Some(match offset {
            Some(offset) => self.offset(offset),
            None => self,
        })
    }

    /// If `other` is put on the grid of its own map, it can say the same, which changes nothing.
    fn adopt_grid_of(&mut self, other: &Self) {
        if let Some(like) = other.settings.first().filter(|own| own.name == "like")
            && self.value_of("like").is_none()
            && self
                .maps
                .iter()
                .all(|map| map.to_str() == like.value.as_deref())
        {
            self.settings.insert(0, like.clone());
        }
    }

    pub(crate) fn value_of(&self, name: &str) -> Option<&str> {
        let setting = self.settings.iter().find(|setting| setting.name == name)?;
        setting.value.as_deref()
    }

    pub(crate) fn optional(self, name: &'static str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.setting(name, value),
            None => self,
        }
    }

    /// A setting whose values have commas between them, unless there are none.
    pub(crate) fn list(self, name: &'static str, values: &[impl Display]) -> Self {
        let texts = Vec::from_iter(values.iter().map(ToString::to_string));
        self.optional(name, (!texts.is_empty()).then(|| texts.join(",")))
    }

    pub(crate) fn setting(mut self, name: &'static str, value: impl Display) -> Self {
        self.settings.push(Setting {
            name,
            value: Some(value.to_string()),
        });
        self
    }

    pub(crate) fn switch(mut self, name: &'static str, is_on: bool) -> Self {
        if is_on {
            self.settings.push(Setting { name, value: None });
        }
        self
    }

    pub(crate) fn offset(self, Offset { dx, dy }: Offset) -> Self {
        self.setting("offset", format!("{dx},{dy}"))
    }
}
