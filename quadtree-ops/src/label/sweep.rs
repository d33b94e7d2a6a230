//! One pass over a tile's leaves in Morton order, which gives each a provisional label.
//!
//! Two arrays hold the front of what has been seen, as a segment at the start of each block side. A leaf reads and
//! writes one entry for each neighbour, so its cost does not grow with its size.
use std::hint::select_unpredictable;

use quadtree_core::{NodeId, Quadtree, Rect, Value};

use super::findings::{Contact, Findings, Run, Swept};

/// What the sweep remembers of a leaf. Outside the tile it is the default, like an empty leaf's.
#[derive(Clone, Copy, Default)]
struct Mark {
    class: NodeId,
    label: u32,
}

#[derive(Clone, Copy, Default)]
struct Segment {
    mark: Mark,
    /// On the northern front, the pixel west of this segment's first.
    before: Mark,
    /// The side of the leaf. Blocks are aligned, so it reaches as far as any smaller block that starts here.
    side: u32,
}

/// The northern and the western front, whose memory is kept from one tile to the next.
#[derive(Default)]
pub(super) struct Fronts([Vec<Segment>; 2]);

/// The connectivity and the wish for corners are constants, so that each case gets its own loop.
pub(super) struct Sweep<'a, T, const EIGHT: bool, const CORNERS: bool> {
    tile: &'a Quadtree<T>,
    rect: Rect,
    found: &'a mut Findings,
    north: &'a mut [Segment],
    west: &'a mut [Segment],
}

impl<'a, T: Value, const EIGHT: bool, const CORNERS: bool> Sweep<'a, T, EIGHT, CORNERS> {
    /// Sweeps the tile that lies at `rect`.
    pub(super) fn run(
        tile: &'a Quadtree<T>,
        rect: Rect,
        fronts: &'a mut Fronts,
        found: &'a mut Findings,
    ) {
        let (root, side) = (tile.root().id(), tile.root().block().side());
        // Every other entry is written before it is read.
        for front in &mut fronts.0 {
            front.resize(front.len().max(side as usize), Segment::default());
            front[0] = Segment {
                side,
                ..Segment::default()
            };
        }
        let [north, west] = &mut fronts.0;
        let mut sweep = Self {
            tile,
            rect,
            found,
            north,
            west,
        };
        if root.is_gray() {
            sweep.gray(root, 0, 0, side / 2)
        } else {
            sweep.leaf(root, 0, 0, side)
        }
        let runs = |front: &[Segment]| {
            let starts = std::iter::successors(Some(0), |&at: &u32| {
                Some(at + front[at as usize].side).filter(|&at| at < side)
            });
            starts
                .map(|at| Run {
                    label: front[at as usize].mark.label,
                    length: front[at as usize].side,
                })
                .collect()
        };
        (sweep.found.edges.south, sweep.found.edges.east) = (runs(sweep.north), runs(sweep.west));
    }

    /// `half` is the side of the node's children.
    fn gray(&mut self, node: NodeId, x: u32, y: u32, half: u32) {
        let children = self.tile.quarters_of(node);
        if half == 1 {
            return self.four_pixels(children, x, y);
        }
        // A neighbour that spans both halves gets an entry for the second.
        for (front, at) in [(&mut self.north, x), (&mut self.west, y)] {
            let first = front[at as usize];
            let second = &mut front[(at + half) as usize];
            let spans = first.side > half;
            second.mark = select_unpredictable(spans, first.mark, second.mark);
            second.before = select_unpredictable(spans, first.mark, second.before);
            second.side = select_unpredictable(spans, first.side, second.side);
        }
        for (index, child) in (0..).zip(children) {
            let (x, y) = (x + index % 2 * half, y + index / 2 * half);
            match (child.is_gray(), half) {
                (false, _) => self.leaf(child, x, y, half),
                (true, 2) => self.four_pixels(self.tile.quarters_of(child), x, y),
                (true, _) => self.gray(child, x, y, half / 2),
            }
        }
    }

    #[inline(never)]
    fn leaf(&mut self, class: NodeId, x: u32, y: u32, side: u32) {
        let (north, west) = (self.north[x as usize], self.west[y as usize]);
        let own = self.label(class, [north.before, north.mark, west.mark], x, y);
        let (north_length, west_length) = (north.side.min(side), west.side.min(side));
        let shared = |other: Mark, length: u32| u32::from(other.class == class) * length;
        let (shared_north, shared_west) = (
            shared(north.mark, north_length),
            shared(west.mark, west_length),
        );
        self.found.blocks.push_if(
            own.label != 0,
            Swept {
                labels: [own.label],
                x: x as u16,
                y: y as u16,
                side,
                shared_north,
                shared_west,
            },
        );

        let (mut previous, mut at) = (north.mark, x + north_length);
        while at < x + side {
            let Segment {
                mark: other,
                side: length,
                ..
            } = self.north[at as usize];
            let is_shared = self.touch(own, previous, other);
            self.found.north_contacts.push_if(
                is_shared,
                Contact {
                    label: own.label,
                    y,
                    length,
                },
            );
            self.find_corners([previous, other, own, own], at, y);
            (previous, at) = (other, at + length);
        }
        let (mut previous, mut at) = (west.mark, y + west_length);
        while at < y + side {
            let Segment {
                mark: other,
                side: length,
                ..
            } = self.west[at as usize];
            let is_shared = self.touch(own, previous, other);
            self.found.west_contacts.push_if(
                is_shared,
                Contact {
                    label: own.label,
                    y: at,
                    length,
                },
            );
            self.find_corners([previous, own, other, own], x, at);
            (previous, at) = (other, at + length);
        }
        self.north[x as usize] = Segment {
            mark: own,
            before: previous,
            side,
        };
        (self.west[y as usize].mark, self.west[y as usize].side) = (own, side);
        self.note_edges(own, x, y, side);
    }

    /// Most leaves are single pixels, four to a parent. Those need no loops, and no branch on what they hold.
    #[inline(never)]
    fn four_pixels(&mut self, [nw, ne, sw, se]: [NodeId; 4], x: u32, y: u32) {
        let marks = |front: &[Segment], at: u32| {
            let pair = &front[at as usize..at as usize + 2];
            [
                pair[0].mark,
                select_unpredictable(pair[0].side > 1, pair[0].mark, pair[1].mark),
            ]
        };
        let ([above_left, above_right], [beside_top, beside_bottom]) =
            (marks(self.north, x), marks(self.west, y));
        let bits = |shared: [bool; 4]| {
            (0..)
                .zip(shared)
                .fold(0, |bits, (place, shared)| bits | u32::from(shared) << place)
        };
        let shared_north = bits([
            nw == above_left.class,
            ne == above_right.class,
            sw == nw,
            se == ne,
        ]);
        let shared_west = bits([
            nw == beside_top.class,
            ne == nw,
            sw == beside_bottom.class,
            se == sw,
        ]);
        let nw = self.label(
            nw,
            [self.north[x as usize].before, above_left, beside_top],
            x,
            y,
        );
        let ne = self.label(ne, [above_left, above_right, nw], x + 1, y);
        let sw = self.label(sw, [beside_top, nw, beside_bottom], x, y + 1);
        let se = self.label(se, [nw, ne, sw], x + 1, y + 1);
        let labels = [nw.label, ne.label, sw.label, se.label];
        self.found.quads.push_if(
            true,
            Swept {
                labels,
                x: x as u16,
                y: y as u16,
                side: 1,
                shared_north,
                shared_west,
            },
        );

        let north = &mut self.north[x as usize..x as usize + 2];
        (north[0], north[1]) = (
            Segment {
                mark: sw,
                before: beside_bottom,
                side: 1,
            },
            Segment {
                mark: se,
                before: sw,
                side: 1,
            },
        );
        let west = &mut self.west[y as usize..y as usize + 2];
        (west[0].mark, west[0].side, west[1].mark, west[1].side) = (ne, 1, se, 1);
        if x == 0 || y == 0 {
            (0..)
                .zip([nw, ne, sw, se])
                .for_each(|(index, mark)| self.note_edges(mark, x + index % 2, y + index / 2, 1));
        }
    }

    /// Labels a leaf from the three pixels that touch its north-west corner.
    #[inline(always)]
    fn label(
        &mut self,
        class: NodeId,
        [north_west, north, west]: [Mark; 3],
        x: u32,
        y: u32,
    ) -> Mark {
        let fresh = self.found.classes.len() as u32;
        let mut label = select_unpredictable(class.is_empty(), 0, fresh);
        label = select_unpredictable(EIGHT & (class == north_west.class), north_west.label, label);
        label = select_unpredictable(class == north.class, north.label, label);
        label = select_unpredictable(class == west.class, west.label, label);
        self.found.classes.push_if(label == fresh, class);
        // The two sides meet through this leaf, or with eight neighbours across its corner.
        let sides_meet = (north.class == west.class)
            & (north.class != north_west.class)
            & (EIGHT | (class == north.class));
        self.found
            .meetings
            .push_if(sides_meet, [north.label, west.label]);
        let own = Mark { class, label };
        self.find_corners([north_west, north, west, own], x, y);
        own
    }

    /// Whether a further neighbour is of the leaf's class. If it starts a new stretch of that class, they meet.
    #[inline(always)]
    fn touch(&mut self, own: Mark, previous: Mark, other: Mark) -> bool {
        let is_shared = (other.class == own.class) & (own.label != 0);
        self.found.meetings.push_if(
            is_shared & (previous.class != own.class),
            [own.label, other.label],
        );
        is_shared
    }

    #[inline(always)]
    fn find_corners(&mut self, pixels: [Mark; 4], x: u32, y: u32) {
        if CORNERS {
            self.found.note_corners(
                self.rect,
                x,
                y,
                pixels.map(|mark| mark.class),
                pixels.map(|mark| mark.label),
            );
        }
    }

    #[inline(always)]
    fn note_edges(&mut self, mark: Mark, x: u32, y: u32, length: u32) {
        if y == 0 {
            self.found.edges.north.push(Run {
                label: mark.label,
                length,
            });
        }
        if x == 0 {
            self.found.edges.west.push(Run {
                label: mark.label,
                length,
            });
        }
    }
}
