//! The pieces of one class in one strip, in a packed tree of boxes.
//!
//! It is loaded by sort-tile-recursive, with a counting sort: the pieces come in rows and are dealt into
//! upright slabs. They fill the leaves going down one slab and up the next. A leaf keeps each field of its
//! pieces together, so that vector instructions measure them all at once.

use fearless_simd::f64x4;
use fearless_simd::prelude::*;

use super::boxes::{Bounds, Piece, lesser};
use crate::Ground;
use crate::spool::{read_number, write_number};

const PIECES_PER_LEAF: usize = 32;
/// Slabs are made of bins of columns, which are about so many times as narrow.
const BINS_PER_SLAB: u32 = 8;

#[derive(Clone)]
pub(super) struct Packed {
    leaves: Vec<Leaf>,
    count: usize,
    /// The node of each leaf, then those of pairs of them, and so on up to one.
    pub(super) levels: Vec<Vec<Node>>,
}

/// The last is filled up with copies of its first piece.
#[derive(Clone, Default)]
pub(super) struct Leaf {
    left: [u32; PIECES_PER_LEAF],
    right: [u32; PIECES_PER_LEAF],
    y: [u32; PIECES_PER_LEAF],
    patch: [u32; PIECES_PER_LEAF],
}

/// A box round one piece or more.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) bounds: Bounds,
    /// The patch of all its pieces, if they have the same.
    pub(super) patch: Option<u32>,
}

impl Node {
    #[inline(always)]
    pub(super) fn of(piece: Piece, ground: &Ground) -> Self {
        Self {
            bounds: Bounds::of(&piece, ground),
            patch: Some(piece.patch),
        }
    }

    #[inline(always)]
    pub(super) fn union(self, other: Self) -> Self {
        Self {
            bounds: self.bounds.union(other.bounds),
            patch: self.patch.filter(|_| self.patch == other.patch),
        }
    }

    /// No two patches, one of each, have a lesser square of their distance.
    #[inline(always)]
    pub(super) fn gap(&self, other: &Self) -> f64 {
        let is_one_patch = self.patch.is_some() & (self.patch == other.patch);
        if is_one_patch {
            f64::INFINITY
        } else {
            self.bounds.gap(&other.bounds)
        }
    }
}

impl Leaf {
    #[inline(always)]
    fn get(&self, place: usize) -> Piece {
        Piece {
            left: self.left[place],
            right: self.right[place],
            y: self.y[place],
            patch: self.patch[place],
        }
    }

    #[inline(always)]
    fn set(&mut self, place: usize, piece: Piece) {
        self.left[place] = piece.left;
        self.right[place] = piece.right;
        self.y[place] = piece.y;
        self.patch[place] = piece.patch;
    }

    /// The least sum of the weighted squares of the columns and the rows to a piece of another patch, of
    /// which it must have one.
    #[inline(always)]
    fn least_gap<S: Simd>(&self, simd: S, own: &Bounds, patch: u32, weights: [f64; 2]) -> f64 {
        let from = |a: u32, b: u32| a.wrapping_sub(b).cast_signed();
        let [mut columns, mut rows] = [[0.0; PIECES_PER_LEAF]; 2];
        for place in 0..PIECES_PER_LEAF {
            // Its own patch is put as far away as can be.
            let least = if self.patch[place] == patch {
                i32::MAX
            } else {
                0
            };
            let across =
                from(self.left[place], own.max[0]).max(from(own.min[0], self.right[place]));
            columns[place] = across.max(least).into();
            rows[place] = from(self.y[place], own.min[1])
                .wrapping_abs()
                .max(least)
                .into();
        }
        let mut least = f64x4::splat(simd, f64::INFINITY);
        for (columns, rows) in columns.chunks_exact(4).zip(rows.chunks_exact(4)) {
            let (columns, rows) = (
                f64x4::from_slice(simd, columns),
                f64x4::from_slice(simd, rows),
            );
            least = least.min(columns * columns * weights[0] + rows * rows * weights[1]);
        }
        lesser(lesser(least[0], least[2]), lesser(least[1], least[3]))
    }
}

impl Packed {
    /// There must be at least one piece, and they must be in rows from the top down.
    pub(super) fn new(pieces: &[Piece], ground: &Ground) -> Self {
        let mut leaves = vec![Leaf::default(); pieces.len().div_ceil(PIECES_PER_LEAF)];
        let mut slabs = (leaves.len() > 1).then(|| Slabs::of(pieces));
        for (index, &piece) in pieces.iter().enumerate() {
            let place = slabs.as_mut().map_or(index, |own| own.place_for(piece));
            leaves[place / PIECES_PER_LEAF].set(place % PIECES_PER_LEAF, piece);
        }
        Self::over(leaves, pieces.len(), ground)
    }

    fn over(mut leaves: Vec<Leaf>, count: usize, ground: &Ground) -> Self {
        let last = &mut leaves[(count - 1) / PIECES_PER_LEAF];
        for place in (count - 1) % PIECES_PER_LEAF + 1..PIECES_PER_LEAF {
            last.set(place, last.get(0));
        }
        let of_leaf = |leaf: &Leaf| {
            let first = Node::of(leaf.get(0), ground);
            if ground.weights().is_some() {
                let others =
                    (1..PIECES_PER_LEAF.min(count)).map(|place| Node::of(leaf.get(place), ground));
                return others.fold(first, Node::union);
            }
            let Node { mut bounds, patch } = first;
            bounds.min =
                [&leaf.left, &leaf.y].map(|all| all.iter().copied().fold(u32::MAX, u32::min));
            bounds.max = [&leaf.right, &leaf.y].map(|all| all.iter().copied().fold(0, u32::max));
            Node {
                bounds,
                patch: patch.filter(|&own| leaf.patch == [own; PIECES_PER_LEAF]),
            }
        };
        let mut levels = vec![Vec::from_iter(leaves.iter().map(of_leaf))];
        while let Some(below @ [_, _, ..]) = levels.last().map(Vec::as_slice) {
            let of_pair = |pair: &[Node]| pair[0].union(pair[pair.len() - 1]);
            levels.push(below.chunks(2).map(of_pair).collect());
        }
        Self {
            leaves,
            count,
            levels,
        }
    }

    pub(super) fn root(&self) -> Node {
        self.levels[self.levels.len() - 1][0]
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.leaves.len() * (size_of::<Leaf>() + 2 * size_of::<Node>())
    }

    #[inline(always)]
    pub(super) fn pieces_of(&self, leaf: usize) -> impl Iterator<Item = Piece> {
        let count = (self.count - leaf * PIECES_PER_LEAF).min(PIECES_PER_LEAF);
        let leaf = &self.leaves[leaf];
        (0..count).map(|place| leaf.get(place))
    }

    /// The least of `best` and the squared distances from one piece to those of other patches in a leaf,
    /// which must have some.
    #[inline(always)]
    pub(super) fn nearest_in(
        &self,
        simd: impl Simd,
        leaf: usize,
        own: &Bounds,
        patch: u32,
        best: f64,
        ground: &Ground,
    ) -> f64 {
        let weights = own.weights(&self.levels[0][leaf].bounds);
        let gap = self.leaves[leaf].least_gap(simd, own, patch, weights);
        if gap >= best || ground.has_like_rectangles() {
            return lesser(gap, best);
        }
        let others = self.pieces_of(leaf).filter(|piece| piece.patch != patch);
        others
            .map(|piece| own.distance(&Bounds::of(&piece, ground)))
            .fold(best, lesser)
    }

    /// Each field is written as its change from the piece before, which is small.
    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        write_number(&mut bytes, self.count as u64);
        let mut before = [0; 4];
        for piece in (0..self.leaves.len()).flat_map(|leaf| self.pieces_of(leaf)) {
            let fields = [piece.left, piece.right - piece.left, piece.y, piece.patch];
            for (field, before) in fields.into_iter().zip(&mut before) {
                let change = field
                    .wrapping_sub(std::mem::replace(before, field))
                    .cast_signed();
                write_number(
                    &mut bytes,
                    (change << 1 ^ change >> 31).cast_unsigned().into(),
                );
            }
        }
        bytes
    }

    pub(super) fn from_bytes(bytes: &[u8], ground: &Ground) -> Self {
        let bytes = &mut bytes.iter();
        let count = read_number(bytes) as usize;
        let mut leaves = vec![Leaf::default(); count.div_ceil(PIECES_PER_LEAF)];
        let mut fields = [0_u32; 4];
        for place in 0..count {
            for field in &mut fields {
                let change = read_number(bytes) as u32;
                *field = field.wrapping_add(change >> 1 ^ (change & 1).wrapping_neg());
            }
            let [left, length, y, patch] = fields;
            let piece = Piece {
                left,
                right: left + length,
                y,
                patch,
            };
            leaves[place / PIECES_PER_LEAF].set(place % PIECES_PER_LEAF, piece);
        }
        Self::over(leaves, count, ground)
    }
}

/// Stretches of columns with about as many pieces in each, which make leaves about square.
struct Slabs {
    left: u32,
    /// A bin has two to the power of this many columns.
    shift: u32,
    of_bins: Vec<usize>,
    /// The place of each slab's next piece, and the step from there.
    next: Vec<(usize, isize)>,
}

impl Slabs {
    fn of(pieces: &[Piece]) -> Self {
        let columns = || pieces.iter().map(|piece| piece.left);
        let left = columns().fold(u32::MAX, u32::min);
        let width = columns().fold(0, u32::max) - left + 1;
        let height = pieces[pieces.len() - 1].y - pieces[0].y + 1;
        let leaves = pieces.len().div_ceil(PIECES_PER_LEAF);
        let count = (leaves as f64 * f64::from(width) / f64::from(height)).sqrt() as usize;
        let count = count.clamp(1, leaves);
        let shift = (width / BINS_PER_SLAB / count as u32).max(1).ilog2();

        let mut of_bins = vec![0; (width >> shift) as usize + 1];
        columns().for_each(|x| of_bins[((x - left) >> shift) as usize] += 1);
        let (mut next, mut start, mut end) = (Vec::new(), 0, 0);
        for bin in &mut of_bins {
            end += std::mem::replace(bin, next.len());
            if end > start
                && (end * count >= (next.len() + 1) * pieces.len() || end == pieces.len())
            {
                next.push(if next.len() % 2 == 0 {
                    (start, 1)
                } else {
                    (end - 1, -1)
                });
                start = end;
            }
        }
        Self {
            left,
            shift,
            of_bins,
            next,
        }
    }

    #[inline]
    fn place_for(&mut self, piece: Piece) -> usize {
        let (place, step) =
            &mut self.next[self.of_bins[((piece.left - self.left) >> self.shift) as usize]];
        std::mem::replace(place, place.wrapping_add_signed(*step))
    }
}
