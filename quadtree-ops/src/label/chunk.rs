//! Labelling a map in rectangles, on as many machines as there are rectangles.
//!
//! ```text
//!   +-----+-----+-----+      Each chunk is labelled alone. It keeps the parts that touch its
//!   |  a  |  b  |  c  |      sides, and the totals of the patches that are finished.
//!   +-----+-----+-----+
//!   |  d  |  e  |  f  |      Chunks in a row or in a column join into one, such as a b c and
//!   +-----+-----+-----+      d e f, and then those two. The last one is the whole map.
//! ```

use quadtree_core::{Error, Extent, Quadtree, Rect, Result, Tiles, Value, tiles};

use super::part::Part;
use super::scan_output::Edges;
use super::stitch::{Border, Seam, Stitcher, outside};
use super::tile::{Detail, TileParts};
use super::totals::Totals;
use super::unnumbered::Unnumbered;
use super::{Labeller, Summary};
use crate::ground::moved;

/// What joining needs of a labelled rectangle of a map. Its size follows the rectangle's sides.
///
/// It serializes with the `serde` feature, for the same version of this crate to read.
///
/// ```
/// use quadtree_core::{Extent, Quadtree, Rect};
/// use quadtree_ops::{Connectivity, Labeller};
///
/// let labeller = Labeller::new(Connectivity::Four);
/// let half = Quadtree::from_fn(2, 3, |_, y| y != 1);
/// let map = Extent::new(4, 3);
/// let west = labeller.chunk(&half, Rect::new(0, 0, 2, 3), map, None)?;
/// let east = labeller.chunk(&half, Rect::new(2, 0, 2, 3), map, None)?;
/// let whole = labeller.join(vec![west, east], None)?;
/// assert_eq!(labeller.summary_of(whole).patches, 2);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Chunk<T: Value> {
    rect: Rect,
    /// Those that may go on beyond it.
    parts: Vec<Part<T>>,
    /// Labelled with places in `parts`. An edge on the map's border is empty.
    edges: Edges,
    totals: Totals<T>,
}

impl Labeller {
    /// Labels `source`, which is the part under `rect` of a map of extent `map`.
    ///
    /// The patches that go no further are counted, and added to `finished` if that is given. Any
    /// ground and any filter must be those of the whole map.
    ///
    /// # Errors
    /// Fails if `source` cannot be read, or `rect` is not of its size or not on the map.
    pub fn chunk<S: Tiles<Value: Ord>>(
        &self,
        source: S,
        rect: Rect,
        map: Extent,
        mut finished: Option<&mut Unnumbered<S::Value>>,
    ) -> Result<Chunk<S::Value>> {
        if rect.intersection(map.rect()) != Some(rect) || rect.extent() != source.extent() {
            let own = source.extent();
            return Err(Error::Invalid(format!(
                "{own} pixels are not {rect:?} of a map of {map}"
            )));
        }
        let label = |own: Rect, tile| self.tile_as_chunk(&tile, moved(own, rect), map);
        let mut above = Vec::new();
        let level = tiles::level_for(&source);
        tiles::process(source, level, label, |_, labelled| {
            let (tiles, inner): (Vec<_>, Vec<_>) = labelled.into_iter().unzip();
            if let Some(finished) = &mut finished {
                finished.0.extend(inner.into_iter().flatten());
            }
            above.push(self.join(tiles, finished.as_deref_mut())?);
            let so_far = self.join(std::mem::take(&mut above), finished.as_deref_mut())?;
            above.push(so_far);
            Ok(())
        })?;
        self.join(above, finished)
    }

    /// Makes one chunk of two or more that lie in a row from the left, or in a column from the top.
    ///
    /// The patches that this finishes are counted, and added to `finished` if that is given.
    ///
    /// # Errors
    /// Fails if there is no chunk, or they do not make a rectangle in that way.
    pub fn join<T: Value + Ord>(
        &self,
        chunks: Vec<Chunk<T>>,
        finished: Option<&mut Unnumbered<T>>,
    ) -> Result<Chunk<T>> {
        self.join_noting(chunks, finished, &mut None)
    }

    /// The same, which adds to any `borders` what lies along the seams.
    pub(crate) fn join_noting<T: Value + Ord>(
        &self,
        chunks: Vec<Chunk<T>>,
        finished: Option<&mut Unnumbered<T>>,
        borders: &mut Option<Vec<Border<T>>>,
    ) -> Result<Chunk<T>> {
        let mut stitcher = Stitcher::new(self, Detail::Measures);
        stitcher.borders = borders.take();
        let mut whole = None::<Chunk<T>>;
        for mut next in chunks {
            stitcher.take(next.parts.drain(..), &mut next.edges);
            match &mut whole {
                Some(whole) => whole.extend_by(next, &mut stitcher)?,
                None => whole = Some(next),
            }
        }
        let mut whole = whole.ok_or_else(|| Error::Invalid("there is no chunk to join".into()))?;
        let mut patches = Vec::new();
        stitcher.carry_or_finish(&mut whole.edges, &mut patches);
        (whole.parts, *borders) = (stitcher.parts, stitcher.borders);
        for patch in &patches {
            whole.totals.add(patch, self.keeps(patch));
        }
        if let Some(finished) = finished {
            finished.0.extend(patches);
        }
        Ok(whole)
    }

    /// The totals of the patches that a chunk has finished. Of the whole map, that is all of them.
    pub fn summary_of<T: Value + Ord>(&self, chunk: Chunk<T>) -> Summary<T> {
        chunk.totals.into_summary(self.ground())
    }

    /// With its inner parts.
    fn tile_as_chunk<T: Value + Ord>(
        &self,
        tile: &Quadtree<T>,
        rect: Rect,
        map: Extent,
    ) -> (Chunk<T>, Vec<Part<T>>) {
        let labelled = TileParts::of(self, rect, tile, Detail::FarEdges);
        let mut inner = labelled.parts;
        let parts = inner.split_off(labelled.inner_count);
        let mut totals = Totals::default();
        for part in &inner {
            totals.add(part, self.keeps(part));
        }
        let mut edges = labelled.edges;
        for (edge, length, is_border) in [
            (&mut edges.north, rect.width, rect.y == 0),
            (&mut edges.south, rect.width, rect.bottom() == map.height()),
            (&mut edges.west, rect.height, rect.x == 0),
            (&mut edges.east, rect.height, rect.right() == map.width()),
        ] {
            if is_border {
                *edge = vec![outside(length)];
            }
        }
        (
            Chunk {
                rect,
                parts,
                edges,
                totals,
            },
            inner,
        )
    }
}

impl<T: Value + Ord> Chunk<T> {
    /// Grows over the chunk to its east or its south. `stitcher` has the parts of both.
    fn extend_by(&mut self, next: Self, stitcher: &mut Stitcher<'_, T>) -> Result<()> {
        let own = self.rect;
        let Rect {
            x,
            y,
            width,
            height,
        } = next.rect;
        let edges = &mut self.edges;
        if [x, y, height] == [own.right(), own.y, own.height] {
            stitcher.stitch(Seam::Vertical { x, top: y }, &edges.east, &next.edges.west);
            edges.north.extend(next.edges.north);
            edges.south.extend(next.edges.south);
            edges.east = next.edges.east;
        } else if [x, y, width] == [own.x, own.bottom(), own.width] {
            stitcher.stitch(
                Seam::Horizontal { left: x, y },
                &edges.south,
                &next.edges.north,
            );
            edges.west.extend(next.edges.west);
            edges.east.extend(next.edges.east);
            edges.south = next.edges.south;
        } else {
            let next = next.rect;
            return Err(Error::Invalid(format!("{next:?} does not follow {own:?}")));
        }
        self.rect = own.union(next.rect);
        self.totals.absorb(next.totals);
        Ok(())
    }
}
