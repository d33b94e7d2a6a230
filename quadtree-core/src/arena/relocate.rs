//! Copying whole arenas into another in linear passes, with no walk of their trees.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, u8x64, u32x16};
use rayon::prelude::*;

use super::{Arena, Slot};
use crate::Value;

/// So many slots make a vector.
const LANES: usize = 16;
/// A shuffle of bytes is a look-up in a table of this length.
const SHUFFLE_ENTRIES: usize = 16;

impl<T: Value> Arena<T> {
    /// Copies all of `other`, which has no bricks, in one pass, and returns where its `root` went.
    pub(crate) fn append(&mut self, other: &Self, root: Slot) -> Slot {
        let moved = self.relocation(other, self.nodes.len());
        self.nodes
            .extend(other.nodes.iter().map(|&children| moved.node(children)));
        self.free
            .extend(other.free.iter().map(|&slot| moved.slot(slot)));
        moved.slot(root)
    }

    /// All the nodes of several arenas that have none free, copied in parallel, with `room` for so
    /// many more. The roots that come with each arena are changed to where they went.
    pub(crate) fn concat(parts: Vec<(&Self, &mut [Slot])>, room: usize) -> Self {
        let total: usize = parts.iter().map(|(part, _)| part.nodes.len()).sum();

        let mut nodes = Vec::with_capacity(total + room);
        // Clearing them on one thread would be a tenth of a whole build.
        nodes.par_extend(rayon::iter::repeat_n([Slot::EMPTY; 4], total));

        let mut all = Self::new();
        let mut unclaimed = &mut nodes[..];
        let mut moves = Vec::new();
        for (part, roots) in parts {
            let relocation = all.relocation(part, total - unclaimed.len());
            let to = unclaimed
                .split_off_mut(..part.nodes.len())
                .unwrap_or_default();
            moves.push(Move {
                from: &part.nodes,
                to,
                roots,
                relocation,
            });
        }
        moves.into_par_iter().with_max_len(1).for_each(Move::run);

        all.nodes = nodes;
        all
    }

    /// Takes in the values of `other`, whose nodes are to follow the first `count` here.
    fn relocation(&mut self, other: &Self, count: usize) -> Relocation {
        // Making a slot of the total checks that it fits.
        let total = Slot::leaf(count + other.nodes.len());
        Relocation {
            leaves: other.values.iter().map(|&value| self.leaf(value)).collect(),
            shift: total.0 - other.nodes.len() as u32,
        }
    }
}

/// One arena's nodes, and the stretch of a larger arena that they go to.
struct Move<'a> {
    from: &'a [[Slot; 4]],
    to: &'a mut [[Slot; 4]],
    roots: &'a mut [Slot],
    relocation: Relocation,
}

impl Move<'_> {
    #[inline]
    fn run(self) {
        self.relocation.nodes(self.from, self.to);
        for root in self.roots {
            *root = self.relocation.slot(*root);
        }
    }
}

/// What the slots of one arena become in another.
struct Relocation {
    /// The new slot of each old leaf.
    leaves: Vec<Slot>,
    /// What is added to every gray slot.
    shift: u32,
}

impl Relocation {
    /// Leaves and gray nodes come in no order, so both answers are worked out and one is chosen.
    #[inline(always)]
    fn slot(&self, slot: Slot) -> Slot {
        let leaf_index = select_unpredictable(slot.is_gray(), 0, slot.0 as usize);
        let as_leaf = self.leaves[leaf_index];
        let as_gray = Slot(slot.0.wrapping_add(self.shift));
        select_unpredictable(slot.is_gray(), as_gray, as_leaf)
    }

    /// Moves many nodes.
    fn nodes(&self, nodes: &[[Slot; 4]], places: &mut [[Slot; 4]]) {
        let done = dispatch!(Level::new(), simd => self.by_shuffles(simd, nodes, places));
        for (place, &node) in places[done..].iter_mut().zip(&nodes[done..]) {
            *place = self.node(node);
        }
    }

    /// Moves nodes four at a time if there are few values, and returns how many it moved.
    ///
    /// A shuffle looks up each byte of a slot. A leaf's upper bytes are 0, and so they stay.
    #[inline(always)]
    fn by_shuffles<S: Simd>(
        &self,
        simd: S,
        nodes: &[[Slot; 4]],
        places: &mut [[Slot; 4]],
    ) -> usize {
        let fits_a_byte = |leaf: &Slot| leaf.0 <= u8::MAX.into();
        if self.leaves.len() > SHUFFLE_ENTRIES || !self.leaves.iter().all(fits_a_byte) {
            return 0;
        }
        let entry = |index: usize| self.leaves.get(index).map_or(0, |leaf| leaf.0 as u8);
        let table = u8x64::from_fn(simd, |index| entry(index % SHUFFLE_ENTRIES));
        let (vectors, _) = nodes.as_flattened().as_chunks::<LANES>();
        let (places, _) = places.as_flattened_mut().as_chunks_mut::<LANES>();
        for (place, slots) in places.iter_mut().zip(vectors) {
            let slots = u32x16::from_fn(simd, |lane| slots[lane].0);
            let as_leaves: u32x16<S> = table.swizzle_dyn_within_blocks(slots.to_bytes()).bitcast();
            let is_leaf = slots.simd_lt(Slot::GRAY);
            let moved = is_leaf.select(as_leaves, slots + self.shift);
            *place = <[u32; LANES]>::from(moved).map(Slot);
        }
        vectors.len() * LANES / 4
    }

    #[inline(always)]
    fn node(&self, [nw, ne, sw, se]: [Slot; 4]) -> [Slot; 4] {
        [self.slot(nw), self.slot(ne), self.slot(sw), self.slot(se)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_nodes_move_as_each_does_alone() {
        // These lie on both sides of each limit of a shuffle.
        for (values, highest) in [
            (1, 0),
            (7, 9),
            (16, 255),
            (16, 256),
            (17, 40),
            (300, 70_000),
        ] {
            let relocation = Relocation {
                leaves: Vec::from_iter((0..values).map(|old| match old {
                    0 => Slot::EMPTY,
                    _ => Slot::leaf(highest + 1 - old),
                })),
                shift: 1000,
            };
            let slot = |n: usize| match n % 3 {
                0 => Slot::gray(n * 977),
                _ => Slot::leaf(n / 3 % values),
            };
            let nodes = Vec::from_iter((0..403).map(|n| std::array::from_fn(|k| slot(4 * n + k))));
            let mut moved = vec![[Slot::EMPTY; 4]; nodes.len()];
            relocation.nodes(&nodes, &mut moved);
            let alone = Vec::from_iter(nodes.iter().map(|&node| relocation.node(node)));
            assert_eq!(moved, alone, "{values} values up to {highest}");
        }
    }
}
