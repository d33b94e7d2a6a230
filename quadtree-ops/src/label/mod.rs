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
//! 1. A scan gives each leaf, or in a brick each run, the label of an earlier neighbour of its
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
mod draw;
mod filter;
mod firsts;

mod far_edges;
mod ids;
mod labeller;
mod lineage;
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
mod scan_output;
mod seams;
mod sets;
mod slots;
mod sort;
mod stitch;
mod sweep;
mod tally;
mod tile;
mod totals;
mod touching;
mod unnumbered;

use quadtree_core::tiles::{self, Strip};
use quadtree_core::{Result, Tiles, Value};

pub use self::chunk::Chunk;
pub use self::filter::{Area, Filter, PatchSet};

pub(crate) use self::ids::{Identity, Relabel};
pub use self::labeller::Labeller;
use self::lineage::Lineage;
pub(crate) use self::outputs::Found;
pub use self::outputs::Outputs;
use self::part::Part;
pub use self::patch::{Centroid, ClassSummary, Patch, Summary};
use self::seams::Seams;
pub(crate) use self::sets::Sets;
pub(crate) use self::slots::{OpenPatch, PatchRows};
pub(crate) use self::stitch::Border;
use self::tile::{Detail, TileParts};
use self::totals::Totals;
pub use self::unnumbered::Unnumbered;
use crate::Connectivity;
use crate::boundary::Corner;

/// The parts of a dense tile take half a megabyte, so only so many tiles are labelled at once.
const MOST_TILES_OF_PARTS: usize = 128;

/// Takes the patches that a first pass has finished, in no particular order.
type KeepParts<'a, T> = dyn FnMut(Vec<Part<T>>) -> Result<()> + Send + 'a;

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
pub fn label<S: Tiles<Value: Ord>>(
    source: S,
    connectivity: Connectivity,
) -> Result<Vec<Patch<S::Value>>> {
    Labeller::new(connectivity).patches(source)
}

impl Labeller {
    /// Measures every patch, and keeps only the totals of each class.
    pub fn summary<S: Tiles<Value: Ord>>(&self, mut source: S) -> Result<Summary<S::Value>> {
        self.first_pass(&mut source, None, None)
    }

    /// Hands `visit` each patch as soon as it is finished, with no id.
    pub(crate) fn for_each_unordered<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        visit: &mut (dyn FnMut(&Patch<T>) -> Result<()> + Send),
    ) -> Result<Summary<T>> {
        let mut keep = |parts: Vec<Part<T>>| {
            parts
                .iter()
                .try_for_each(|part| visit(&part.to_patch(self.ground())))
        };
        self.first_pass(source, None, Some(&mut keep))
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
}
