//! The runs of some patches, in a tree of boxes.

use crate::rows::Run;
use crate::{Ground, PixelSize};

const PIECES_PER_LEAF: usize = 24;
/// A tree of fewer pieces is built by one thread.
const PIECES_PER_TASK: usize = 4096;
/// Where pixels differ along a row, runs are cut to this length, so that each has about one size.
const LONGEST_ON_A_MESH: u32 = 256;

/// A run, or part of one.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(super) left: u32,
    pub(super) right: u32,
    pub(super) y: u32,
    /// Its patch's id, less 1.
    pub(crate) patch: u32,
}

impl Piece {
    /// Adds the pieces of one run of a patch.
    #[inline]
    pub(crate) fn add(pieces: &mut Vec<Self>, y: u32, run: Run, patch: u32, ground: &Ground) {
        let longest = if ground.is_mesh() {
            LONGEST_ON_A_MESH
        } else {
            u32::MAX
        };
        let mut left = run.start;
        while left < run.end {
            let right = left.saturating_add(longest).min(run.end) - 1;
            pieces.push(Self {
                left,
                right,
                y,
                patch,
            });
            left = right + 1;
        }
    }
}

/// A box round some pixels' centres, the least width and height of those pixels, and their skew
/// that is furthest from 0.
#[derive(Clone, Copy)]
pub(crate) struct Bounds {
    pub(super) min: [u32; 2],
    pub(super) max: [u32; 2],
    pixel: [f64; 2],
    skew: f64,
}

impl Bounds {
    #[inline]
    pub(crate) fn of(piece: &Piece, ground: &Ground) -> Self {
        let pixel = ground.pixel_at(piece.left.midpoint(piece.right), piece.y);
        Self {
            min: [piece.left, piece.y],
            max: [piece.right, piece.y],
            pixel: [pixel.width, pixel.height],
            skew: pixel.skew,
        }
    }

    #[inline]
    pub(super) fn union(self, other: Self) -> Self {
        Self {
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
            pixel: [0, 1].map(|axis| lesser(self.pixel[axis], other.pixel[axis])),
            skew: if self.skew.abs() < other.skew.abs() {
                other.skew
            } else {
                self.skew
            },
        }
    }

    /// Its width and height together.
    pub(super) fn span(&self) -> u32 {
        self.max[0] - self.min[0] + (self.max[1] - self.min[1])
    }

    /// The square of the least distance, or where pixels are skewed no more than that. A step is
    /// the geometric mean of the pixels at the two ends, as in the haversine formula.
    #[inline]
    pub(crate) fn gap(&self, other: &Self) -> f64 {
        let weights = self.weights(other);
        let along = |axis: usize| {
            let before = other.min[axis].saturating_sub(self.max[axis]);
            let steps = f64::from(before.max(self.min[axis].saturating_sub(other.max[axis])));
            steps * steps * weights[axis]
        };
        along(0) + along(1)
    }

    /// What [`gap`](Self::gap) multiplies the squares of columns and of rows by.
    #[inline]
    pub(super) fn weights(&self, other: &Self) -> [f64; 2] {
        let straight = lesser(1.0 - self.skew.abs(), 1.0 - other.skew.abs());
        [0, 1].map(|axis| self.pixel[axis] * other.pixel[axis] * straight)
    }

    /// The square of the least distance between two pieces.
    #[inline]
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        if self.skew == 0.0 && other.skew == 0.0 {
            return self.gap(other);
        }
        let [width, height] = [0, 1].map(|axis| (self.pixel[axis] * other.pixel[axis]).sqrt());
        let skew = self.skew.midpoint(other.skew);
        let pixel = PixelSize {
            skew,
            ..PixelSize::new(width, height)
        };
        let from_own = |theirs: u32, own: u32| f64::from(theirs) - f64::from(own);
        let rows = from_own(other.min[1], self.min[1]);
        let upright = (-rows * height * skew / width).round();
        let fewest = from_own(other.min[0], self.max[0]);
        let most = from_own(other.max[0], self.min[0]);
        pixel.squared_distance(upright.max(fewest).min(most), rows)
    }
}

/// It is quicker than `min`, which must mind NaN.
#[inline(always)]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

pub(crate) struct Node<'a> {
    pub(crate) bounds: Bounds,
    /// The patch of all its pieces, if they have the same.
    pub(crate) patch: Option<u32>,
    pub(crate) content: Content<'a>,
}

pub(crate) enum Content<'a> {
    Pieces(&'a [Piece]),
    Halves(Box<[Node<'a>; 2]>),
}

impl<'a> Node<'a> {
    /// There must be at least one piece.
    pub(crate) fn of(pieces: &'a mut [Piece], ground: &Ground) -> Self {
        if pieces.len() <= PIECES_PER_LEAF {
            let each = pieces.iter().map(|piece| Bounds::of(piece, ground));
            let patch = pieces[0].patch;
            return Self {
                bounds: each.fold(Bounds::of(&pieces[0], ground), Bounds::union),
                patch: pieces.iter().all(|own| own.patch == patch).then_some(patch),
                content: Content::Pieces(pieces),
            };
        }
        let is_large = pieces.len() > PIECES_PER_TASK;
        let [first, second] = halve(pieces);
        let (first, second) = if is_large {
            rayon::join(|| Self::of(first, ground), || Self::of(second, ground))
        } else {
            (Self::of(first, ground), Self::of(second, ground))
        };
        Self::above(first, second)
    }

    /// A tree over some others, each of which stays whole.
    pub(super) fn over(mut nodes: Vec<Self>) -> Option<Self> {
        if nodes.len() < 2 {
            return nodes.pop();
        }
        let all = nodes.iter().map(|node| node.bounds).reduce(Bounds::union)?;
        let axis = usize::from(all.max[0] - all.min[0] < all.max[1] - all.min[1]);
        let middle = nodes.len() / 2;
        nodes.select_nth_unstable_by_key(middle, |own| {
            own.bounds.min[axis].midpoint(own.bounds.max[axis])
        });
        let second = Self::over(nodes.split_off(middle))?;
        Some(Self::above(Self::over(nodes)?, second))
    }

    fn above(first: Self, second: Self) -> Self {
        Self {
            bounds: first.bounds.union(second.bounds),
            patch: first.patch.filter(|_| first.patch == second.patch),
            content: Content::Halves(Box::new([first, second])),
        }
    }
}

/// Across the way that a sample of the pieces spreads most.
fn halve(pieces: &mut [Piece]) -> [&mut [Piece]; 2] {
    let column = |piece: &Piece| piece.left.midpoint(piece.right);
    let row = |piece: &Piece| piece.y;
    let spread = |at: fn(&Piece) -> u32| {
        let sample = pieces
            .iter()
            .step_by(pieces.len() / PIECES_PER_LEAF)
            .map(at);
        sample
            .clone()
            .max()
            .zip(sample.min())
            .map(|(max, min)| max - min)
    };
    let middle = pieces.len() / 2;
    if spread(column) > spread(row) {
        pieces.select_nth_unstable_by_key(middle, column);
    } else {
        pieces.select_nth_unstable_by_key(middle, row);
    }
    pieces.split_at_mut(middle).into()
}
