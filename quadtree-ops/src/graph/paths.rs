//! An index of a graph, and what it loses with each patch.
//!
//! The best paths from one patch form a tree. Removing another patch changes only the paths to
//! those below it there. The *excess* of a step is how much longer a path gets by taking it, so a
//! detour costs the sum of its steps' excesses. Few steps into a patch have a small one, and those
//! are all that most detours need to look at.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use quadtree_core::{Progress, Result, parallel};

/// Paths are passed over that could not together change a sum by this part of the index.
const NEGLIGIBLE: f64 = 1e-9;
/// The searches are shared among so many tasks, so the number of threads changes no digit.
const TASKS: usize = 32;
/// So many of the steps into each patch are kept at hand, the least in excess first.
const AT_HAND: usize = 6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub(super) to: u32,
    pub(super) length: f64,
}

/// An index of connectivity, before it is divided by the square of the landscape's area.
#[derive(Clone, Debug, PartialEq)]
pub struct Index {
    /// Over all ordered pairs of patches, the product of their areas and of what the pair is worth.
    pub total: f64,
    /// What that loses without each patch.
    pub importances: Vec<Importance>,
}

/// What an [`Index`] loses without a patch, in the three parts of Saura and Rubio 2010.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Importance {
    /// From the patch's own area.
    pub intra: f64,
    /// From the paths that start or end in it.
    pub flux: f64,
    /// From the paths between others that cross it.
    pub connector: f64,
}

impl Importance {
    /// All three parts.
    pub fn total(self) -> f64 {
        self.intra + self.flux + self.connector
    }
}

/// What a path is worth. That is 1 for no length, and falls to 0 for no path.
#[derive(Clone, Copy)]
pub(super) enum Worth {
    /// Its logarithm falls by so much for each unit of length.
    Decaying(f64),
    /// One over one more than its length.
    Reciprocal,
}

impl Worth {
    fn of(self, length: f64) -> f64 {
        match self {
            Self::Decaying(rate) => (-rate * length).exp(),
            Self::Reciprocal => 1.0 / (1.0 + length),
        }
    }
}

pub(super) fn index(
    areas: &[f64],
    steps: &[Vec<Step>],
    worth: Worth,
    progress: &Progress,
) -> Result<Index> {
    let count = areas.len();
    let done = AtomicU64::new(0);
    let task = |first: usize| {
        let mut search = Search::new(areas, steps, worth);
        let mut parts = vec![Importance::default(); count];
        for source in (first..count).step_by(TASKS) {
            progress.report(done.fetch_add(1, Relaxed), count as u64)?;
            search.add(source, &mut parts);
        }
        Ok(parts)
    };
    let mut importances = vec![Importance::default(); count];
    for parts in parallel::map(0..TASKS.min(count), task)
        .into_iter()
        .collect::<Result<Vec<_>>>()?
    {
        for (sum, part) in importances.iter_mut().zip(parts) {
            sum.intra += part.intra;
            sum.flux += part.flux;
            sum.connector += part.connector;
        }
    }
    let total = importances
        .iter()
        .map(|own| own.intra + own.flux / 2.0)
        .sum();
    Ok(Index { total, importances })
}

/// A patch on the tree of best paths from one source.
#[derive(Clone, Copy, Default)]
struct Branch {
    patch: u32,
    /// How many it is with those below it, which follow it in the list.
    size: u32,
    length: f64,
    /// Its area times what the path to it is worth.
    weight: f64,
    /// The place that each step comes from, and its excess.
    entries: [(u32, f64); AT_HAND],
}

const UNLISTED: u32 = u32::MAX;

struct Search<'a> {
    areas: &'a [f64],
    steps: &'a [Vec<Step>],
    worth: Worth,
    /// A path that is worth less is not followed.
    least_worth: f64,
    /// A patch is not removed if all the paths from a source that cross it add less.
    least_loss: f64,
    /// By patch: the length of the best path to it, the one before it there, and its place.
    lengths: Vec<f64>,
    parents: Vec<u32>,
    places: Vec<u32>,
    /// Each patch that is reached, just before all those below it.
    tree: Vec<Branch>,
    /// By place, how much longer each path is while a patch is removed.
    excesses: Vec<f64>,
}

impl<'a> Search<'a> {
    fn new(areas: &'a [f64], steps: &'a [Vec<Step>], worth: Worth) -> Self {
        let slack = NEGLIGIBLE * areas.iter().map(|area| area * area).sum::<f64>();
        Self {
            areas,
            steps,
            worth,
            least_worth: slack / areas.iter().sum::<f64>().powi(2),
            least_loss: slack / areas.len() as f64,
            lengths: vec![0.0; areas.len()],
            parents: vec![0; areas.len()],
            places: vec![0; areas.len()],
            tree: Vec::new(),
            excesses: vec![0.0; areas.len()],
        }
    }

    /// Adds what the paths from one source give to each patch's importance.
    fn add(&mut self, source: usize, parts: &mut [Importance]) {
        let reached = self.grow(source);
        self.list(&reached);
        let area = self.areas[source];
        // The weight of the branches before each place.
        let mut sums = vec![0.0];
        for (place, own) in self.tree.iter().enumerate() {
            sums.push(sums[place] + if place == 0 { 0.0 } else { own.weight });
        }
        parts[source].intra = area * area;
        parts[source].flux = 2.0 * area * sums[reached.len()];
        for place in 1..reached.len() {
            let Branch { patch, size, .. } = self.tree[place];
            if area * (sums[place + size as usize] - sums[place + 1]) > self.least_loss {
                parts[patch as usize].connector += area * self.loss(place);
            }
        }
    }

    /// Dijkstra's search. It gives the patches that it reaches, the nearest first.
    fn grow(&mut self, source: usize) -> Vec<u32> {
        self.lengths.fill(f64::INFINITY);
        self.lengths[source] = 0.0;
        // Lengths are not negative, so their bits order as they do.
        let mut queue = BinaryHeap::from([Reverse((0, source as u32))]);
        let mut reached = Vec::new();
        while let Some(Reverse((bits, patch))) = queue.pop() {
            let length = f64::from_bits(bits);
            if length > self.lengths[patch as usize] {
                continue;
            } else if self.worth.of(length) < self.least_worth {
                break;
            }
            reached.push(patch);
            for step in &self.steps[patch as usize] {
                let (next, further) = (step.to as usize, length + step.length);
                if further < self.lengths[next] {
                    (self.lengths[next], self.parents[next]) = (further, patch);
                    queue.push(Reverse((further.to_bits(), step.to)));
                }
            }
        }
        reached
    }

    fn list(&mut self, reached: &[u32]) {
        let patches = || reached.iter().map(|&patch| patch as usize);
        let mut sizes = vec![1; self.areas.len()];
        self.places.fill(UNLISTED);
        self.places[reached[0] as usize] = 0;
        // A patch's place is first counted from its parent's.
        for patch in patches().skip(1).rev() {
            let parent = self.parents[patch] as usize;
            self.places[patch] = sizes[parent];
            sizes[parent] += sizes[patch];
        }
        for patch in patches().skip(1) {
            self.places[patch] += self.places[self.parents[patch] as usize];
        }
        self.tree.resize(reached.len(), Branch::default());
        for patch in patches() {
            let mut entries = [(0, f64::INFINITY); AT_HAND];
            for entry in self.entries(patch) {
                if entry.1 < entries[AT_HAND - 1].1 && entry.0 != UNLISTED {
                    let mut at = AT_HAND - 1;
                    while at > 0 && entry.1 < entries[at - 1].1 {
                        entries[at] = entries[at - 1];
                        at -= 1;
                    }
                    entries[at] = entry;
                }
            }
            let length = self.lengths[patch];
            let weight = self.areas[patch] * self.worth.of(length);
            self.tree[self.places[patch] as usize] = Branch {
                patch: patch as u32,
                size: sizes[patch],
                length,
                weight,
                entries,
            };
        }
    }

    /// Every step into a patch, as the place that it comes from and its excess.
    fn entries(&self, patch: usize) -> impl Iterator<Item = (u32, f64)> {
        let own = self.lengths[patch];
        self.steps[patch].iter().map(move |step| {
            let from = step.to as usize;
            (self.places[from], self.lengths[from] + step.length - own)
        })
    }

    /// Lowers the excess at a place to that of the best way in, and says whether it fell.
    #[inline]
    fn relax(&mut self, place: usize) -> bool {
        let (own, before) = (&self.tree[place], self.excesses[place]);
        let by = |(from, excess): (u32, f64)| self.excesses[from as usize] + excess;
        let mut least = own.entries.into_iter().map(by).fold(before, f64::min);
        if least > own.entries[AT_HAND - 1].1 {
            let all = self
                .entries(own.patch as usize)
                .filter(|entry| entry.0 != UNLISTED);
            least = all.map(by).fold(least, f64::min);
        }
        self.excesses[place] = least;
        least < before
    }

    /// What the paths to other patches lose without the one at a place.
    fn loss(&mut self, removed: usize) -> f64 {
        let end = removed + self.tree[removed].size as usize;
        self.excesses[removed..end].fill(f64::INFINITY);
        let mut longer = Vec::new();
        let mut place = removed + 1;
        while place < end {
            self.relax(place);
            if self.excesses[place] > 0.0 {
                longer.push(place);
                place += 1;
            } else {
                // A path that is as short as before serves all those below it too.
                let next = place + self.tree[place].size as usize;
                self.excesses[place..next].fill(0.0);
                place = next;
            }
        }
        // Bellman and Ford's rounds go up and down the tree in turn, as a detour may go either way.
        let mut has_fallen = true;
        while has_fallen {
            longer.reverse();
            has_fallen = longer.iter().filter(|&&place| self.relax(place)).count() > 0;
        }
        let alike = longer.chunk_by(|&a, &b| self.excesses[a] == self.excesses[b]);
        let lost = alike.map(|places| {
            let (branches, excess) = (
                places.iter().map(|&own| &self.tree[own]),
                self.excesses[places[0]],
            );
            match self.worth {
                Worth::Decaying(rate) => {
                    -(-rate * excess).exp_m1() * branches.map(|own| own.weight).sum::<f64>()
                }
                Worth::Reciprocal => branches
                    .map(|own| own.weight / (1.0 + (1.0 + own.length) / excess))
                    .sum(),
            }
        });
        let lost = lost.sum();
        self.excesses[removed..end].fill(0.0);
        lost
    }
}
