//! The leaves and the runs that a scan has logged, all as rectangles.

use quadtree_core::{Extent, Rect};

use super::scan_output::{NO_LABEL, ScanOutput, spans_of};

/// A leaf or a run, and how much of its north and west sides is known to be contact.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) rect: Rect,
    pub(super) shared_north: u32,
    pub(super) shared_west: u32,
}

/// Visits each shape with its label. Each kind has its own loop, so none has to guess the next.
#[inline(always)]
pub(super) fn for_each_shape(found: &ScanOutput, mut visit: impl FnMut(u32, Shape)) {
    for_each_leaf(found, &mut visit);

    for row in found.runs.rows() {
        for run in row.runs() {
            let shape = Shape {
                rect: Rect::new(run.x, row.y, run.width, 1),
                shared_north: run.shared_north,
                shared_west: 0,
            };
            visit(run.label, shape);
        }
    }
}

/// The same for the leaves alone.
#[inline(always)]
pub(super) fn for_each_leaf(found: &ScanOutput, mut visit: impl FnMut(u32, Shape)) {
    for &block in found.blocks.items() {
        let shape = Shape {
            rect: Rect::new(block.x.into(), block.y.into(), block.side, block.side),
            shared_north: block.shared_north,
            shared_west: block.shared_west,
        };
        visit(block.label, shape);
    }
}

/// Makes the south and the east edges those of a tile's pixels, where it has less than its square.
///
/// A scan gives those of the square, which are then padding.
pub(super) fn find_far_edges(found: &mut ScanOutput, tile: Extent) {
    let mut south = vec![NO_LABEL; tile.width() as usize];
    let mut east = vec![NO_LABEL; tile.height() as usize];
    for_each_shape(found, |label, Shape { rect, .. }| {
        if label != NO_LABEL && rect.bottom() == tile.height() {
            south[rect.x as usize..rect.right() as usize].fill(label);
        }
        if label != NO_LABEL && rect.right() == tile.width() {
            east[rect.y as usize..rect.bottom() as usize].fill(label);
        }
    });
    found.edges.south = spans_of(&south);
    found.edges.east = spans_of(&east);
}
