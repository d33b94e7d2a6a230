//! Joins the edge parts of adjacent tiles, a strip at a time.
//!
//! ```text
//!     strips that are done
//!   =======+=======+=======    the front, which is the next horizontal seam
//!    tile  | tile  | tile      the strip being joined, with its vertical seams
//!   -------+-------+-------    the next front
//! ```
//!
//! A part that reaches the next front is *carried* into the next strip. Any other is a finished
//! patch. So what is held follows the map's width.

use quadtree_core::tiles::Strip;
use quadtree_core::{Extent, Result, Value};

use super::Labeller;
use super::lineage::Lineage;
use super::part::Part;
use super::scan_output::{Edges, Span};
use super::stitch::{Seam, Stitcher, outside};
use super::tile::{Detail, TileParts};

pub(super) struct Seams<'a, T> {
    extent: Extent,
    lineage: Option<&'a mut Lineage>,
    /// Has the parts carried from the last strip, then the edge parts of this one.
    stitcher: Stitcher<'a, T>,
    /// The bottom of the last strip.
    front: Vec<Span>,
}

impl<'a, T: Value> Seams<'a, T> {
    /// If there is a `lineage`, the fate of every part goes there.
    pub(super) fn new(
        labeller: &'a Labeller,
        extent: Extent,
        detail: Detail,
        lineage: Option<&'a mut Lineage>,
    ) -> Self {
        Self {
            extent,
            lineage,
            stitcher: Stitcher::new(labeller, detail),
            front: vec![outside(extent.width())],
        }
    }

    /// Takes the edge parts out of a strip's tiles, and returns the patches that this finishes.
    pub(super) fn join(
        &mut self,
        strip: Strip,
        tiles: &mut [TileParts<T>],
    ) -> Result<Vec<Part<T>>> {
        let stitcher = &mut self.stitcher;
        let carried = stitcher.parts.len();
        let count = tiles.iter().map(|tile| tile.edge_parts().len()).sum();
        stitcher.parts.reserve(count);
        for tile in &mut *tiles {
            stitcher.take(tile.parts.drain(tile.inner_count..), &mut tile.edges);
        }

        let top = strip.rect().y;
        let west_of_map = [outside(strip.rect().height)];
        let mut west: &[Span] = &west_of_map;
        for (rect, tile) in strip.rects().zip(&*tiles) {
            stitcher.stitch(Seam::Vertical { x: rect.x, top }, west, &tile.edges.west);
            west = &tile.edges.east;
        }
        let north_edges = tiles.iter().flat_map(|tile| &tile.edges.north);
        let north: Vec<Span> = north_edges.copied().collect();

        stitcher.stitch(Seam::Horizontal { left: 0, y: top }, &self.front, &north);

        // The last strip leaves no front, so it finishes everything.
        let mut front = Edges::default();
        if strip.rect().bottom() < self.extent.height() {
            let south_edges = tiles.iter().flat_map(|tile| &tile.edges.south);
            front.south = south_edges.copied().collect();
        }
        let mut finished = Vec::with_capacity(stitcher.parts.len());
        let fates = stitcher.carry_or_finish(&mut front, &mut finished);
        self.front = front.south;
        if let Some(lineage) = &mut self.lineage {
            lineage.push(carried, &fates)?;
        }
        Ok(finished)
    }
}
