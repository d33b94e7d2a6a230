//! A tree as its leaves in Morton order, which does not depend on the layout in memory.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Extent, Growth, Quadtree, Value};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Quadtree")]
struct Stored<T> {
    width: u32,
    height: u32,
    /// The level of each leaf that is not wholly padding.
    levels: Vec<u8>,
    values: Vec<T>,
}

impl<T: Value + Serialize> Serialize for Quadtree<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let on_map = self.leaves().filter(|leaf| self.extent.touches(leaf.block));
        let (levels, values) = on_map.map(|leaf| (leaf.block.level(), leaf.value)).unzip();
        let stored = Stored {
            width: self.extent.width(),
            height: self.extent.height(),
            levels,
            values,
        };
        stored.serialize(serializer)
    }
}

impl<'de, T: Value + Deserialize<'de>> Deserialize<'de> for Quadtree<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::<T>::deserialize(deserializer)?;
        let extent =
            Extent::try_new(stored.width.into(), stored.height.into()).map_err(D::Error::custom)?;
        let mut fits = stored.levels.len() == stored.values.len();
        let mut leaves = stored.levels.into_iter().zip(stored.values).peekable();
        let tree = Self::grow(extent, (), |block, ()| {
            if let Some(&(level, value)) = leaves.peek() {
                if level < block.level() {
                    return Growth::Split([(); 4]);
                }
                let keeps_padding_empty = value.is_empty() || extent.covers(block);
                if level == block.level() && keeps_padding_empty {
                    leaves.next();
                    return Growth::Leaf(value);
                }
            }
            fits = false;
            Growth::Leaf(T::default())
        });
        if fits && leaves.next().is_none() {
            Ok(tree)
        } else {
            Err(D::Error::custom("the leaves do not tile the map"))
        }
    }
}
