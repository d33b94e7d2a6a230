//! Copying whole arenas into another in linear passes, with no walk of their trees.

use std::hint::select_unpredictable;

use rayon::prelude::*;

use super::{Arena, Slot};
use crate::Value;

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

    /// Moves many nodes. A few values are looked up by one byte, with no check and no branch.
    fn nodes(&self, nodes: &[[Slot; 4]], places: &mut [[Slot; 4]]) {
        const BYTE_VALUES: usize = 256;
        let places = places.as_flattened_mut().iter_mut();
        let slots = nodes.as_flattened();
        if self.leaves.len() > BYTE_VALUES {
            for (place, &slot) in places.zip(slots) {
                *place = self.slot(slot);
            }
            return;
        }
        // What to add to a slot, by its low byte and then its gray bit: leaf `n` has entry `2n`,
        // and every gray node has an odd entry.
        let mut steps = [self.shift; 2 * BYTE_VALUES];
        for (leaf, old) in self.leaves.iter().zip(0..) {
            steps[2 * old as usize] = leaf.0.wrapping_sub(old);
        }
        for (place, slot) in places.zip(slots) {
            let entry = slot.0.rotate_left(1) as usize % steps.len();
            *place = Slot(slot.0.wrapping_add(steps[entry]));
        }
    }

    #[inline(always)]
    fn node(&self, [nw, ne, sw, se]: [Slot; 4]) -> [Slot; 4] {
        [self.slot(nw), self.slot(ne), self.slot(sw), self.slot(se)]
    }
}
