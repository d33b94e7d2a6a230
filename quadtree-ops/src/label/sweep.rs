//! One pass over a tile's leaves in Morton order, which shows each leaf what lies along its north and west sides.
//!
//! Two arrays hold the front of what has been seen, as a segment at the start of each block side. A leaf reads and
//! writes one entry for each neighbour, so its cost does not grow with its size.

use std::hint::select_unpredictable;

use quadtree_core::{Block, Node, Value};

/// What the sweep remembers of a leaf. Outside the tile it is the default, like an empty leaf's.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) key: u32,
    pub(super) label: u32,
}

/// The three pixels that touch a leaf's north-west corner.
#[derive(Clone, Copy)]
pub(super) struct Around {
    pub(super) north_west: Mark,
    pub(super) north: Mark,
    pub(super) west: Mark,
    /// How far the northern and the western neighbour run along the leaf.
    pub(super) north_length: u32,
    pub(super) west_length: u32,
}

/// A further neighbour along a leaf's north or west side.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub(super) own: Mark,
    /// The neighbour before this one.
    pub(super) previous: Mark,
    pub(super) other: Mark,
    /// Where the contact starts.
    pub(super) x: u32,
    pub(super) y: u32,
    pub(super) length: u32,
}

pub(super) trait Visitor<T> {
    fn leaf(&mut self, leaf: Node<'_, T>, around: Around) -> Mark;
    fn north(&mut self, contact: Contact);
    fn west(&mut self, contact: Contact);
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

#[derive(Clone, Copy)]
struct Segment {
    mark: Mark,
    /// On the northern front, the pixel west of this segment's first.
    before: Mark,
    /// The side of the leaf. Blocks are aligned, so it reaches as far as any smaller block that starts here.
    side: u32,
}

struct Sweep<'a, V> {
    north: Vec<Segment>,
    west: Vec<Segment>,
    edges: Edges,
    visitor: &'a mut V,
}

/// Visits every leaf below `root`, and returns the edges of its square.
pub(super) fn sweep<T: Value>(root: Node<'_, T>, visitor: &mut impl Visitor<T>) -> Edges {
    let side = root.block().side();
    let outside = Segment { mark: Mark::default(), before: Mark::default(), side };
    let front = vec![outside; if root.is_gray() { side as usize } else { 1 }];
    let mut sweep = Sweep { north: front.clone(), west: front, edges: Edges::default(), visitor };
    if root.is_gray() {
        sweep.gray(root)
    } else {
        sweep.leaf(root)
    }
    let runs = |front: &[Segment]| {
        let starts =
            std::iter::successors(Some(0), |&at: &u32| Some(at + front[at as usize].side).filter(|&at| at < side));
        starts.map(|at| Run { label: front[at as usize].mark.label, length: front[at as usize].side }).collect()
    };
    Edges { south: runs(&sweep.north), east: runs(&sweep.west), ..sweep.edges }
}

impl<V> Sweep<'_, V> {
    fn gray<T: Value>(&mut self, node: Node<'_, T>)
    where
        V: Visitor<T>,
    {
        let block = node.block();
        if block.level() == 1 {
            return self.four_pixels(node);
        }
        // A neighbour that spans both halves gets an entry for the second.
        let half = block.side() / 2;
        for (front, at) in [(&mut self.north, block.x()), (&mut self.west, block.y())] {
            let (first, second) = (front[at as usize], &mut front[(at + half) as usize]);
            *second = select_unpredictable(first.side > half, Segment { before: first.mark, ..first }, *second);
        }
        for child in node.quarters() {
            if child.is_gray() { self.gray(child) } else { self.leaf(child) }
        }
    }

    #[inline(always)]
    fn leaf<T: Value>(&mut self, node: Node<'_, T>)
    where
        V: Visitor<T>,
    {
        let (x, y, side) = (node.block().x(), node.block().y(), node.block().side());
        let (north, west) = (self.north[x as usize], self.west[y as usize]);
        let (north_length, west_length) = (north.side.min(side), west.side.min(side));
        let around = Around { north_west: north.before, north: north.mark, west: west.mark, north_length, west_length };
        let own = self.visitor.leaf(node, around);

        let (mut previous, mut at) = (north.mark, x + north_length);
        while at < x + side {
            let Segment { mark: other, side: length, .. } = self.north[at as usize];
            self.visitor.north(Contact { own, previous, other, x: at, y, length });
            (previous, at) = (other, at + length);
        }
        let (mut previous, mut at) = (west.mark, y + west_length);
        while at < y + side {
            let Segment { mark: other, side: length, .. } = self.west[at as usize];
            self.visitor.west(Contact { own, previous, other, x, y: at, length });
            (previous, at) = (other, at + length);
        }
        self.north[x as usize] = Segment { mark: own, before: previous, side };
        self.west[y as usize] = Segment { mark: own, before: previous, side };
        self.note_edges(node.block(), own);
    }

    /// Most leaves are single pixels, four to a parent. Those need no loops, and no branch on what they hold.
    #[inline(always)]
    fn four_pixels<T: Value>(&mut self, node: Node<'_, T>)
    where
        V: Visitor<T>,
    {
        let (x, y) = (node.block().x() as usize, node.block().y() as usize);
        let marks =
            |front: &[Segment]| [front[0].mark, select_unpredictable(front[0].side > 1, front[0].mark, front[1].mark)];
        let (north, west) = (&mut self.north[x..x + 2], &mut self.west[y..y + 2]);
        let (corner, [above_left, above_right], [beside_top, beside_bottom]) =
            (north[0].before, marks(north), marks(west));
        let around = |north_west, north, west| Around { north_west, north, west, north_length: 1, west_length: 1 };
        let pixels = node.quarters();
        let nw = self.visitor.leaf(pixels[0], around(corner, above_left, beside_top));
        let ne = self.visitor.leaf(pixels[1], around(above_left, above_right, nw));
        let sw = self.visitor.leaf(pixels[2], around(beside_top, nw, beside_bottom));
        let se = self.visitor.leaf(pixels[3], around(nw, ne, sw));
        let segment = |mark, before| Segment { mark, before, side: 1 };
        north.copy_from_slice(&[segment(sw, beside_bottom), segment(se, sw)]);
        west.copy_from_slice(&[segment(ne, nw), segment(se, sw)]);
        if x == 0 || y == 0 {
            pixels.iter().zip([nw, ne, sw, se]).for_each(|(pixel, mark)| self.note_edges(pixel.block(), mark));
        }
    }

    #[inline(always)]
    fn note_edges(&mut self, block: Block, mark: Mark) {
        let run = Run { label: mark.label, length: block.side() };
        if block.y() == 0 {
            self.edges.north.push(run);
        }
        if block.x() == 0 {
            self.edges.west.push(run);
        }
    }
}
