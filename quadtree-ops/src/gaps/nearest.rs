//! The distance from each patch to the nearest other of its class.
//!
//! Each strip's pieces of a class go in a [tree](Packed), which is searched at once: the pieces of a leaf
//! go out together, from their own leaf to ever further boxes. A box is passed over if it is no nearer than
//! the best so far for their patches, or if it holds their patch alone.
//!
//! In the end, the few pieces that may have a nearer neighbour in another strip search those. Until then
//! the trees of a large map wait in a temporary file.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fearless_simd::{Level, Simd, dispatch};
use quadtree_core::{Result, parallel};

use super::boxes::Piece;
use super::packed::{Node, Packed};
use crate::spool::Spool;
use crate::{Connectivity, Ground};

const BYTES_IN_MEMORY: usize = 1 << 26;
const LEAVES_PER_TASK: usize = 128;
/// With fewer pieces, as in a moving window, handing out tasks takes longer than they do.
const FEWEST_PIECES_TO_SHARE: usize = 4096;

pub(crate) struct NearestNeighbours<'a> {
    search: Search<'a>,
    /// For each class, its strips from the top down.
    classes: Vec<Vec<Shelved>>,
    /// How many more bytes of trees may stay in memory.
    room: usize,
    spool: Spool,
}

/// The tree of one class in one strip.
struct Shelved {
    root: Node,
    /// No piece of each leaf has a greater best. It is empty once the tree is in the file.
    reaches: Vec<f64>,
    tree: Place,
}

enum Place {
    Memory(Packed),
    File(Range<u64>),
}

struct Search<'a> {
    ground: &'a Ground,
    /// The square of a distance at which a search may stop, since two patches are never closer.
    closest: f64,
    /// The bits of each patch's least squared distance so far, which order as the numbers do.
    best: Vec<AtomicU64>,
}

/// A piece that looks for a nearer neighbour.
#[derive(Clone, Copy)]
struct Seeker {
    node: Node,
    patch: u32,
}

impl<'a> NearestNeighbours<'a> {
    pub(crate) fn new(ground: &'a Ground, connectivity: Connectivity) -> Self {
        let pixel = ground.pixel(0);
        let [width, height] = [pixel.width * pixel.width, pixel.height * pixel.height];
        let one_between = 4.0 * width.min(height);
        let closest = match connectivity {
            _ if !ground.has_like_rectangles() => 0.0,
            Connectivity::Eight => one_between,
            Connectivity::Four => one_between.min(width + height),
        };
        Self {
            search: Search {
                ground,
                closest,
                best: Vec::new(),
            },
            classes: Vec::new(),
            room: BYTES_IN_MEMORY,
            spool: Spool::default(),
        }
    }

    /// Takes the next strip's pieces of each class, in rows. So many `patches` have been met by now.
    pub(crate) fn add(&mut self, by_class: &[Vec<Piece>], patches: usize) -> Result<()> {
        let best = &mut self.search.best;
        best.resize_with(patches.max(best.len()), || {
            AtomicU64::new(f64::INFINITY.to_bits())
        });
        self.classes.resize_with(by_class.len(), Vec::new);
        let classes = Vec::from_iter((0..by_class.len()).filter(|&own| !by_class[own].is_empty()));
        let shelve = |&class: &usize| {
            let tree = Packed::new(&by_class[class], self.search.ground);
            let (root, reaches) = (tree.root(), self.search.within(&tree));
            Ok(if self.room > 0 {
                Shelved {
                    root,
                    reaches,
                    tree: Place::Memory(tree),
                }
            } else {
                Shelved {
                    root,
                    reaches: Vec::new(),
                    tree: Place::File(self.spool.put(&tree.to_bytes())?),
                }
            })
        };
        let shelved: Vec<Result<_>> =
            if by_class.iter().map(Vec::len).sum::<usize>() < FEWEST_PIECES_TO_SHARE {
                classes.iter().map(shelve).collect()
            } else {
                parallel::map(&classes, shelve)
            };
        for (class, own) in classes.into_iter().zip(shelved) {
            let own = own?;
            if let Place::Memory(tree) = &own.tree {
                self.room = self.room.saturating_sub(tree.heap_bytes());
            }
            self.classes[class].push(own);
        }
        Ok(())
    }

    /// In metres, for each patch by id. It is infinite for the only one of a class.
    pub(crate) fn finish(self) -> Result<Vec<f64>> {
        for strips in self.classes.iter().filter(|strips| strips.len() > 1) {
            // The box round each strip and all that lie beyond it.
            let [mut up, mut down] =
                [(); 2].map(|()| Vec::from_iter(strips.iter().map(|own| own.root)));
            for (index, back) in (1..strips.len()).zip((0..strips.len() - 1).rev()) {
                up[index] = up[index].union(up[index - 1]);
                down[back] = down[back].union(down[back + 1]);
            }
            let look_out = |index: usize| {
                let tree = self.load(&strips[index])?;
                let reaches = &strips[index].reaches;
                self.look_along(&tree, reaches, &mut strips[..index].iter().zip(&up).rev())?;
                self.look_along(
                    &tree,
                    reaches,
                    &mut strips.iter().zip(&down).skip(index + 1),
                )
            };
            parallel::map(0..strips.len(), look_out)
                .into_iter()
                .collect::<Result<()>>()?;
        }
        let squares = self.search.best.into_iter().map(AtomicU64::into_inner);
        Ok(squares.map(|bits| f64::from_bits(bits).sqrt()).collect())
    }

    fn load<'s>(&self, shelved: &'s Shelved) -> Result<Cow<'s, Packed>> {
        Ok(match &shelved.tree {
            Place::Memory(tree) => Cow::Borrowed(tree),
            Place::File(range) => Cow::Owned(Packed::from_bytes(
                &self.spool.get(range.clone())?,
                self.search.ground,
            )),
        })
    }

    /// Has a tree's pieces search ever further strips, each of which comes with the box round the rest.
    fn look_along(
        &self,
        tree: &Packed,
        reaches: &[f64],
        strips: &mut dyn Iterator<Item = (&Shelved, &Node)>,
    ) -> Result<()> {
        let (search, mut strips) = (&self.search, strips.peekable());
        let Some((_, all)) = strips.peek() else {
            return Ok(());
        };
        let mut seekers = Vec::new();
        for (leaf, node) in tree.levels[0].iter().enumerate() {
            if node.gap(all) < reaches.get(leaf).copied().unwrap_or(f64::INFINITY) {
                let own = tree.pieces_of(leaf).map(|piece| search.seeker(piece));
                seekers.extend(own.filter(|own| search.may_gain(own, all)));
            }
        }
        for (strip, rest) in strips {
            seekers.retain(|own| search.may_gain(own, rest));
            if seekers.is_empty() {
                break;
            } else if seekers.iter().any(|own| search.may_gain(own, &strip.root)) {
                search.across(&seekers, &*self.load(strip)?);
            }
        }
        Ok(())
    }
}

impl Search<'_> {
    #[inline(always)]
    fn best(&self, patch: u32) -> f64 {
        f64::from_bits(self.best[patch as usize].load(Relaxed))
    }

    #[inline(always)]
    fn seeker(&self, piece: Piece) -> Seeker {
        Seeker {
            node: Node::of(piece, self.ground),
            patch: piece.patch,
        }
    }

    #[inline(always)]
    fn may_gain(&self, own: &Seeker, node: &Node) -> bool {
        let best = self.best(own.patch);
        (best > self.closest) & (own.node.gap(node) < best)
    }

    /// Has a tree's pieces search it, and gives the reach of each leaf.
    fn within(&self, tree: &Packed) -> Vec<f64> {
        let search_from = |leaves: Range<usize>| {
            let (mut seekers, mut stack, mut reaches) = (Vec::new(), Vec::new(), Vec::new());
            dispatch!(Level::new(), simd => for leaf in leaves {
                seekers.clear();
                for piece in tree.pieces_of(leaf) {
                    if self.best(piece.patch) > self.closest {
                        let own = self.seeker(piece);
                        if tree.levels[0][leaf].patch.is_none() {
                            self.meet(simd, tree, leaf, &own);
                        }
                        if self.best(piece.patch) > self.closest {
                            seekers.push(own);
                        }
                    }
                }
                // The node beside the leaf comes first, and then the one beside each above it.
                let beside = (0..tree.levels.len()).rev().map(|level| (level, leaf >> level ^ 1));
                stack.extend(beside.filter(|&(level, index)| index < tree.levels[level].len()));
                reaches.push(self.descend(simd, tree, &seekers, &mut stack));
            });
            reaches
        };
        let count = tree.levels[0].len();
        if count <= LEAVES_PER_TASK {
            return search_from(0..count);
        }
        let starts = (0..count).step_by(LEAVES_PER_TASK);
        parallel::map(starts, |start| {
            search_from(start..count.min(start + LEAVES_PER_TASK))
        })
        .concat()
    }

    fn across(&self, seekers: &[Seeker], tree: &Packed) {
        let mut stack = Vec::new();
        dispatch!(Level::new(), simd => for seeker in seekers.chunks(1) {
            stack.push((tree.levels.len() - 1, 0));
            self.descend(simd, tree, seeker, &mut stack);
        });
    }

    /// Searches the nodes on the `stack`, each a level and an index. Gives the greatest best that is left.
    #[inline(always)]
    fn descend(
        &self,
        simd: impl Simd,
        tree: &Packed,
        seekers: &[Seeker],
        stack: &mut Vec<(usize, usize)>,
    ) -> f64 {
        let Some(all) = seekers.iter().map(|own| own.node).reduce(Node::union) else {
            stack.clear();
            return 0.0;
        };
        let mut reach = seekers
            .iter()
            .map(|own| self.best(own.patch))
            .fold(0.0, f64::max);
        while let Some((level, index)) = stack.pop() {
            let node = &tree.levels[level][index];
            if all.gap(node) >= reach {
                continue;
            } else if level == 0 {
                reach = 0.0;
                for own in seekers {
                    if self.may_gain(own, node) {
                        self.meet(simd, tree, index, own);
                    }
                    reach = reach.max(self.best(own.patch));
                }
            } else if let [first, second, ..] = &tree.levels[level - 1][2 * index..] {
                let nearer = usize::from(all.gap(second) < all.gap(first));
                stack.extend([1 - nearer, nearer].map(|half| (level - 1, 2 * index + half)));
            } else {
                stack.push((level - 1, 2 * index));
            }
        }
        reach
    }

    #[inline(always)]
    fn meet(&self, simd: impl Simd, tree: &Packed, leaf: usize, own: &Seeker) {
        let known = self.best(own.patch);
        let found = tree.nearest_in(simd, leaf, &own.node.bounds, own.patch, known, self.ground);
        if found < known {
            self.best[own.patch as usize].fetch_min(found.to_bits(), Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use quadtree_core::Extent;

    use super::*;
    use crate::PixelSize;
    use crate::gaps::boxes::Bounds;

    /// Runs that never touch, in up to three classes. Some patches have runs far apart.
    fn scattered(random: &mut fastrand::Rng, patches: u32) -> Vec<Piece> {
        let share = random.u32(1..40).pow(2);
        let places = (0..150).flat_map(|row| (0..100).map(move |column| (6 * column, 2 * row)));
        let piece = |(left, y)| {
            let own = Piece {
                left,
                right: left + random.u32(0..5),
                y,
                patch: random.u32(0..patches),
            };
            (random.u32(0..12_000) < share).then_some(own)
        };
        places.filter_map(piece).collect()
    }

    #[test]
    fn the_nearest_is_that_of_all_pairs_on_any_ground_in_memory_and_through_a_file() {
        let shrinking = |y| PixelSize::new(30.0 - f64::from(y) / 11.0, 30.0);
        let grounds = [
            Ground::uniform(PixelSize::new(30.0, 20.0)),
            Ground::uniform(PixelSize::of_sides([30.0, 0.0, 0.0], [20.0, 20.0, 0.0])),
            Ground::by_row(Extent::new(600, 300), shrinking),
        ];
        for seed in 0..60 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (ground, patches) = (&grounds[seed as usize % 3], 1 << random.u32(0..11));
            let (pieces, rows) = (scattered(&mut random, patches), random.u32(1..200));

            let mut right = vec![f64::INFINITY; patches as usize];
            for a in &pieces {
                for b in pieces
                    .iter()
                    .filter(|b| b.patch != a.patch && b.patch % 3 == a.patch % 3)
                {
                    let metres = Bounds::of(a, ground)
                        .distance(&Bounds::of(b, ground))
                        .sqrt();
                    right[a.patch as usize] = right[a.patch as usize].min(metres);
                }
            }
            let mut nearest = NearestNeighbours::new(ground, Connectivity::Eight);
            nearest.room = [0, 2000, BYTES_IN_MEMORY][random.usize(0..3)];
            nearest.add(&[], patches as usize).unwrap();
            for strip in pieces.chunk_by(|a, b| a.y / rows == b.y / rows) {
                let of_class = |class| {
                    strip
                        .iter()
                        .copied()
                        .filter(|own| own.patch % 3 == class)
                        .collect()
                };
                nearest.add(&[0, 1, 2].map(of_class), 0).unwrap();
            }
            assert_eq!(nearest.finish().unwrap(), right, "seed {seed}");
        }
    }
}
