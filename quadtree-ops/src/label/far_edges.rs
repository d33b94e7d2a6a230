//! The true edges of a tile that is cut short.

use quadtree_core::{Extent, Rect};

use super::scan_output::{NO_LABEL, ScanOutput, spans_of};

/// Makes the south and the east edges those of a tile's pixels, where it has less than its square.
///
/// A scan gives those of the square, which are then padding.
pub(super) fn find_far_edges(found: &mut ScanOutput, tile: Extent) {
    let mut south = vec![NO_LABEL; tile.width() as usize];
    let mut east = vec![NO_LABEL; tile.height() as usize];
    let mut note = |label, rect: Rect| {
        if label != NO_LABEL && rect.bottom() == tile.height() {
            south[rect.x as usize..rect.right() as usize].fill(label);
        }
        if label != NO_LABEL && rect.right() == tile.width() {
            east[rect.y as usize..rect.bottom() as usize].fill(label);
        }
    };
    for leaf in found.blocks.items() {
        note(leaf.label, leaf.rect());
    }
    for row in found.runs.rows() {
        row.runs()
            .for_each(|run| note(run.label, Rect::new(run.x, row.y, run.width, 1)));
    }
    found.edges.south = spans_of(&south);
    found.edges.east = spans_of(&east);
}
