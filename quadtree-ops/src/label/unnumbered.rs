//! Giving ids to the patches of a map that was labelled in chunks.

use std::collections::BTreeMap;

use quadtree_core::{Error, Rect, Result, Value};

use super::part::Part;
use super::{Labeller, Patch};
use crate::Ground;

/// Finished patches that have no ids yet, from [`Labeller::chunk`] and [`Labeller::join`].
///
/// Ids go in the raster order of first pixels, so they come from counting:
///
/// 1. [Sort](Self::sort_by_first_pixel) the patches into the chunks that hold their first pixels.
/// 2. [Count](Self::count_by_row) each chunk's in each of its rows.
/// 3. A chunk's first id in a row is 1 more than the counts of all rows above, and of that row in
///    the chunks to its left. [`Labeller::numbered`] takes those.
///
/// It serializes as a [`Chunk`](crate::Chunk) does.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Unnumbered<T>(pub(super) Vec<Part<T>>);

impl<T: Value> Unnumbered<T> {
    /// Adds some more.
    pub fn append(&mut self, more: Self) {
        self.0.extend(more.0);
    }

    /// With no ids.
    pub(crate) fn patches(&self, ground: &Ground) -> impl Iterator<Item = Patch<T>> {
        self.0.iter().map(|part| part.to_patch(Some(ground)))
    }

    /// Groups them by what `key` makes of the column and the row of each one's first pixel.
    pub fn sort_by_first_pixel<K: Ord>(self, key: impl Fn(u32, u32) -> K) -> BTreeMap<K, Self> {
        let mut groups = BTreeMap::<K, Self>::new();
        for part in self.0 {
            groups
                .entry(key(part.first.x, part.first.y))
                .or_default()
                .0
                .push(part);
        }
        groups
    }

    /// For each row of `rect`, how many have their first pixel in it.
    pub fn count_by_row(&self, rect: Rect) -> Vec<u64> {
        let mut counts = vec![0; rect.height as usize];
        for part in self
            .0
            .iter()
            .filter(|part| rect.contains(part.first.x, part.first.y))
        {
            counts[(part.first.y - rect.y) as usize] += 1;
        }
        counts
    }
}

impl Labeller {
    /// The patches that it keeps, in the order of their ids, given the first id in each row from
    /// `top` down.
    ///
    /// # Errors
    /// Fails if a patch starts in none of those rows.
    pub fn numbered<T: Value>(
        &self,
        Unnumbered(parts): Unnumbered<T>,
        top: u32,
        first_ids: &[u64],
    ) -> Result<Vec<Patch<T>>> {
        // A part is too large to move about in a sort.
        let mut order = Vec::from_iter(parts.iter().map(|part| (part.first, part)));
        order.sort_unstable_by_key(|&(first, _)| first);
        let mut next_ids = first_ids.to_vec();
        let mut patches = Vec::with_capacity(parts.len());
        for (first, part) in order {
            let row = first.y.checked_sub(top);
            let Some(id) = row.and_then(|row| next_ids.get_mut(row as usize)) else {
                return Err(Error::Invalid(format!("row {} has no first id", first.y)));
            };
            if self.keeps(part) {
                patches.push(Patch {
                    id: *id,
                    ..part.to_patch(self.ground())
                });
            }
            *id += 1;
        }
        Ok(patches)
    }
}
