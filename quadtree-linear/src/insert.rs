//! `INSERT`, as defined by Figure 4 of Shaffer and Samet (1987).

use quadtree_core::{Block, Error, Leaf, Result, Value};

use crate::LeafList;

/// What an insert did to the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The block already lay in a leaf of that value (Figure 4d).
    Unchanged,
    /// A larger leaf of another value was split down to the block (Figure 4e).
    Split,
    /// The block took the place of one leaf of its size, or of several smaller ones (Figure 4b).
    Replaced,
    /// As [`Replaced`](Self::Replaced), and it then merged with its brothers this many times
    /// (Figure 4c).
    Merged(u8),
}

/// What an insert did, and what it cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Insertion {
    /// The change to the list.
    pub effect: Effect,
    /// How many times the list was searched.
    pub searches: u32,
}

pub(crate) fn insert<L: LeafList + ?Sized>(list: &mut L, new: Leaf<L::Value>) -> Result<Insertion> {
    let extent = list.extent();
    let root = extent.root();
    let allowed = if new.value.is_empty() {
        root.rect()
    } else {
        extent.rect()
    };
    if !allowed.covers(new.block.rect()) {
        let cause = format!("{:?} is not within the map of {extent}", new.block);
        return Err(Error::Invalid(cause));
    }

    let old = list.search(new.block.morton())?;
    let mut searches = 1;
    let effect = if old.block.level() >= new.block.level() && old.value == new.value {
        Effect::Unchanged
    } else if old.block.level() > new.block.level() {
        list.splice(old.block, &split(old, new))?;
        Effect::Split
    } else {
        let mut block = new.block;
        while block != root && brothers_hold(list, block, new.value, &mut searches)? {
            block = block.parent();
        }
        list.splice(block, &[Leaf { block, ..new }])?;
        match block.level() - new.block.level() {
            0 => Effect::Replaced,
            merges => Effect::Merged(merges),
        }
    };
    Ok(Insertion { effect, searches })
}

/// Whether the three brothers of `block` are leaves of `value`. It stops at the first that is not.
#[inline]
fn brothers_hold<L: LeafList + ?Sized>(
    list: &mut L,
    block: Block,
    value: L::Value,
    searches: &mut u32,
) -> Result<bool> {
    for brother in block.parent().children() {
        if brother == block {
            continue;
        }
        *searches += 1;
        let found = list.search(brother.morton())?;
        if found.block != brother || found.value != value {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The leaves of `old` once `new` is cut out of it, in Morton order.
fn split<T: Value>(old: Leaf<T>, new: Leaf<T>) -> Vec<Leaf<T>> {
    let levels = usize::from(old.block.level() - new.block.level());
    let mut leaves = vec![new; 3 * levels + 1];
    // Each level fills three places, from the two ends inwards. The new leaf keeps the one left.
    let mut front = 0;
    let mut back = leaves.len();
    let mut block = old.block;
    while block != new.block {
        let quarters = block.children();
        let next = block.quadrant_of(new.block.x(), new.block.y()) as usize;
        // Always three turns, which the compiler unrolls, wherever the way down lies among them.
        for brother in 0..3 {
            let comes_before = brother < next;
            let place = if comes_before {
                front + brother
            } else {
                back + brother - 3
            };
            let quarter = if comes_before { brother } else { brother + 1 };
            leaves[place] = Leaf {
                block: quarters[quarter],
                ..old
            };
        }
        front += next;
        back -= 3 - next;
        block = quarters[next];
    }
    leaves
}
