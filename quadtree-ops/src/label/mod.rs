//! Connected components, for every class at once.
//!
//! # The method
//!
//! It is the classic labelling with equivalences, done on each tile by itself and then across the
//! seams between tiles.
//!
//! ```text
//!   1. scan                   2. resolve and tally      3. join the seams
//!
//!   1 . 2 . . | . 1 .         a . a . . | . c .         A . A . . | . A .
//!   1 1 1 1 1 | 1 1 .         a a a a a | c c .         A A A A A | A A .
//!   . . . . . | . . .         . . . . . | . . .         . . . . . | . . .
//!   . . 3 . . | . . .         . . b . . | . . .         . . B . . | . . .
//!   . . . . . | . . .         . . . . . | . . .         . . . . . | . . .
//!   with 1 = 2
//! ```
//!
//! 1. A scan gives each leaf, or on a busy tile each run, the label of an earlier neighbour of its
//!    class, or else a new one. At any further contact it logs that two labels are equivalent.
//! 2. Union-find turns those labels into parts, and the measures of each part are added up. The
//!    tiles of a strip take these two steps in parallel.
//! 3. The parts that touch a tile's edge are joined to those across it, strip by strip. A patch is
//!    finished once it no longer reaches the bottom of the latest strip.
//!
//! That is the first pass, and it gives every patch with its measures. But an id depends on joins
//! further down the map. So for a map of ids or for outlines, the first pass records what became of
//! each edge part, and a second pass labels the tiles again with that in hand.
//!
//! # Words
//!
//! | Word | Means |
//! | --- | --- |
//! | patch | A connected region of one class |
//! | part | As much of a patch as one tile holds, or as has been joined so far |
//! | inner part | One that touches no edge of its tile, and so is a whole patch: `b` above |
//! | edge part | Any other: `a` and `c` |
//! | brief | As much of an inner part as it takes to draw it in another value |
//! | place | A part's index in a list of parts |
//! | provisional label | A number that a scan hands out within one tile. A part may have several |
//! | root | A part's lowest provisional label |
//! | contact | A length of border with the same class on both sides |
//! | equivalence | Two provisional labels that a contact shows to be of one part |
//! | strip | A row of tiles across the map |
//! | busy | With fewer than about 85 pixels to a leaf |
//! | brick | A busy tile that has [stayed pixels](quadtree_core::dense), called *cells* |
//! | run | As many cells of one class as lie side by side in a row |
//! | span | A stretch of a tile's edge that has one label |
//! | seam | The line between two tiles |
//! | front | The border between what has been seen and what has not |
//! | first pixel | A patch's leftmost pixel in its top row. Ids go in the order of these |
//!
//! `tile` takes one tile through the first two steps, and is the file to read next.

mod chunk;
mod corner;
mod draw;
mod filter;
mod findings;
mod firsts;
mod grid;
mod ids;
mod lineage;
mod log;
mod numbering;
mod objects;
mod outlines;
mod outputs;
mod part;
mod patch;
mod places;

mod resolve;
mod rowscan;
mod runs;
mod seams;
mod sets;
mod shapes;
mod slots;
mod sort;
mod stitch;
mod sweep;
mod tally;
mod tile;
mod touching;
mod unnumbered;

use quadtree_core::tiles::{self, Strip};
use quadtree_core::{Result, Tiles, Value};

pub use self::chunk::Chunk;
pub(crate) use self::corner::Corner;
pub use self::filter::{Area, Filter, PatchSet};
pub use self::ids::Ids;
pub(crate) use self::ids::{Identity, Relabel};
use self::lineage::Lineage;
pub use self::outputs::Outputs;
use self::outputs::VisitPatches;
use self::part::Part;
use self::patch::Totals;
pub use self::patch::{Centroid, ClassSummary, Patch, Summary};
use self::seams::Seams;
pub(crate) use self::sets::Sets;
pub(crate) use self::slots::{PatchRows, Tenant};
use self::sort::Sorter;
use self::tile::{Detail, TileParts};
pub use self::unnumbered::Unnumbered;
use crate::ground::Weights;
use crate::{Ground, Outline};

const PATCHES_PER_BATCH: usize = 1 << 15;
/// The parts of a dense tile take half a megabyte, so only so many tiles are labelled at once.
const MOST_TILES_OF_PARTS: usize = 128;

/// Takes the patches that a first pass has finished, in no particular order.
type KeepParts<'a, T> = dyn FnMut(Vec<Part<T>>) -> Result<()> + Send + 'a;

/// Which pixels count as touching.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Connectivity {
    /// Those that share an edge.
    #[default]
    #[cfg_attr(feature = "serde", serde(rename = "4"))]
    Four,
    /// Those that share an edge or a corner.
    #[cfg_attr(feature = "serde", serde(rename = "8"))]
    Eight,
}

impl Connectivity {
    /// Both kinds.
    pub const ALL: &[Self] = &[Self::Four, Self::Eight];

    /// Its number of neighbours, as text.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Four => "4",
            Self::Eight => "8",
        }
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
/// let by_edges = label(&map, Connectivity::Four)?;
/// assert_eq!((by_edges[0].area, by_edges[1].area), (2, 1));
/// let by_corners = label(&map, Connectivity::Eight)?;
/// assert_eq!((by_corners.len(), by_corners[0].area), (1, 3));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
///
/// # Errors
///
/// Fails if `source` cannot be read.
pub fn label<S: Tiles<Value: Ord>>(
    source: S,
    connectivity: Connectivity,
) -> Result<Vec<Patch<S::Value>>> {
    Labeller::new(connectivity).patches(source)
}

/// Finds and measures the connected patches of each class.
///
/// It takes O(leaves), and memory that follows the map's width. Ids run from 1 in the raster order
/// of each patch's first pixel, and are the same in every kind of result.
#[derive(Clone, Debug, Default)]
pub struct Labeller {
    connectivity: Connectivity,
    ground: Option<Ground>,
    filter: Option<Filter>,

    /// Whether a second pass must know the area of each patch on meeting it, as a sieve does.
    needs_areas: bool,
    /// Whether outlines are traced. The corners along the top of the map are then found as on a
    /// seam, and both passes must agree that the parts there are edge parts.
    traces: bool,
}

impl Labeller {
    /// A labeller that measures in pixels alone.
    #[must_use]
    pub fn new(connectivity: Connectivity) -> Self {
        Self {
            connectivity,
            ..Self::default()
        }
    }

    /// Also measures on the ground, if one is given.
    #[must_use]
    pub fn on(self, ground: impl Into<Option<Ground>>) -> Self {
        Self {
            ground: ground.into(),
            ..self
        }
    }

    /// Leaves out of every result the patches that `filter` does not keep. The rest keep their ids.
    #[must_use]
    pub fn keeping(self, filter: Filter) -> Self {
        Self {
            filter: (filter != Filter::default()).then_some(filter),
            ..self
        }
    }

    /// The ground that it measures on, if any.
    #[must_use]
    pub fn ground(&self) -> Option<&Ground> {
        self.ground.as_ref()
    }

    /// Measures every patch, and keeps only the totals of each class.
    ///
    /// # Errors
    ///
    /// Fails if `source` cannot be read.
    pub fn summary<S: Tiles<Value: Ord>>(&self, mut source: S) -> Result<Summary<S::Value>> {
        self.first_pass(&mut source, None, None)
    }

    /// The patches in the order of their ids.
    ///
    /// # Errors
    ///
    /// Fails if `source` cannot be read.
    pub fn patches<S: Tiles<Value: Ord>>(&self, mut source: S) -> Result<Vec<Patch<S::Value>>> {
        let mut patches = Vec::new();
        let mut sorter = Sorter::new(usize::MAX);
        self.first_pass(&mut source, None, Some(&mut |parts| sorter.extend(parts)))?;
        self.visit_sorted(sorter, &mut |batch| {
            patches.extend(batch);
            Ok(())
        })?;
        Ok(patches)
    }

    /// Hands `visit` the patches in the order of their ids, some thousands at a time.
    ///
    /// Beyond a quarter of a million, the patches wait in a temporary file until their order is
    /// known.
    ///
    /// # Errors
    ///
    /// Stops at the first failure of `source`, of `visit` or of the temporary file.
    pub fn for_each<S: Tiles<Value: Ord>>(
        &self,
        source: S,
        visit: impl FnMut(&[Patch<S::Value>]) -> Result<()>,
    ) -> Result<Summary<S::Value>> {
        self.run(source, Outputs::default().patches(visit))
    }

    /// The map of each pixel's patch id, with 0 for empty.
    ///
    /// This reads `source` once, and the result reads it again.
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
    ///
    /// # Errors
    ///
    /// Fails if `source` cannot be read, or a temporary file cannot be written.
    pub fn ids<S: Tiles<Value: Ord>>(&self, source: S) -> Result<Ids<S>> {
        Ids::new(self, source)
    }

    /// Hands `visit` the patches with their polygons, in the order that they are finished.
    ///
    /// This reads `source` twice.
    ///
    /// # Errors
    ///
    /// Stops at the first failure of `source`, of `visit` or of a temporary file. Fails too if the
    /// map is seen to change between the passes, or has a side of
    /// [`Extent::MAX_SIDE`](quadtree_core::Extent::MAX_SIDE), which leaves no room to trace its
    /// border, or an outline has more than 2^31 corners.
    pub fn outlines<S: Tiles<Value: Ord>>(
        &self,
        mut source: S,
        mut visit: impl FnMut(Vec<Outline<S::Value>>) -> Result<()> + Send,
    ) -> Result<Summary<S::Value>> {
        self.trace(&mut source, None, &mut visit)
    }

    /// Hands `visit` each patch as soon as it is finished, with no id.
    pub(crate) fn for_each_unordered<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        visit: &mut (dyn FnMut(&Patch<T>) + Send),
    ) -> Result<Summary<T>> {
        let mut keep = |parts: Vec<Part<T>>| {
            for part in &parts {
                visit(&part.to_patch(self.ground()));
            }
            Ok(())
        };
        self.first_pass(source, None, Some(&mut keep))
    }

    /// The same labeller for a pass whose measures nobody reads, but for any filter.
    pub(crate) fn in_pixels(&self) -> Self {
        match self.filter {
            Some(_) => self.clone(),
            None => Self::new(self.connectivity),
        }
    }

    fn for_tracing(&self) -> Self {
        Self {
            traces: true,
            ..self.clone()
        }
    }

    fn redraws_by_measures(&self) -> bool {
        self.needs_areas || self.filter.is_some()
    }

    #[inline]
    fn weights(&self) -> Option<&Weights> {
        self.ground.as_ref().and_then(Ground::weights)
    }

    fn unfiltered(&self) -> Self {
        self.clone().keeping(Filter::default())
    }

    #[inline]
    fn keeps<T: Value>(&self, whole: &Part<T>) -> bool {
        let keeps = |filter: &Filter| filter.keeps(&whole.to_patch(self.ground()));
        self.filter.as_ref().is_none_or(keeps)
    }

    /// Measures the whole map, and hands any `keep` each patch as soon as it is finished.
    fn first_pass<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        lineage: Option<&mut Lineage>,
        mut keep: Option<&mut KeepParts<'_, T>>,
    ) -> Result<Summary<T>> {
        let detail = if keep.is_some() {
            Detail::Measures
        } else {
            Detail::Totals
        };
        let level = tiles::level_for(source);
        let mut seams = Seams::new(self, source.extent(), detail, lineage);
        let mut totals = Totals::default();
        let most_tiles = keep.as_ref().map_or(usize::MAX, |_| MOST_TILES_OF_PARTS);
        let mut so_far = Vec::new();
        let label = |rect, tile| TileParts::of(self, rect, &tile, detail);
        let finish = |strip: Strip, mut tiles: Vec<TileParts<T>>| {
            let mut finished = Vec::new();
            for tile in &mut tiles {
                totals.absorb(std::mem::take(&mut tile.counted));
                finished.push(tile.take_inner_parts());
            }
            so_far.append(&mut tiles);
            if so_far.len() == strip.rects().len() {
                finished.push(seams.join(strip, &mut so_far)?);
                so_far.clear();
            }
            for patches in finished {
                for patch in &patches {
                    totals.add(patch, self.keeps(patch));
                }
                if let Some(keep) = &mut keep {
                    keep(patches)?;
                }
            }
            Ok(())
        };
        tiles::process_in_pieces(source, level, most_tiles, label, finish)?;
        Ok(totals.into_summary(self.ground.as_ref()))
    }

    /// Numbers the patches that a first pass has left in `sorter`, and hands them out in batches.
    fn visit_sorted<T: Value>(
        &self,
        sorter: Sorter<T>,
        visit: &mut VisitPatches<'_, T>,
    ) -> Result<()> {
        let mut batch = Vec::new();
        for (part, id) in sorter.into_sorted()?.zip(1..) {
            let part = part?;
            if self.keeps(&part) {
                batch.push(Patch {
                    id,
                    ..part.to_patch(self.ground())
                });
            }
            if batch.len() == PATCHES_PER_BATCH {
                visit(&batch)?;
                batch.clear();
            }
        }
        if !batch.is_empty() {
            visit(&batch)?;
        }
        Ok(())
    }
}
