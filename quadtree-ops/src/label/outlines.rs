//! The second pass that gathers each patch's corners and traces them.
//!
//! A corner is found at the top left of a pixel. So the map gets a spare row and column, and its
//! far borders are then seen like any other edge of a patch.

use quadtree_core::{Error, Extent, Offset, Result, Tiles, Value, tiles};
use rayon::prelude::*;

use super::outputs::VisitOutlines;
use super::part::Part;
use super::seams::Seams;
use super::tile::{Detail, TileParts};
use super::{KeepParts, Labeller, Summary};
use crate::boundary::MAX_CORNERS;

use crate::{Frame, Outline, Window, window};

/// A few long outlines can be most of a strip's work, so tasks are small.
const OUTLINES_PER_TASK: usize = 64;

impl Labeller {
    /// Makes both passes.
    pub(super) fn trace<T: Value + Ord>(
        &self,
        source: &mut dyn Tiles<Value = T>,
        keep: Option<&mut KeepParts<'_, T>>,
        visit: &mut VisitOutlines<'_, T>,
    ) -> Result<Summary<T>> {
        let labeller = self.for_tracing();
        let mut padded = pad(source)?;
        let (summary, mut numbering) = labeller.number(&mut padded, keep)?;
        let mut seams = Seams::new(self, padded.extent(), Detail::Corners, None);
        let level = tiles::level_for(&padded);
        let label = |rect, tile| TileParts::of(&labeller, rect, &tile, Detail::Corners);
        tiles::process(padded, level, label, |strip, mut tiles| {
            numbering.assign(&mut tiles)?;
            let mut finished = seams.join(strip, &mut tiles)?;
            finished.extend(tiles.into_iter().flat_map(|tile| tile.parts));
            visit(self.outlines_of(finished)?)
        })?;
        Ok(summary)
    }

    /// Traces the finished patches that are kept, in the order of their ids.
    fn outlines_of<T: Value>(&self, mut finished: Vec<Part<T>>) -> Result<Vec<Outline<T>>> {
        finished.retain(|part| self.keeps(part));
        finished.sort_by_cached_key(|part| part.id);
        if let Some(part) = finished
            .iter()
            .find(|part| part.corners.len() > MAX_CORNERS)
        {
            return Err(Error::TooLarge(format!(
                "the outline of patch {} has more than {MAX_CORNERS} corners",
                part.id
            )));
        }
        let outline = |part: Part<T>| {
            Outline::trace(
                part.to_patch(self.ground()),
                part.corners,
                self.connectivity,
            )
        };
        Ok(finished
            .into_par_iter()
            .with_max_len(OUTLINES_PER_TASK)
            .map(outline)
            .collect())
    }
}

/// The map with a spare row and column.
fn pad<S: Tiles>(source: S) -> Result<Window<S>> {
    let width = u64::from(source.extent().width());
    let height = u64::from(source.extent().height());
    let extent = Extent::try_new(width + 1, height + 1)?;
    Ok(window(source, Frame::new(Offset::ZERO, extent)))
}

impl Labeller {
    /// Hands `visit` the patches with their polygons, in the order that they are finished.
    ///
    /// This reads `source` twice.
    ///
    /// # Errors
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
}
