//! Patches as a graph, and the indices of its connectivity that Conefor computes.

mod paths;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use quadtree_core::{Progress, Result, Tiles, parallel};

pub use self::paths::{Importance, Index};
use self::paths::{Step, Worth, index};
use crate::gaps::{Neighbours, Piece, is_within};
use crate::{Filter, Ground, Labeller, Outputs};

/// No graph has more patches, as the time grows with the square of their number.
pub const MOST_PATCHES: usize = 20_000;
/// So many patches always fit, even if each is linked to every other.
const FITTING_PATCHES: usize = 10_000;
const MOST_LINKS: usize = FITTING_PATCHES * FITTING_PATCHES / 2;
/// The links of one patch in so many are counted first.
const PATCHES_PER_SAMPLE: usize = 101;
/// A step that is less likely than this is left out.
const LEAST_PROBABILITY: f64 = 0.001;

/// How far a species goes: a step of some distance has some probability, which falls exponentially.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dispersal {
    /// In metres. It is over 0.
    pub distance: f64,
    /// It is between 0 and 1.
    pub probability: f64,
}

impl Dispersal {
    /// How fast the logarithm of the probability falls, for each metre.
    fn decay(self) -> f64 {
        -self.probability.ln() / self.distance
    }

    /// The longest step that is likely enough.
    fn reach(self) -> f64 {
        -LEAST_PROBABILITY.ln() / self.decay()
    }
}

/// Some patches, and the steps between them.
///
/// ```
/// use quadtree_core::{Progress, Quadtree};
/// use quadtree_ops::{Connectivity, Dispersal, Ground, Labeller, PatchGraph, PixelSize};
///
/// let stones = Quadtree::from_fn(5, 1, |x, _| x % 2 == 0);
/// let (labeller, progress) = (Labeller::new(Connectivity::Eight), Progress::default());
/// let ground = Ground::uniform(PixelSize::new(1.0, 1.0));
/// let dispersal = Dispersal { distance: 2.0, probability: 0.5 };
/// let graph = PatchGraph::of(&stones, &labeller, &ground, dispersal, &progress)?.unwrap();
/// assert_eq!(graph.links(6), [[0, 1], [1, 2]]);
/// let middle = graph.integral_index(&progress)?.importances[1];
/// assert_eq!((middle.intra, middle.flux, middle.connector), (1.0, 2.0, 2.0 / 3.0));
/// # Ok::<(), quadtree_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PatchGraph {
    ids: Vec<u64>,
    areas: Vec<f64>,
    /// Those from each patch, the shortest first.
    steps: Vec<Vec<Step>>,
    dispersal: Dispersal,
}

/// A graph would have too many patches, or too many links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooManyPatches {
    /// How many patches there are.
    pub patches: usize,
    /// Those of at least so many pixels would fit.
    pub min_area: u64,
}

impl PatchGraph {
    /// The graph of the patches that `labeller` keeps, whatever their classes. The distance between
    /// two is the least between the centres of their pixels.
    ///
    /// One reading tells whether there are over [`MOST_PATCHES`]. Two more gather their runs.
    pub fn of<S: Tiles<Value: Ord>>(
        mut source: S,
        labeller: &Labeller,
        ground: &Ground,
        dispersal: Dispersal,
        progress: &Progress,
    ) -> Result<Result<Self, TooManyPatches>> {
        let (mut ids, mut areas, mut largest) = (Vec::new(), Vec::new(), BinaryHeap::new());
        let outputs = Outputs::default().patches(|batch| {
            for patch in batch {
                if ids.len() < MOST_PATCHES {
                    ids.push(patch.id);
                    areas.push(patch.ground.unwrap_or_default().area);
                }
                largest.push(Reverse(patch.area));
                if largest.len() > FITTING_PATCHES + 1 {
                    largest.pop();
                }
            }
            Ok(())
        });
        let patches = labeller
            .clone()
            .on(ground.clone())
            .run(&mut source, outputs)?
            .patches as usize;
        let min_area = largest.peek().map_or(0, |Reverse(area)| area + 1);
        let too_many = TooManyPatches { patches, min_area };
        if patches > MOST_PATCHES {
            return Ok(Err(too_many));
        }
        let mut pieces = Vec::new();
        labeller
            .clone()
            .keeping(Filter::default())
            .for_each_strip(&mut source, &mut |strip| {
                let places = Vec::from_iter(
                    strip
                        .open_patches
                        .iter()
                        .map(|own| ids.binary_search(&own.id)),
                );
                for (y, run) in strip.rows.runs() {
                    if let Ok(place) = places[run.slot as usize] {
                        Piece::add(&mut pieces, y, run, place as u32, ground);
                    }
                }
                Ok(())
            })?;
        let reach = dispersal.reach().max(dispersal.distance);
        let steps = steps_within(&Neighbours::new(&mut pieces, ground), reach, progress)?;
        Ok(steps.ok_or(too_many).map(|steps| Self {
            ids,
            areas,
            steps,
            dispersal,
        }))
    }

    /// Each patch's id, in order.
    pub fn ids(&self) -> &[u64] {
        &self.ids
    }

    /// Each patch's area, in square metres.
    pub fn areas(&self) -> &[f64] {
        &self.areas
    }

    /// The pairs of patches that are within the dispersal distance, by their places in the order of
    /// the ids. A pair is left out unless it is among the `most` shortest of one of its patches.
    pub fn links(&self, most: usize) -> Vec<[usize; 2]> {
        let of_patch = |(from, steps): (usize, &Vec<Step>)| {
            let near = steps
                .iter()
                .take(most)
                .filter(|step| is_within(step.length, self.dispersal.distance));
            Vec::from_iter(
                near.map(|step| [from.min(step.to as usize), from.max(step.to as usize)]),
            )
        };
        let mut links = Vec::from_iter(self.steps.iter().enumerate().flat_map(of_patch));
        links.sort_unstable();
        links.dedup();
        links
    }

    /// The probability of connectivity (PC) of Saura and Pascual-Hortal 2007. A pair of patches is
    /// worth the probability of the likeliest path between them.
    pub fn probability_index(&self, progress: &Progress) -> Result<Index> {
        let (decay, reach) = (self.dispersal.decay(), self.dispersal.reach());
        let likely = |patch: usize| {
            let steps = self.needed_steps(patch).into_iter();
            Vec::from_iter(steps.filter(|step| is_within(step.length, reach)))
        };
        let steps = parallel::map(0..self.ids.len(), likely);
        index(&self.areas, &steps, Worth::Decaying(decay), progress)
    }

    /// The integral index of connectivity (IIC) of Pascual-Hortal and Saura 2006. Patches within
    /// the dispersal distance are linked, and a pair that is `n` links apart is worth 1 / (1 + `n`).
    pub fn integral_index(&self, progress: &Progress) -> Result<Index> {
        let links = |steps: &Vec<Step>| {
            let near = steps
                .iter()
                .take_while(|step| is_within(step.length, self.dispersal.distance));
            Vec::from_iter(near.map(|&step| Step {
                length: 1.0,
                ..step
            }))
        };
        let steps = Vec::from_iter(self.steps.iter().map(links));
        index(&self.areas, &steps, Worth::Reciprocal, progress)
    }

    /// Crossing a patch costs nothing, so most long steps are no shorter than a detour by a patch
    /// between. One that has two such detours is on no best path, even when a patch is removed.
    fn needed_steps(&self, patch: usize) -> Vec<Step> {
        let mut direct = vec![f64::INFINITY; self.ids.len()];
        for step in &self.steps[patch] {
            direct[step.to as usize] = step.length;
        }
        let is_needed = |step: &&Step| {
            let shorter = self.steps[step.to as usize]
                .iter()
                .take_while(|back| back.length < step.length);
            let mut detours =
                shorter.filter(|back| direct[back.to as usize] + back.length <= step.length);
            detours.nth(1).is_none()
        };
        self.steps[patch]
            .iter()
            .filter(is_needed)
            .copied()
            .collect()
    }
}

/// The steps from each patch, unless there are too many.
fn steps_within(
    neighbours: &Neighbours<'_>,
    reach: f64,
    progress: &Progress,
) -> Result<Option<Vec<Vec<Step>>>> {
    let patches = neighbours.patches();
    if patches.len() > FITTING_PATCHES {
        // A few patches tell at once if there are too many links. Each link has two ends.
        let sample = patches.iter().step_by(PATCHES_PER_SAMPLE);
        let ends = parallel::map(sample, |(_, tree)| {
            neighbours.of(tree, reach, |_| true).len()
        });
        if ends.iter().sum::<usize>() * PATCHES_PER_SAMPLE / 2 > MOST_LINKS {
            return Ok(None);
        }
    }
    let links = AtomicUsize::new(0);
    let later = parallel::map(patches, |(patch, tree)| {
        if links.load(Relaxed) > MOST_LINKS || progress.check().is_err() {
            return Vec::new();
        }
        let near = neighbours.of(tree, reach, |other| other > patch);
        links.fetch_add(near.len(), Relaxed);
        near
    });
    progress.check()?;
    if links.into_inner() > MOST_LINKS {
        return Ok(None);
    }
    let mut steps = vec![Vec::new(); later.len()];
    for (near, from) in later.into_iter().zip(0..) {
        for (to, length) in near {
            steps[from as usize].push(Step { to, length });
            steps[to as usize].push(Step { to: from, length });
        }
    }
    Ok(Some(parallel::map(steps, |mut own| {
        own.sort_by(|a, b| a.length.total_cmp(&b.length));
        own
    })))
}
