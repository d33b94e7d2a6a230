//! Connected components, for every class at once.
//!
//! Each tile is labelled on its own (`tile`), leaf by leaf (`sweep`) or if it is busy run by run (`grid`, `runs`),
//! which yields parts. Parts on a tile's edge are then joined across the seams (`seams`), strip by strip, and a patch
//! is finished once it no longer touches the bottom of the latest strip. Ids need a second pass (`ids`), as they
//! depend on merges further down, which the first pass records (`lineage`).

mod corner;
mod findings;
mod grid;
mod ids;
mod lineage;
mod log;
mod part;
mod patch;
mod runs;
mod seams;
mod sets;
mod sort;
mod sweep;
mod tally;
mod tile;

use quadtree_core::{Extent, Offset, Result, Tiles, tiles};
use rayon::prelude::*;

pub(crate) use self::corner::Corner;
pub use self::ids::Ids;
pub(crate) use self::ids::{Identity, Relabel};
use self::lineage::Lineage;
use self::part::Part;
use self::patch::Totals;
pub use self::patch::{Centroid, ClassSummary, Patch, Summary};
use self::seams::Seams;
use self::sort::Sorter;
use self::tile::{Detail, TileParts};
use crate::{Frame, Ground, Outline, window};

/// Which pixels count as touching.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Connectivity {
    /// Those that share an edge.
    #[default]
    Four,
    /// Those that share an edge or a corner.
    Eight,
}

impl Connectivity {
    /// Its number of neighbours, as text.
    pub fn name(self) -> &'static str {
        if self == Self::Four { "4" } else { "8" }
    }
}

impl std::fmt::Display for Connectivity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

/// The patches of a map in the order of their ids. O(leaves). [`Labeller`] has more choices.
///
/// ```
/// use quadtree_core::Quadtree;
/// use quadtree_ops::{Connectivity, label};
///
/// let rows = ["##.", "..#"];
/// let map = Quadtree::from_fn(3, 2, |x, y| rows[y as usize].as_bytes()[x as usize] == b'#');
/// let areas = |connectivity| label(&map, connectivity).unwrap().iter().map(|patch| patch.area).collect::<Vec<_>>();
/// assert_eq!(areas(Connectivity::Four), [2, 1]);
/// assert_eq!(areas(Connectivity::Eight), [3]);
/// ```
pub fn label<S: Tiles<Value: Ord>>(
    source: S,
    connectivity: Connectivity,
) -> Result<Vec<Patch<S::Value>>> {
    Labeller::new(connectivity).patches(source)
}

/// Finds and measures the connected patches of each class, in O(leaves) and with memory that follows the map's width.
///
/// Ids run from 1 in the raster order of each patch's first pixel, and are the same in every kind of result.
#[derive(Clone, Debug, Default)]
pub struct Labeller {
    connectivity: Connectivity,
    ground: Option<Ground>,
}

impl Labeller {
    /// A labeller that measures in pixels alone.
    pub fn new(connectivity: Connectivity) -> Self {
        Self {
            connectivity,
            ground: None,
        }
    }

    /// Also measures on the ground, if one is given.
    pub fn on(self, ground: impl Into<Option<Ground>>) -> Self {
        Self {
            ground: ground.into(),
            ..self
        }
    }

    /// Measures every patch, and keeps only the totals of each class.
    pub fn summary<S: Tiles<Value: Ord>>(&self, source: S) -> Result<Summary<S::Value>> {
        self.scan(source, None, |_| Ok(()))
    }

    /// The patches in the order of their ids.
    pub fn patches<S: Tiles<Value: Ord>>(&self, source: S) -> Result<Vec<Patch<S::Value>>> {
        let mut patches = Vec::new();
        self.scan(source, None, |parts| {
            patches.extend(parts.iter().map(|part| part.to_patch(self.ground.as_ref())));
            Ok(())
        })?;
        patches.par_sort_unstable_by_key(|patch| (patch.bounds.y, patch.first_x));
        patches
            .iter_mut()
            .zip(1..)
            .for_each(|(patch, id)| patch.id = id);
        Ok(patches)
    }

    /// Hands `visit` the patches in the order of their ids, some thousands at a time.
    ///
    /// Beyond a quarter of a million, the patches wait in a temporary file until their order is known.
    pub fn for_each<S: Tiles<Value: Ord>>(
        &self,
        source: S,
        mut visit: impl FnMut(&[Patch<S::Value>]) -> Result<()>,
    ) -> Result<Summary<S::Value>> {
        let mut sorter = Sorter::new(sort::PARTS_IN_MEMORY);
        let summary = self.scan(source, None, |parts| sorter.extend(parts))?;
        let mut patches = sorter.into_sorted()?.zip(1..).map(|(part, id)| {
            Ok(Patch {
                id,
                ..part?.to_patch(self.ground.as_ref())
            })
        });
        loop {
            let batch: Vec<_> = patches.by_ref().take(1 << 15).collect::<Result<_>>()?;
            if batch.is_empty() {
                return Ok(summary);
            }
            visit(&batch)?;
        }
    }

    /// The map of each pixel's patch id, with 0 for empty. This reads `source` once, and the result reads it again.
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
    pub fn ids<S: Tiles<Value: Ord>>(&self, source: S) -> Result<Ids<S>> {
        Ids::new(self, source)
    }

    /// Hands `visit` the patches with their polygons, in the order that they are finished. Reads `source` twice.
    pub fn outlines<S: Tiles<Value: Ord>>(
        &self,
        source: S,
        mut visit: impl FnMut(Vec<Outline<S::Value>>) -> Result<()> + Send,
    ) -> Result<Summary<S::Value>> {
        // With a spare row and column, the map's far borders are seen like any other edge of a patch.
        let (width, height) = (
            u64::from(source.extent().width()),
            u64::from(source.extent().height()),
        );
        let (extent, level) = (Extent::try_new(width + 1, height + 1)?, source.tile_level());
        let mut source = window(source, Frame::new(Offset::ZERO, extent));
        let (summary, mut numbering) = self.number(&mut source)?;
        let mut seams = Seams::new(self, extent, Detail::Corners, None);
        let outline = |part: Part<S::Value>| {
            Outline::trace(
                part.to_patch(self.ground.as_ref()),
                part.corners,
                self.connectivity,
            )
        };
        tiles::process(
            source,
            level,
            |rect, tile| TileParts::of(self, rect, &tile, Detail::Corners),
            |strip, mut tiles| {
                numbering.assign(&mut tiles)?;
                let mut finished = seams.join(strip, &mut tiles)?;
                finished.extend(tiles.into_iter().flat_map(|tile| tile.parts));
                finished.sort_by_cached_key(|part| part.id);
                visit(
                    finished
                        .into_par_iter()
                        .with_max_len(64)
                        .map(outline)
                        .collect(),
                )
            },
        )?;
        Ok(summary)
    }

    /// One pass over the map, which hands `finished` each patch as soon as it is whole.
    fn scan<S: Tiles<Value: Ord>>(
        &self,
        source: S,
        lineage: Option<&mut Lineage>,
        mut finished: impl FnMut(Vec<Part<S::Value>>) -> Result<()> + Send,
    ) -> Result<Summary<S::Value>> {
        let (mut seams, level) = (
            Seams::new(self, source.extent(), Detail::Measures, lineage),
            source.tile_level(),
        );
        let mut totals = Totals::default();
        tiles::process(
            source,
            level,
            |rect, tile| TileParts::of(self, rect, &tile, Detail::Measures),
            |strip, mut tiles| {
                let joined = seams.join(strip, &mut tiles)?;
                tiles
                    .into_iter()
                    .map(|tile| tile.parts)
                    .chain([joined])
                    .try_for_each(|parts| {
                        parts.iter().for_each(|part| totals.add(part));
                        finished(parts)
                    })
            },
        )?;
        Ok(totals.into_summary(self.ground.as_ref()))
    }
}
