//! What the scan of one tile logs, whether it goes leaf by leaf or run by run.
//!
//! A scan only appends to these lists. Resolving the labels and adding up the measures come
//! afterwards, each in a tight loop of its own. Positions are in the tile's coordinates, unless
//! they are of a [`Corner`].

use quadtree_core::{NodeId, Rect};

use super::Corner;
pub(super) use super::runs::NO_LABEL;
use super::runs::Runs;
use crate::log::{Appender, Log};

/// The lists keep their memory from one tile to the next.
#[derive(Default)]
pub(super) struct ScanOutput {
    /// The class of each provisional label, so its length is the next new label.
    pub(super) classes: Log<NodeId>,
    /// Pairs of labels that are of one part. Each contact has one, unless it passed a label on.
    pub(super) equivalences: Log<[u32; 2]>,
    /// Each corner with the label that it belongs to, if corners were asked for.
    pub(super) corners: Log<(u32, Corner)>,
    pub(super) edges: Edges,

    // From a scan by leaves, in Morton order.
    pub(super) blocks: Log<LoggedBlock>,
    pub(super) north_contacts: Log<Contact>,
    pub(super) west_contacts: Log<Contact>,

    /// What a scan by runs has found.
    pub(super) runs: Runs,
}

impl ScanOutput {
    pub(super) fn clear(&mut self) {
        self.classes.clear();
        // The class of `NO_LABEL`.
        self.classes.push(NodeId::default());
        self.equivalences.clear();
        self.corners.clear();
        self.edges = Edges::default();

        self.blocks.clear();
        self.north_contacts.clear();
        self.west_contacts.clear();
        self.runs.clear();
    }

    /// Logs the corners at the top left of pixel (`x`, `y`) of the tile that lies at `rect`.
    ///
    /// The four pixels round the point are in Morton order. Points on the tile's edges are left to
    /// the seams.
    #[inline(always)]
    pub(super) fn note_corners<K: PartialEq>(
        &mut self,
        rect: Rect,
        x: u32,
        y: u32,
        classes: [K; 4],
        labels: [u32; 4],
    ) {
        // 0 wraps to the largest number, so one comparison checks both ends.
        let is_inside = x.wrapping_sub(1) < rect.width - 1 && y.wrapping_sub(1) < rect.height - 1;
        if is_inside {
            let mut corners = self.corners.with_room(4);
            log_corners(&mut corners, rect.x + x, rect.y + y, classes, labels);
        }
    }
}

/// Logs the corners at a point of the map that is known to lie inside the tile.
#[inline(always)]
pub(super) fn log_corners<K: PartialEq>(
    corners: &mut Appender<'_, (u32, Corner)>,
    x: u32,
    y: u32,
    classes: [K; 4],
    labels: [u32; 4],
) {
    Corner::find(
        x,
        y,
        classes,
        #[inline(always)]
        |is_corner, pixel, corner| {
            let label = labels[pixel];
            corners.push_if(is_corner & (label != NO_LABEL), (label, corner));
        },
    );
}

/// A stretch of a tile's edge that has one label.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Span {
    pub(super) label: u32,
    pub(super) length: u32,
}

/// The spans of an edge, given the label of each pixel.
pub(super) fn spans_of(labels: &[u32]) -> Vec<Span> {
    let span = |run: &[u32]| Span {
        label: run[0],
        length: run.len() as u32,
    };
    labels.chunk_by(u32::eq).map(span).collect()
}

/// What lies just inside the four edges of a tile, left to right and top to bottom.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Edges {
    pub(super) north: Vec<Span>,
    pub(super) south: Vec<Span>,
    pub(super) west: Vec<Span>,
    pub(super) east: Vec<Span>,
}

impl Edges {
    pub(super) fn spans(&self) -> impl Iterator<Item = &Span> {
        let edges = [&self.north, &self.south, &self.west, &self.east];
        edges.into_iter().flatten()
    }

    pub(super) fn spans_mut(&mut self) -> impl Iterator<Item = &mut Span> {
        let edges = [
            &mut self.north,
            &mut self.south,
            &mut self.west,
            &mut self.east,
        ];
        edges.into_iter().flatten()
    }
}

/// A leaf that is not empty.
#[derive(Clone, Copy, Default)]
pub(super) struct LoggedBlock {
    pub(super) label: u32,
    pub(super) x: u16,
    pub(super) y: u16,
    pub(super) side: u32,
    /// The length of its contact with its first neighbour to the north, or 0 for none.
    pub(super) shared_north: u32,
    /// The length of its contact with its first neighbour to the west, or 0 for none.
    pub(super) shared_west: u32,
}

impl LoggedBlock {
    #[inline(always)]
    pub(super) fn rect(&self) -> Rect {
        Rect::new(self.x.into(), self.y.into(), self.side, self.side)
    }
}

/// A contact on a block's north or west side with a neighbour other than the first.
#[derive(Clone, Copy, Default)]
pub(super) struct Contact {
    pub(super) label: u32,
    /// Where it starts, which decides its length on the ground.
    pub(super) x: u16,
    pub(super) y: u16,
    pub(super) length: u32,
}
