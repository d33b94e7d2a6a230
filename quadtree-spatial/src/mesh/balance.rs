//! The well-balanced quadtree of a set of points.
//!
//! A tree is *balanced* if leaves that share a side differ in size by a factor of 2 at most. A
//! leaf's *extended cluster* is the 5 x 5 squares of its size round it. The tree is *well-balanced*
//! if, besides, the leaf of every point has its cluster in the tree, with no other point in it.
//! There is then room to *warp* the leaf's nearest corner, which is to move it onto the point.
//!
//! ```text
//! +---+---+---+---+---+
//! |   |   |   |   |   |
//! +---+---+---+---+---+
//! |   |   |   |   |   |
//! +---+---+---o---+---+     p   a point in its leaf
//! |   |   |  p|   |   |     o   the corner that is warped
//! +---+---+---+---+---+
//! |   |   |   |   |   |
//! +---+---+---+---+---+
//! |   |   |   |   |   |
//! +---+---+---+---+---+
//! ```
//!
//! The tree is kept as the set of its gray squares, on a grid of whole numbers.

use foldhash::HashSet;
use geo_types::{Coord, Rect};
use quadtree_core::{Error, Progress, Result};

use crate::geometry::bounds;
use crate::{PointTree, PrQuadtree};

/// Corners are whole numbers on a grid this many levels below the root.
const GRID_LEVELS: u32 = 50;
/// A cell is at least this share of the largest coordinate, or rounding could bend a triangle.
const FINEST: f64 = 1.0 / (1_u64 << 46) as f64;

/// The root's side is at least this many times the points' span, which leaves room for clusters.
const MARGIN: f64 = 1.75;
/// The smallest root, whose finest cells still have an area that a double can hold.
const SMALLEST_SIDE: f64 = 1e-100;
/// The root is placed to within this fraction of its side, and a point's leaf is no larger.
const FIRST_DIVISIONS: i64 = 16;
/// How many squares an extended cluster reaches from its middle one.
const CLUSTER_REACH: i64 = 2;

/// A point of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Corner {
    pub(super) x: i64,
    pub(super) y: i64,
}

/// A square of the grid, which may lie outside the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Square {
    corner: Corner,
    pub(super) side: i64,
}

impl Square {
    pub(super) const ROOT: Self = Self {
        corner: Corner { x: 0, y: 0 },
        side: 1 << GRID_LEVELS,
    };

    /// The square of `side`, a power of two, that holds a point of the grid.
    fn containing(Corner { x, y }: Corner, side: i64) -> Self {
        Self {
            corner: Corner {
                x: x & -side,
                y: y & -side,
            },
            side,
        }
    }

    /// The point this many half sides from its lowest corner.
    pub(super) fn at(self, x: i64, y: i64) -> Corner {
        Corner {
            x: self.corner.x + x * self.side / 2,
            y: self.corner.y + y * self.side / 2,
        }
    }

    pub(super) fn moved(self, columns: i64, rows: i64) -> Self {
        Self {
            corner: self.at(2 * columns, 2 * rows),
            ..self
        }
    }

    pub(super) fn children(self) -> [Self; 4] {
        [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(x, y)| Self {
            corner: self.at(x, y),
            side: self.side / 2,
        })
    }

    fn is_in_root(self) -> bool {
        Self::containing(self.corner, Self::ROOT.side) == Self::ROOT && self.side <= Self::ROOT.side
    }
}

pub(super) struct Tree {
    origin: Coord,
    /// The length of one step of the grid.
    step: f64,
    /// The length of the shortest side that is allowed.
    finest: f64,
    gray: HashSet<Square>,
    /// For each point, the corner that is moved onto it.
    pub(super) warped: Vec<Corner>,
}

impl Tree {
    /// Splits a square round the points until it is well-balanced. No points give no tree.
    pub(super) fn round(points: &[Coord], progress: &Progress) -> Result<Option<Self>> {
        let Some(all) = bounds(points.iter().copied()) else {
            return Ok(None);
        };
        let mut tree = Self::unsplit(all);
        let index = PrQuadtree::from_points(points.iter().map(|&point| (point, ())))?;
        let first_side = Square::ROOT.side / FIRST_DIVISIONS;
        let mut leaves: Vec<Square> = points
            .iter()
            .map(|&point| Square::containing(tree.snap(point), first_side))
            .collect();

        // Balancing round one point can split the cells round another, so repeat until none does.
        for round in 0.. {
            let gray_before = tree.gray.len();
            // A cluster only shrinks, so once it is rid of other points it stays so.
            let is_first = round == 0;
            for (done, (leaf, &point)) in (0..).zip(leaves.iter_mut().zip(points)) {
                progress.report(done, points.len() as u64)?;
                let old_leaf = *leaf;
                while tree.is_disturbed(*leaf, point)
                    || (is_first && tree.is_crowded(*leaf, &index))
                {
                    *leaf = tree.quarter_round(*leaf, point)?;
                }
                if is_first || *leaf != old_leaf {
                    tree.require_cluster(*leaf);
                }
            }
            if tree.gray.len() == gray_before {
                break;
            }
        }

        for (&leaf, &point) in leaves.iter().zip(points) {
            tree.warped.push(tree.nearest_corner(leaf, point));
        }
        Ok(Some(tree))
    }

    /// A root round `all`, the bounds of the points.
    fn unsplit(all: Rect) -> Self {
        let size = |Coord { x, y }: Coord| x.abs().max(y.abs());
        let largest = size(all.min()).max(size(all.max()));
        let span = all.width().max(all.height());
        let least_side = if span > 0.0 {
            MARGIN * span
        } else {
            largest.max(1.0)
        };

        // A side that is a power of two, at a multiple of its 16th, makes every corner exact.
        let side = least_side.max(SMALLEST_SIDE).log2().ceil().exp2();
        let divisions = FIRST_DIVISIONS as f64;
        let start = |centre: f64| {
            let rounded = (centre / side * divisions).round() * side / divisions;
            rounded - side / 2.0
        };
        Self {
            origin: Coord {
                x: start(all.center().x),
                y: start(all.center().y),
            },
            step: side / Square::ROOT.side as f64,
            finest: FINEST * largest.max(side),
            gray: HashSet::default(),
            warped: Vec::new(),
        }
    }

    pub(super) fn is_gray(&self, square: Square) -> bool {
        self.gray.contains(&square)
    }

    pub(super) fn gray_count(&self) -> usize {
        self.gray.len()
    }

    /// Where a point of the grid lies in the plane.
    pub(super) fn place(&self, corner: Corner) -> Coord {
        let steps = Coord::from((corner.x as f64, corner.y as f64));
        self.origin + steps * self.step
    }

    /// The point of the grid at or below a point of the plane.
    fn snap(&self, point: Coord) -> Corner {
        let Coord { x, y } = (point - self.origin) / self.step;
        Corner {
            x: x as i64,
            y: y as i64,
        }
    }

    fn nearest_corner(&self, leaf: Square, point: Coord) -> Corner {
        let mut nudged = self.snap(point);
        nudged.x += leaf.side / 2;
        nudged.y += leaf.side / 2;
        Square::containing(nudged, leaf.side).corner
    }

    /// The quarter of `leaf` that holds `point`, unless that is too small.
    fn quarter_round(&self, leaf: Square, point: Coord) -> Result<Square> {
        let quarter = Square::containing(self.snap(point), leaf.side / 2);
        if (quarter.side as f64) * self.step < self.finest {
            let Coord { x, y } = point;
            let cause = format!("the point {x:?}, {y:?} is too close to another to mesh");
            return Err(Error::Invalid(cause));
        }
        Ok(quarter)
    }

    /// Whether the leaf's extended cluster holds a second point.
    fn is_crowded(&self, leaf: Square, points: &PrQuadtree<()>) -> bool {
        let low = leaf.moved(-CLUSTER_REACH, -CLUSTER_REACH).at(0, 0);
        let high = leaf.moved(CLUSTER_REACH, CLUSTER_REACH).at(2, 2);
        let cluster = Rect::new(self.place(low), self.place(high));
        points.within(cluster).nth(1).is_some()
    }

    /// Whether any of the four squares round the corner to be moved is split, or would have a
    /// vertex on a side.
    fn is_disturbed(&self, leaf: Square, point: Coord) -> bool {
        let beyond = Square {
            corner: self.nearest_corner(leaf, point),
            ..leaf
        };
        (-2..2).any(|columns| (-2..2).any(|rows| self.is_gray(beyond.moved(columns, rows))))
    }

    /// Makes every square of the leaf's extended cluster a node of the tree.
    fn require_cluster(&mut self, leaf: Square) {
        for columns in -CLUSTER_REACH..=CLUSTER_REACH {
            for rows in -CLUSTER_REACH..=CLUSTER_REACH {
                self.require(leaf.moved(columns, rows));
            }
        }
    }

    /// Makes a square a node of the tree. Its parent's neighbours must then be nodes too, which is
    /// the 2:1 balance.
    fn require(&mut self, square: Square) {
        let parent = Square::containing(square.corner, 2 * square.side);
        if parent.is_in_root() && self.gray.insert(parent) {
            for (columns, rows) in [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)] {
                self.require(parent.moved(columns, rows));
            }
        }
    }
}
