//! The scan by leaves: one pass over a tile in Morton order.
//!
//! In that order, all of a leaf's neighbours to the north and the west come before it. Two arrays
//! remember them. The northern *front* has the lowest leaf seen in each column, and the western one
//! the rightmost leaf seen in each row. Only the entry where a leaf's side starts is kept up, and
//! it is called a *segment*:
//!
//! ```text
//!            0       2   3
//!          +-------+---+---+      The leaf L finds A at north[0]. A's side of 2 leads on to B
//!          |   A   | B | C |      at north[2], and that to C. L then writes north[0] alone.
//!      +---+-------+---+---+
//!      |   |               |      So a leaf reads one entry for each neighbour, and its cost
//!      |   |       L       |      does not grow with its size.
//! ```
//!
//! On a busy map, whether two neighbours are alike is a coin toss. Hence `&` and `|` for `&&` and
//! `||`, `select_unpredictable` for `if`, and [`push_if`](crate::log::Log::push_if).

use std::hint::select_unpredictable;
use std::ops::Range;

use quadtree_core::{NodeId, Quadtree, Rect, Value};

use super::scan_output::{Contact, LoggedBlock, NO_LABEL, ScanOutput, Span};

/// What the sweep remembers of a leaf. Outside the tile it is the default, like an empty leaf's.
#[derive(Clone, Copy, Default)]
struct Mark {
    class: NodeId,
    label: u32,
}

#[derive(Clone, Copy, Default)]
struct Segment {
    mark: Mark,
    /// On the northern front, the pixel west of this segment's first. It is the north-west
    /// neighbour of the leaf that starts below.
    before: Mark,
    /// The side of the leaf. Blocks are aligned, so the segment reaches at least as far as any
    /// smaller block that starts here.
    side: u32,
}

/// The two fronts, whose memory is kept from one tile to the next.
#[derive(Default)]
pub(super) struct Fronts {
    north: Vec<Segment>,
    west: Vec<Segment>,
}

/// The connectivity and the wish for corners are constants, so that each case gets its own loop.
pub(super) struct Sweep<'a, T, const EIGHT: bool, const CORNERS: bool> {
    tile: &'a Quadtree<T>,
    rect: Rect,
    found: &'a mut ScanOutput,
    north: &'a mut [Segment],
    west: &'a mut [Segment],
}

impl<'a, T: Value, const EIGHT: bool, const CORNERS: bool> Sweep<'a, T, EIGHT, CORNERS> {
    /// Scans the tile that lies at `rect`.
    pub(super) fn scan(
        tile: &'a Quadtree<T>,
        rect: Rect,
        fronts: &'a mut Fronts,
        found: &'a mut ScanOutput,
    ) {
        let root = tile.root().id();
        let side = tile.root().block().side();
        let mut sweep = Self {
            tile,
            rect,
            found,
            north: empty_front(&mut fronts.north, side),
            west: empty_front(&mut fronts.west, side),
        };
        if root.is_gray() {
            sweep.gray(root, 0, 0, side / 2);
        } else {
            sweep.block(root, 0, 0, side);
        }
        // The fronts have now reached the far edges.
        sweep.found.edges.south = spans(sweep.north, side);
        sweep.found.edges.east = spans(sweep.west, side);
    }

    /// `half` is the side of the node's children.
    fn gray(&mut self, node: NodeId, x: u32, y: u32, half: u32) {
        let children = self.tile.quarters_of(node);

        split_segment(self.north, x, half);
        split_segment(self.west, y, half);
        for (index, child) in (0..).zip(children) {
            let x = x + index % 2 * half;
            let y = y + index / 2 * half;
            if child.is_gray() {
                self.gray(child, x, y, half / 2);
            } else {
                self.block(child, x, y, half);
            }
        }
    }

    /// A leaf of any size, which may have many neighbours.
    #[inline(never)]
    fn block(&mut self, class: NodeId, x: u32, y: u32, side: u32) {
        let north = self.north[x as usize];
        let west = self.west[y as usize];
        let own = self.label(class, [north.before, north.mark, west.mark], x, y);
        let north_length = north.side.min(side);
        let west_length = west.side.min(side);
        let block = LoggedBlock {
            label: own.label,
            x: x as u16,
            y: y as u16,
            side,
            shared_north: u32::from(north.mark.class == class) * north_length,
            shared_west: u32::from(west.mark.class == class) * west_length,
        };
        self.found.blocks.push_if(own.label != NO_LABEL, block);

        self.walk::<true>(own, north.mark, x + north_length..x + side, y);
        let last_west = self.walk::<false>(own, west.mark, y + west_length..y + side, x);

        self.north[x as usize] = Segment {
            mark: own,
            before: last_west,
            side,
        };
        self.west[y as usize].mark = own;
        self.west[y as usize].side = side;
        self.note_edges(own, x, y, side);
    }

    /// Meets the neighbours after the leaf's `first` along a `stretch` of its north side, or else
    /// of its west side, which lies `at` this row or column. Returns the last neighbour.
    #[inline(always)]
    fn walk<const NORTH: bool>(
        &mut self,
        own: Mark,
        first: Mark,
        stretch: Range<u32>,
        at: u32,
    ) -> Mark {
        let mut previous = first;
        let mut along = stretch.start;
        while along < stretch.end {
            let (front, [x, y]) = if NORTH {
                (&self.north, [along, at])
            } else {
                (&self.west, [at, along])
            };
            let Segment { mark, side, .. } = front[along as usize];
            let is_contact = self.touch(own, previous, mark);
            let contact = Contact {
                label: own.label,
                x: x as u16,
                y: y as u16,
                length: side,
            };
            if NORTH {
                self.found.north_contacts.push_if(is_contact, contact);
                self.find_corners([previous, mark, own, own], x, y);
            } else {
                self.found.west_contacts.push_if(is_contact, contact);
                self.find_corners([previous, own, mark, own], x, y);
            }
            previous = mark;
            along += side;
        }
        previous
    }

    /// Labels a leaf from the three pixels that touch its north-west corner.
    #[inline(always)]
    fn label(&mut self, class: NodeId, neighbours: [Mark; 3], x: u32, y: u32) -> Mark {
        let [north_west, north, west] = neighbours;
        let new_label = self.found.classes.len() as u32;
        let mut label = select_unpredictable(class.is_empty(), NO_LABEL, new_label);
        label = select_unpredictable(EIGHT & (class == north_west.class), north_west.label, label);
        label = select_unpredictable(class == north.class, north.label, label);
        label = select_unpredictable(class == west.class, west.label, label);
        self.found.classes.push_if(label == new_label, class);

        // North and west meet through this leaf, or with eight neighbours across its corner. If
        // the pixel between them is of their class too, they have met already.
        let sides_meet = (north.class == west.class)
            & (north.class != north_west.class)
            & (EIGHT | (class == north.class));
        let equivalence = [north.label, west.label];
        self.found.equivalences.push_if(sides_meet, equivalence);

        let own = Mark { class, label };
        self.find_corners([north_west, north, west, own], x, y);
        own
    }

    /// Whether a further neighbour is of the leaf's class.
    ///
    /// That is an equivalence, unless it only continues the contact with the `previous` one.
    #[inline(always)]
    fn touch(&mut self, own: Mark, previous: Mark, neighbour: Mark) -> bool {
        let is_contact = (neighbour.class == own.class) & (own.label != NO_LABEL);
        let is_new = is_contact & (previous.class != own.class);
        let equivalence = [own.label, neighbour.label];
        self.found.equivalences.push_if(is_new, equivalence);
        is_contact
    }

    #[inline(always)]
    fn find_corners(&mut self, pixels: [Mark; 4], x: u32, y: u32) {
        if CORNERS {
            let classes = pixels.map(|mark| mark.class);
            let labels = pixels.map(|mark| mark.label);
            self.found.note_corners(self.rect, x, y, classes, labels);
        }
    }

    /// Adds a leaf to the tile's north and west edges, if it lies on them.
    #[inline(always)]
    fn note_edges(&mut self, mark: Mark, x: u32, y: u32, side: u32) {
        let span = Span {
            label: mark.label,
            length: side,
        };
        if y == 0 {
            self.found.edges.north.push(span);
        }
        if x == 0 {
            self.found.edges.west.push(span);
        }
    }
}

/// Makes a front one empty segment. Its other entries are written before they are read.
#[inline]
fn empty_front(front: &mut Vec<Segment>, side: u32) -> &mut [Segment] {
    front.resize(front.len().max(side as usize), Segment::default());
    front[0] = Segment {
        side,
        ..Segment::default()
    };
    front
}

/// If the segment at `start` spans both halves of a node, gives the second half an entry too.
#[inline(always)]
fn split_segment(front: &mut [Segment], start: u32, half: u32) {
    let first = front[start as usize];
    let second = &mut front[(start + half) as usize];
    let spans_both = first.side > half;
    second.mark = select_unpredictable(spans_both, first.mark, second.mark);
    second.before = select_unpredictable(spans_both, first.mark, second.before);
    second.side = select_unpredictable(spans_both, first.side, second.side);
}

/// The segments of a whole front.
fn spans(front: &[Segment], side: u32) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut start = 0;
    while start < side {
        let segment = &front[start as usize];
        spans.push(Span {
            label: segment.mark.label,
            length: segment.side,
        });
        start += segment.side;
    }
    spans
}
