//! Stores choices from the libraries by their names.

use quadtree_analysis::{Level, Metric};
use quadtree_io::draw::Subject;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// For `#[serde(with = "named")]`.
pub(super) trait Named: Copy + 'static {
    const ALL: &[Self];
    const NAME: fn(Self) -> &'static str;
}

impl Named for Level {
    const ALL: &[Self] = &Self::ALL;
    const NAME: fn(Self) -> &'static str = Self::name;
}

impl Named for Subject {
    const ALL: &[Self] = Self::ALL;
    const NAME: fn(Self) -> &'static str = Self::name;
}

pub(super) fn serialize<T: Named, S: Serializer>(own: &T, to: S) -> Result<S::Ok, S::Error> {
    T::NAME(*own).serialize(to)
}

pub(super) fn deserialize<'de, T: Named, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    let name = String::deserialize(from)?;
    let mut all = T::ALL.iter().copied();
    all.find(|&own| T::NAME(own) == name)
        .ok_or(D::Error::custom(format!("'{name}' is unknown")))
}

/// Some landscape metrics, in order.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "Vec<String>", try_from = "Vec<String>")]
pub(crate) struct MetricList(pub(crate) Vec<Metric>);

impl From<MetricList> for Vec<String> {
    fn from(list: MetricList) -> Self {
        list.0.iter().map(Metric::to_string).collect()
    }
}

impl TryFrom<Vec<String>> for MetricList {
    type Error = quadtree_core::Error;

    fn try_from(names: Vec<String>) -> Result<Self, Self::Error> {
        names
            .iter()
            .map(|name| name.parse())
            .collect::<Result<_, _>>()
            .map(Self)
    }
}
