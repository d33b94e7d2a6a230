//! The distance from each patch to the nearest other of its class, and to all within a radius.

use quadtree_core::{Error, Result, Value, parallel};

use crate::Ground;
use crate::gaps::{NearestNeighbours, Neighbours, Piece};
use crate::label::OpenPatch;
use crate::rows::{Numbered, Rows};

/// With its share of the tree and of the records of patches.
const BYTES_PER_PIECE: u64 = 24;

pub(in crate::metrics) struct Gaps<'a, T> {
    ground: &'a Ground,
    classes: Numbered<T>,
    /// The pieces of each class in the latest strip.
    strip: Vec<Vec<Piece>>,
    pub(in crate::metrics) nearest: Option<NearestNeighbours<'a>>,
    /// Those of all the strips, and the most bytes that they may take, if there is a search radius.
    held: Option<(Vec<Vec<Piece>>, u64)>,
}

impl<'a, T: Value> Gaps<'a, T> {
    /// With some `memory`, it holds the map for the proximities.
    pub(in crate::metrics) fn new(
        ground: &'a Ground,
        nearest: Option<NearestNeighbours<'a>>,
        memory: Option<u64>,
    ) -> Self {
        Self {
            ground,
            classes: Numbered::default(),
            strip: Vec::new(),
            nearest,
            held: memory.map(|bytes| (Vec::new(), bytes)),
        }
    }

    pub(in crate::metrics) fn add(
        &mut self,
        rows: &Rows,
        open_patches: &[OpenPatch<T>],
    ) -> Result<()> {
        let patches = open_patches.iter().map(|own| own.id).fold(0, u64::max);
        if patches > u32::MAX.into() {
            return Err(Error::TooLarge(
                "enn, prox and connect take under 2^32 patches: leave them out, or take zones"
                    .into(),
            ));
        }
        let numbered = |own: &OpenPatch<T>| [self.classes.number(own.class), (own.id - 1) as u32];
        let slots = Vec::from_iter(open_patches.iter().map(numbered));
        self.strip.resize(self.classes.in_order.len(), Vec::new());
        self.strip.iter_mut().for_each(Vec::clear);
        for (y, row) in rows.iter() {
            for &run in row {
                let [class, patch] = slots[run.slot as usize];
                Piece::add(&mut self.strip[class as usize], y, run, patch, self.ground);
            }
        }
        if let Some((held, memory)) = &mut self.held {
            held.resize(self.strip.len(), Vec::new());
            held.iter_mut()
                .zip(&self.strip)
                .for_each(|(all, more)| all.extend(more));
            if held.iter().map(Vec::len).sum::<usize>() as u64 * BYTES_PER_PIECE > *memory {
                let megabytes = *memory >> 20;
                return Err(Error::TooLarge(format!(
                    "prox and connect need the whole map in memory, which takes over the \
                     {megabytes} MB that are free: leave them out, or take zones"
                )));
            }
        }
        self.nearest
            .iter_mut()
            .try_for_each(|own| own.add(&self.strip, patches as usize))
    }

    /// For each patch by id, given their areas in square metres: the sum of each neighbour's area
    /// over its distance squared, and how many those are.
    pub(in crate::metrics) fn proximities(
        &mut self,
        areas: &[f64],
        radius: f64,
    ) -> Vec<(f64, usize)> {
        let mut all = vec![(0.0, 0); areas.len()];
        for pieces in self.held.iter_mut().flat_map(|(held, _)| held) {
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
}
