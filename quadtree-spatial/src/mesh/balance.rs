//! The well-balanced quadtree of a set of points.

use foldhash::HashSet;
use geo_types::{Coord, Rect};
use quadtree_core::{Error, Progress, Result};

use crate::geometry::bounds;
use crate::{PointTree, PrQuadtree};

/// Corners are whole numbers on a grid this many levels below the root.
const GRID_LEVELS: u32 = 50;
/// A cell is at least this share of the largest coordinate, so that rounding cannot bend a triangle.
const FINEST: f64 = 1.0 / (1_u64 << 46) as f64;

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
    gray: HashSet<Square>,
    /// For each point, the corner that is moved onto it.
    pub(super) warped: Vec<Corner>,
}

impl Tree {
    /// Splits until each point's leaf has its extended cluster in the tree, with no other point in it.
    pub(super) fn round(points: &[Coord], progress: &Progress) -> Result<Option<Self>> {
        let Some(all) = bounds(points.iter().copied()) else {
            return Ok(None);
        };
        let size = |Coord { x, y }: Coord| x.abs().max(y.abs());
        let (span, largest) = (
            all.width().max(all.height()),
            size(all.min()).max(size(all.max())),
        );
        // A side that is a power of two, at a multiple of its 16th, makes every corner an exact number.
        let side = (if span > 0.0 {
            1.75 * span
        } else {
            largest.max(1.0)
        })
        .max(1e-100)
        .log2()
        .ceil()
        .exp2();
        let start = |centre: f64| (centre / side * 16.0).round() * side / 16.0 - side / 2.0;
        let origin = Coord {
            x: start(all.center().x),
            y: start(all.center().y),
        };
        let mut tree = Self {
            origin,
            step: side / Square::ROOT.side as f64,
            gray: HashSet::default(),
            warped: Vec::new(),
        };

        let (index, finest) = (
            PrQuadtree::from_points(points.iter().map(|&point| (point, ())))?,
            FINEST * largest.max(side),
        );
        let mut leaves: Vec<Square> = points
            .iter()
            .map(|&point| Square::containing(tree.snap(point), Square::ROOT.side / 16))
            .collect();
        // Balancing round one point can split the cells round another, so this runs until nothing changes.
        for round in 0.. {
            let before = tree.gray.len();
            for (done, (leaf, &point)) in (0..).zip(leaves.iter_mut().zip(points)) {
                progress.report(done, points.len() as u64)?;
                let mut is_new = round == 0;
                let cluster = |leaf: Square| {
                    Rect::new(tree.place(leaf.at(-4, -4)), tree.place(leaf.at(6, 6)))
                };
                while tree.is_disturbed(*leaf, point)
                    || (round == 0 && index.within(cluster(*leaf)).nth(1).is_some())
                {
                    (*leaf, is_new) = (Square::containing(tree.snap(point), leaf.side / 2), true);
                    if (leaf.side as f64) * tree.step < finest {
                        let Coord { x, y } = point;
                        return Err(Error::Invalid(format!(
                            "the point {x:?}, {y:?} is too close to another to mesh"
                        )));
                    }
                }
                for (columns, rows) in (-2..=2)
                    .flat_map(|columns| (-2..=2).map(move |rows| (columns, rows)))
                    .filter(|_| is_new)
                {
                    tree.require(leaf.moved(columns, rows));
                }
            }
            if tree.gray.len() == before {
                break;
            }
        }
        tree.warped = leaves
            .iter()
            .zip(points)
            .map(|(&leaf, &point)| tree.nearest_corner(leaf, point))
            .collect();
        Ok(Some(tree))
    }

    pub(super) fn is_gray(&self, square: Square) -> bool {
        self.gray.contains(&square)
    }

    pub(super) fn gray_count(&self) -> usize {
        self.gray.len()
    }

    pub(super) fn place(&self, Corner { x, y }: Corner) -> Coord {
        self.origin
            + Coord {
                x: x as f64,
                y: y as f64,
            } * self.step
    }

    fn snap(&self, point: Coord) -> Corner {
        let Coord { x, y } = (point - self.origin) / self.step;
        Corner {
            x: x as i64,
            y: y as i64,
        }
    }

    fn nearest_corner(&self, leaf: Square, point: Coord) -> Corner {
        let (Corner { x, y }, half) = (self.snap(point), leaf.side / 2);
        Square::containing(
            Corner {
                x: x + half,
                y: y + half,
            },
            leaf.side,
        )
        .corner
    }

    /// Whether any of the four squares round the corner to be moved is split, or would have a vertex on a side.
    fn is_disturbed(&self, leaf: Square, point: Coord) -> bool {
        let beyond = Square {
            corner: self.nearest_corner(leaf, point),
            ..leaf
        };
        (-2..2).any(|columns| (-2..2).any(|rows| self.is_gray(beyond.moved(columns, rows))))
    }

    /// Makes a square a node of the tree. Its parent's neighbours must then be nodes too, which is the 2:1 balance.
    fn require(&mut self, square: Square) {
        let parent = Square::containing(square.corner, 2 * square.side);
        if parent.is_in_root() && self.gray.insert(parent) {
            for (columns, rows) in [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)] {
                self.require(parent.moved(columns, rows));
            }
        }
    }
}
