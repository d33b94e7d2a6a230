//! Stores a choice from the crates below by its name, for `#[serde(with = "crate::named")]`.

use quadtree_ops::{Connectivity, Method, Overlay};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serializer};

pub(crate) trait Named: Copy + 'static {
    const ALL: &[Self];
    const NAME: fn(Self) -> &'static str;
}

impl Named for Connectivity {
    const ALL: &[Self] = &[Self::Four, Self::Eight];
    const NAME: fn(Self) -> &'static str = Self::name;
}

impl Named for Method {
    const ALL: &[Self] = Self::ALL;
    const NAME: fn(Self) -> &'static str = Self::name;
}

impl Named for Overlay {
    const ALL: &[Self] = Self::ALL;
    const NAME: fn(Self) -> &'static str = Self::name;
}

pub(crate) fn serialize<T: Named, S: Serializer>(choice: &T, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(T::NAME(*choice))
}

pub(crate) fn deserialize<'de, T: Named, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    let name = String::deserialize(from)?;
    let choice = T::ALL.iter().find(|&&choice| T::NAME(choice) == name);
    choice
        .copied()
        .ok_or_else(|| D::Error::custom(format!("'{name}' is not a choice")))
}
