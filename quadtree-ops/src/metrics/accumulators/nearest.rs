//! The distance from each patch to the nearest other of its class, and to all within a radius.
//!
//! The runs of a class are held in a tree of boxes. Each run searches it, the nearer box first. A
//! box is passed over if it is no nearer than the best so far for the run's whole patch, or if it
//! holds that patch alone. So the inside of a large patch costs next to nothing.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use foldhash::HashMap;
use quadtree_core::{Error, Result, Value, parallel};

use crate::gaps::{Bounds, Content, Neighbours, Node, Piece, both};
use crate::label::OpenPatch;
use crate::rows::Rows;
use crate::{Connectivity, Ground};

/// With its share of the tree and of the records of patches.
const BYTES_PER_PIECE: u64 = 24;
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
        for (y, run) in rows.runs() {
            let open_patch = &open_patches[run.slot as usize];
            let patch = (open_patch.id - 1) as u32;
            let pieces = self.by_class.entry(open_patch.class).or_default();
            Piece::add(pieces, y, run, patch, self.ground);
        }
        let count: usize = self.by_class.values().map(Vec::len).sum();
        if count as u64 * BYTES_PER_PIECE > self.memory {
            let megabytes = self.memory >> 20;
            return Err(Error::TooLarge(format!(
                "enn, prox and connect need the whole map in memory, which takes over the \
                 {megabytes} MB that are free: leave them out, or take zones"
            )));
        }
        Ok(())
    }

    /// For each patch by id, given their areas in square metres: the sum of each neighbour's area
    /// over its distance squared, and how many those are.
    pub(in crate::metrics) fn proximities(
        &mut self,
        areas: &[f64],
        radius: f64,
    ) -> Vec<(f64, usize)> {
        let mut all = vec![(0.0, 0); areas.len()];
        for pieces in self.by_class.values_mut() {
            let neighbours = Neighbours::new(pieces, self.ground);
            let sums = parallel::map(neighbours.patches(), |(patch, tree)| {
                let near = neighbours.of(tree, radius, |_| true);
                let terms = near
                    .iter()
                    .map(|&(other, metres)| areas[other as usize] / metres.powi(2));
                (patch, (terms.sum(), near.len()))
            });
            for (patch, sums) in sums {
                all[patch as usize] = sums;
            }
        }
        all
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
