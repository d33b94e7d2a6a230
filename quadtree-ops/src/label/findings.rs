//! What labelling one tile logs, whether leaf by leaf or run by run.
//!
//! A piece takes a neighbour's label or a new one. Where two stretches of one class meet, the pair of labels is
//! logged. Each label adds one to the Euler number and each pair takes one away, so a pair that joins labels which
//! are joined already has closed a hole. Label 0 is empty, and places are in the tile's own coordinates.

use quadtree_core::{NodeId, Rect};

use super::Corner;
use super::log::Log;

/// Its lists keep their memory from one tile to the next.
#[derive(Default)]
pub(super) struct Findings {
    /// The class of each label.
    pub(super) classes: Log<NodeId>,
    pub(super) meetings: Log<[u32; 2]>,
    /// The leaves that are not empty and have no pixel for a brother, and the sets of four pixels, in Morton order.
    pub(super) blocks: Log<Swept<1>>,
    pub(super) quads: Log<Swept<4>>,
    pub(super) north_contacts: Log<Contact>,
    pub(super) west_contacts: Log<Contact>,
    /// Or else the runs that are not empty, and the pixels across one of their cells.
    pub(super) bars: Log<Bar>,
    pub(super) bar_cell: u32,
    pub(super) corners: Log<(u32, Corner)>,
    pub(super) edges: Edges,
}

impl Findings {
    pub(super) fn clear(&mut self) {
        self.classes.clear();
        self.classes.push_if(true, NodeId::default());
        self.meetings.clear();
        self.blocks.clear();
        self.quads.clear();
        self.north_contacts.clear();
        self.west_contacts.clear();
        self.bars.clear();
        self.corners.clear();
        self.edges = Edges::default();
    }

    /// Logs the corners among the four pixels round a point. The edges of the tile at `rect` are left to the seams.
    #[inline(always)]
    pub(super) fn note_corners<K: PartialEq>(
        &mut self,
        rect: Rect,
        x: u32,
        y: u32,
        classes: [K; 4],
        labels: [u32; 4],
    ) {
        if x.wrapping_sub(1) < rect.width - 1 && y.wrapping_sub(1) < rect.height - 1 {
            Corner::find(
                rect.x + x,
                rect.y + y,
                classes,
                |is_corner, pixel, corner| {
                    self.corners
                        .push_if(is_corner & (labels[pixel] != 0), (labels[pixel], corner));
                },
            );
        }
    }
}

/// A stretch of a tile's edge that belongs to one label.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) label: u32,
    pub(super) length: u32,
}

/// What lies just inside the four edges of a tile, left to right and top to bottom.
#[derive(Default)]
pub(super) struct Edges {
    pub(super) north: Vec<Run>,
    pub(super) south: Vec<Run>,
    pub(super) west: Vec<Run>,
    pub(super) east: Vec<Run>,
}

/// One leaf, or four pixels that are brothers.
#[derive(Clone, Copy)]
pub(super) struct Swept<const LEAVES: usize> {
    pub(super) labels: [u32; LEAVES],
    pub(super) x: u16,
    pub(super) y: u16,
    pub(super) side: u32,
    /// How much of a leaf's north and west sides its first neighbours there share. For pixels, a bit for each.
    pub(super) shared_north: u32,
    pub(super) shared_west: u32,
}

impl<const LEAVES: usize> Default for Swept<LEAVES> {
    fn default() -> Self {
        Self {
            labels: [0; LEAVES],
            x: 0,
            y: 0,
            side: 0,
            shared_north: 0,
            shared_west: 0,
        }
    }
}

/// A further stretch of a leaf's north or west side that it shares with its own class.
#[derive(Clone, Copy, Default)]
pub(super) struct Contact {
    pub(super) label: u32,
    pub(super) y: u32,
    pub(super) length: u32,
}

/// A whole run of one class in a row, counted in cells.
#[derive(Clone, Copy, Default)]
pub(super) struct Bar {
    pub(super) label: u32,
    pub(super) x: u16,
    pub(super) y: u16,
    pub(super) width: u16,
    pub(super) shared_north: u16,
}
