//! The distance from each patch to the nearest other of its class.
//!
//! The runs of a class are held in a tree of boxes. Each run searches it, the nearer box first. A
//! box is passed over if it is no nearer than the best so far for the run's whole patch, or if it
//! holds that patch alone. So the inside of a large patch costs next to nothing.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use foldhash::HashMap;
use quadtree_core::{Error, Result, Value};

use crate::label::OpenPatch;
use crate::rows::Rows;
use crate::{Connectivity, Ground, PixelSize};

const PIECES_PER_LEAF: usize = 24;
/// A tree of fewer pieces is built and searched by one thread.
const PIECES_PER_TASK: usize = 4096;
/// With its share of the tree and of the records of patches.
const BYTES_PER_PIECE: u64 = 24;
/// Where pixels differ along a row, runs are cut to this length, so that each has about one size.
const LONGEST_ON_A_MESH: u32 = 256;

/// A run, or part of one.
#[derive(Clone, Copy)]
struct Piece {
    left: u32,
    right: u32,
    y: u32,
    /// Its patch's id, less 1.
    patch: u32,
}

pub(in crate::metrics) struct Nearest<'a, T> {
    ground: &'a Ground,
    memory: u64,
    by_class: HashMap<T, Vec<Piece>>,
}

impl<'a, T: Value> Nearest<'a, T> {
    pub(in crate::metrics) fn new(ground: &'a Ground, memory: u64) -> Self {
        Self {
            ground,
            memory: memory.min(u64::from(u32::MAX) * BYTES_PER_PIECE),
            by_class: HashMap::default(),
        }
    }

    pub(in crate::metrics) fn add(
        &mut self,
        rows: &Rows,
        open_patches: &[OpenPatch<T>],
    ) -> Result<()> {
        let longest = if self.ground.is_mesh() {
            LONGEST_ON_A_MESH
        } else {
            u32::MAX
        };
        for (y, run) in rows.runs() {
            let open_patch = &open_patches[run.slot as usize];
            let patch = (open_patch.id - 1) as u32;
            let pieces = self.by_class.entry(open_patch.class).or_default();
            let mut left = run.start;
            while left < run.end {
                let right = left.saturating_add(longest).min(run.end) - 1;
                pieces.push(Piece {
                    left,
                    right,
                    y,
                    patch,
                });
                left = right + 1;
            }
        }
        let count: usize = self.by_class.values().map(Vec::len).sum();
        if count as u64 * BYTES_PER_PIECE > self.memory {
            let megabytes = self.memory >> 20;
            return Err(Error::TooLarge(format!(
                "enn needs the whole map in memory, which takes over the {megabytes} MB that are \
                 free: leave it out, or take zones"
            )));
        }
        Ok(())
    }

    /// In metres, for each of so many patches by id. It is infinite for the only one of a class.
    pub(in crate::metrics) fn finish(self, patches: usize, connectivity: Connectivity) -> Vec<f64> {
        let unknown = || AtomicU64::new(f64::INFINITY.to_bits());
        let search = Search {
            ground: self.ground,
            closest: closest_possible(self.ground, connectivity),
            best: std::iter::repeat_with(unknown).take(patches).collect(),
        };
        for mut pieces in self.by_class.into_values() {
            let root = Node::of(&mut pieces, search.ground);
            search.for_all_under(&root, &root);
        }
        let squares = search.best.into_iter().map(AtomicU64::into_inner);
        squares.map(|bits| f64::from_bits(bits).sqrt()).collect()
    }
}

/// The square of a distance at which a search may stop, since two patches are never closer.
fn closest_possible(ground: &Ground, connectivity: Connectivity) -> f64 {
    let pixel = ground.pixel(0);
    let [width, height] = [pixel.width * pixel.width, pixel.height * pixel.height];
    let one_between = 4.0 * width.min(height);
    match (ground.weights(), connectivity) {
        (Some(_), _) => 0.0,
        _ if pixel.skew != 0.0 => 0.0,
        (None, Connectivity::Eight) => one_between,
        (None, Connectivity::Four) => one_between.min(width + height),
    }
}

/// A box round some pixels' centres, the least width and height of those pixels, and their skew
/// that is furthest from 0.
#[derive(Clone, Copy)]
struct Bounds {
    min: [u32; 2],
    max: [u32; 2],
    pixel: [f64; 2],
    skew: f64,
}

impl Bounds {
    #[inline]
    fn of(piece: &Piece, ground: &Ground) -> Self {
        let pixel = ground.pixel_at(piece.left.midpoint(piece.right), piece.y);
        Self {
            min: [piece.left, piece.y],
            max: [piece.right, piece.y],
            pixel: [pixel.width, pixel.height],
            skew: pixel.skew,
        }
    }

    #[inline]
    fn union(self, other: Self) -> Self {
        Self {
            min: [0, 1].map(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].map(|axis| self.max[axis].max(other.max[axis])),
            pixel: [0, 1].map(|axis| self.pixel[axis].min(other.pixel[axis])),
            skew: if self.skew.abs() < other.skew.abs() {
                other.skew
            } else {
                self.skew
            },
        }
    }

    /// The square of the least distance, or where pixels are skewed no more than that. A step is
    /// the geometric mean of the pixels at the two ends, as in the haversine formula.
    #[inline]
    fn gap(&self, other: &Self) -> f64 {
        let along = |axis: usize| {
            let before = other.min[axis].saturating_sub(self.max[axis]);
            let steps = f64::from(before.max(self.min[axis].saturating_sub(other.max[axis])));
            steps * steps * (self.pixel[axis] * other.pixel[axis])
        };
        (along(0) + along(1)) * (1.0 - self.skew.abs().max(other.skew.abs()))
    }

    /// The square of the least distance between two pieces.
    #[inline]
    fn distance(&self, other: &Self) -> f64 {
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

struct Node<'a> {
    bounds: Bounds,
    /// The patch of all its pieces, if they have the same.
    patch: Option<u32>,
    content: Content<'a>,
}

enum Content<'a> {
    Pieces(&'a [Piece]),
    Halves {
        nodes: Box<[Node<'a>; 2]>,
        is_large: bool,
    },
}

impl<'a> Node<'a> {
    /// There must be at least one piece.
    fn of(pieces: &'a mut [Piece], ground: &Ground) -> Self {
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
        let (first, second) = both(
            is_large,
            || Self::of(first, ground),
            || Self::of(second, ground),
        );
        Self {
            bounds: first.bounds.union(second.bounds),
            patch: first.patch.filter(|_| first.patch == second.patch),
            content: Content::Halves {
                nodes: Box::new([first, second]),
                is_large,
            },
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

fn both<R: Send>(
    in_parallel: bool,
    first: impl FnOnce() -> R + Send,
    second: impl FnOnce() -> R + Send,
) -> (R, R) {
    if in_parallel {
        rayon::join(first, second)
    } else {
        (first(), second())
    }
}

struct Search<'a> {
    ground: &'a Ground,
    closest: f64,
    /// The bits of each patch's least squared distance so far, which order as the numbers do.
    best: Vec<AtomicU64>,
}

impl Search<'_> {
    fn for_all_under(&self, node: &Node<'_>, root: &Node<'_>) {
        match &node.content {
            Content::Halves { nodes, is_large } => {
                let [first, second] = &**nodes;
                both(
                    *is_large,
                    || self.for_all_under(first, root),
                    || self.for_all_under(second, root),
                );
            }
            Content::Pieces(pieces) => {
                for piece in *pieces {
                    let best = &self.best[piece.patch as usize];
                    let known = f64::from_bits(best.load(Relaxed));
                    if known > self.closest {
                        let own = Bounds::of(piece, self.ground);
                        let found = self.nearest(root, &own, piece.patch, known);
                        if found < known {
                            best.fetch_min(found.to_bits(), Relaxed);
                        }
                    }
                }
            }
        }
    }

    /// The least of `best` and the squared distances from `own` to what is not of `patch`.
    fn nearest(&self, node: &Node<'_>, own: &Bounds, patch: u32, mut best: f64) -> f64 {
        if node.patch == Some(patch) {
            return best;
        }
        match &node.content {
            Content::Pieces(pieces) => {
                let others = pieces.iter().filter(|piece| piece.patch != patch);
                let gaps = others.map(|piece| own.distance(&Bounds::of(piece, self.ground)));
                gaps.fold(best, f64::min)
            }
            Content::Halves { nodes, .. } => {
                let gaps = nodes.each_ref().map(|half| own.gap(&half.bounds));
                let nearer = usize::from(gaps[1] < gaps[0]);
                for half in [nearer, 1 - nearer] {
                    if gaps[half] < best {
                        best = self.nearest(&nodes[half], own, patch, best);
                    }
                }
                best
            }
        }
    }
}
