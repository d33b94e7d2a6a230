use super::Built;
use super::path::{Draft, Path};
use crate::{Result, Rows};

/// `RASTER_TO_QUAD` from Shaffer and Samet, "Optimal Quadtree Construction Algorithms" (1987).
///
/// A pixel that differs from its leaf claims the largest block that it is the first pixel of, so
/// nothing ever merges. It costs a comparison for each pixel, and a neighbour search for each leaf
/// that a row crosses.
pub fn top_down<R: Rows>(rows: R) -> Result<Built<R::Value>> {
    let extent = rows.extent();
    let mut draft = Draft::new(extent);
    // The paper's FIRST: the leaf where a row starts.
    let mut first = Path::to_root(extent);
    rows.for_each_row(|y, row| {
        // The printed procedure updates FIRST on a split, and can leave it outside column 0. A
        // split leaves the old path valid, so locating again is enough.
        let mut colour = draft.locate(&mut first, 0, y);
        let mut current = first;
        for (x, &value) in (0..).zip(row) {
            if x == current.block.x() + current.block.side() {
                colour = draft.locate(&mut current, x, y);
            }
            if value != colour {
                // Only blocks that fit the map are claimed, which keeps colour out of the padding.
                draft.insert(&mut current, extent.largest_block_at(x, y), value);
                colour = value;
            }
        }
        Ok(())
    })?;
    Ok(draft.finish())
}
