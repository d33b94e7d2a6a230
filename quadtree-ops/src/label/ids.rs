//! The second pass that redraws each tile, with every leaf in a value that follows from its patch.
//!
//! The map of ids is one such stream, and the sieves are others.

use std::hash::{Hash, Hasher};

use quadtree_core::tiles::Strip;
use quadtree_core::{Error, Extent, Growth, Quadtree, Result, Tiles, Value, dense, parallel};

use super::lineage::FinishedPatch;
use super::numbering::Numbering;

use super::places::Places;
use super::tile::{Detail, TileParts};
use super::{Labeller, Summary};
use crate::in_order::in_order;

/// The patch that a part belongs to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Identity<T> {
    /// 0 if the labeller leaves it out.
    pub(crate) id: u64,

    pub(crate) area: u64,
    pub(crate) class: T,
    /// Its place in its tile, if it is an inner part.
    pub(crate) inner_place: Option<u32>,
}

/// The id alone tells patches apart, and is quicker to hash.
impl<T> Hash for Identity<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.id.hash(hasher);
    }
}

/// A map with every patch redrawn in a value of the caller's choice.
pub(crate) struct Relabel<S, F> {
    labeller: Labeller,
    source: S,
    numbering: Numbering,
    redraw: F,
    /// Whether no two patches are redrawn alike, and none as empty.
    is_one_to_one: bool,
}

impl<S: Tiles, U: Value, F: Fn(Identity<S::Value>) -> U + Send + Sync> Relabel<S, F> {
    /// Makes the first pass, for a `redraw` that goes by the areas of patches.
    pub(crate) fn by_area(labeller: Labeller, mut source: S, redraw: F) -> Result<Self>
    where
        S::Value: Ord,
    {
        let (_, numbering) = labeller.number(&mut source, None)?;
        let mut scan = Self::to_ids(labeller, source, numbering, redraw);
        scan.is_one_to_one = false;
        Ok(scan)
    }

    /// Says that no two patches are redrawn alike, and none as empty, which is quicker.
    pub(crate) fn one_to_one(self) -> Self {
        Self {
            is_one_to_one: true,
            ..self
        }
    }

    /// Follows a first pass over `source` that gave `numbering`, for a `redraw` that goes by ids.
    pub(super) fn to_ids(labeller: Labeller, source: S, numbering: Numbering, redraw: F) -> Self {
        Self {
            is_one_to_one: labeller.filter.is_none(),
            labeller,
            source,
            numbering,
            redraw,
        }
    }
}

impl<S: Tiles, U: Value, F: Fn(Identity<S::Value>) -> U + Send + Sync> Tiles for Relabel<S, F> {
    type Value = U;

    fn extent(&self) -> Extent {
        self.source.extent()
    }

    fn tile_level(&self) -> u8 {
        quadtree_core::tiles::level_for(&self.source)
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<U>>> {
        if strip.rect().y == 0 {
            self.numbering.restart();
        }
        let tiles = self.source.read(strip)?;
        let mut parts = parallel::map(strip.rects().zip(&tiles), |(rect, tile)| {
            TileParts::of(&self.labeller, rect, tile, Detail::Leaves)
        });
        let edge_patches = self.numbering.assign(&mut parts)?;
        let redraw = &self.redraw;
        let is_one_to_one = self.is_one_to_one;
        let labelled = tiles.into_iter().zip(&parts).zip(edge_patches);
        let tiles = parallel::map(labelled, |((tile, parts), edge_patches)| {
            let of_parts = identities(parts, edge_patches).map(redraw);
            let values = Vec::from_iter(of_parts.chain([U::default()]));
            // Several edge parts may be of one patch.
            let unique = if is_one_to_one { parts.briefs.len() } else { 0 };
            redraw_tile(&tile, parts, &values, unique)
        });
        Ok(tiles)
    }
}

/// The patch of each of a tile's numbered parts, given those of its edge parts.
fn identities<T: Value>(
    tile: &TileParts<T>,
    edge_patches: Vec<FinishedPatch>,
) -> impl Iterator<Item = Identity<T>> {
    let inner = tile.briefs.iter().zip(0..).map(|(part, place)| Identity {
        id: if part.is_kept { part.id } else { 0 },
        area: part.area,
        class: part.class,
        inner_place: Some(place),
    });
    let edge = tile.edge_parts().iter().zip(edge_patches);
    inner.chain(edge.map(|(part, patch)| Identity {
        id: if patch.is_kept { part.id } else { 0 },
        area: patch.area,
        class: part.class,
        inner_place: None,
    }))
}

/// The tile with each pixel in the value of its part. The last of `values` is for empty, and
/// the first `unique` are unlike any other.
fn redraw_tile<T: Value, U: Value>(
    tile: &Quadtree<T>,
    parts: &TileParts<T>,
    values: &[U],
    unique: usize,
) -> Quadtree<U> {
    let leaves = match &parts.places {
        Some(Places::OfLeaves(leaves)) => leaves,
        Some(Places::OfRuns(runs)) => {
            return dense::drawn(tile.extent(), values, unique, |cells, rows| {
                runs.draw(rows.chunks_mut(dense::STRIDE), cells);
            });
        }
        None => unreachable!("the leaves were asked for"),
    };
    // The new tree grows in Morton order, which is the order that the leaves were logged in.
    let mut places = leaves.iter();
    Quadtree::grow(tile.extent(), tile.root().id(), |_, node| {
        if node.is_gray() {
            return Growth::Split(tile.quarters_of(node));
        }
        if node.is_empty() {
            return Growth::Leaf(U::default());
        }
        Growth::Leaf(
            places
                .next()
                .map_or(U::default(), |&place| values[place as usize]),
        )
    })
}

/// Refuses a map that has more ids than there are classes.
pub(super) fn require_ids_fit<T>(summary: &Summary<T>) -> Result<()> {
    let count = summary.patches + summary.left_out;
    if count > u32::MAX.into() {
        return Err(Error::TooLarge(format!(
            "{count} ids are more than a map can hold, though a table can"
        )));
    }
    Ok(())
}

impl Labeller {
    /// The map of each pixel's patch id, with 0 for empty.
    ///
    /// This reads `source` once, and the result reads it again. It holds a strip in memory, and
    /// what joins the tiles of a large map waits in a temporary file.
    ///
    /// ```
    /// use quadtree_core::Quadtree;
    /// use quadtree_ops::{Connectivity, Labeller};
    ///
    /// let map = Quadtree::from_fn(3, 1, |x, _| x != 1);
    /// let ids = Quadtree::from_tiles(Labeller::new(Connectivity::Four).ids(&map)?)?;
    /// assert_eq!(ids.to_raster().pixels(), [1, 0, 2]);
    /// # Ok::<(), quadtree_core::Error>(())
    /// ```
    pub fn ids<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
    ) -> Result<impl Tiles<Value = u64> + use<S>> {
        let (_, numbering) = self.number(&mut source, None)?;
        let to_id = |patch: Identity<S::Value>| patch.id;
        Ok(in_order(Relabel::to_ids(
            self.in_pixels(),
            source,
            numbering,
            to_id,
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patches_that_are_left_out_use_up_ids_too() {
        let summary = |left_out| Summary::<u8> {
            patches: u32::MAX.into(),
            left_out,
            classes: Vec::new(),
        };
        assert!(require_ids_fit(&summary(0)).is_ok());
        assert!(matches!(
            require_ids_fit(&summary(1)),
            Err(Error::TooLarge(_))
        ));
    }
}
