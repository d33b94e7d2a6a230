//! `INSERT`, as defined by Figure 4 of Shaffer and Samet (1987).

use quadtree_core::{Error, Leaf, Result, Value};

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
    /// As [`Replaced`](Self::Replaced), and it then merged with its brothers this many times (Figure 4c).
    Merged(u8),
}

/// What an insert did, and what it cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Insertion {
    /// The change to the list.
    pub effect: Effect,
    /// How many times the list was searched.
    pub searches: u32,
}

pub(crate) fn insert<L: LeafList + ?Sized>(list: &mut L, new: Leaf<L::Value>) -> Result<Insertion> {
    let (extent, root) = (list.extent(), list.extent().root());
    let allowed = if new.value.is_empty() {
        root.rect()
    } else {
        extent.rect()
    };
    if !allowed.covers(new.block.rect()) {
        return Err(Error::Invalid(format!(
            "{:?} is not within the map of {extent}",
            new.block
        )));
    }
    let old = list.search(new.block.morton())?;
    let mut searches = 1;
    if old.block.level() >= new.block.level() && old.value == new.value {
        return Ok(Insertion {
            effect: Effect::Unchanged,
            searches,
        });
    }
    if old.block.level() > new.block.level() {
        list.splice(old.block, &split(old, new))?;
        return Ok(Insertion {
            effect: Effect::Split,
            searches,
        });
    }
    let mut block = new.block;
    'merging: while block != root {
        for brother in block
            .parent()
            .children()
            .into_iter()
            .filter(|&brother| brother != block)
        {
            searches += 1;
            if list.search(brother.morton())?
                != (Leaf {
                    block: brother,
                    ..new
                })
            {
                break 'merging;
            }
        }
        block = block.parent();
    }
    list.splice(block, &[Leaf { block, ..new }])?;
    let merges = block.level() - new.block.level();
    Ok(Insertion {
        effect: if merges == 0 {
            Effect::Replaced
        } else {
            Effect::Merged(merges)
        },
        searches,
    })
}

/// The leaves of `old` once `new` is cut out of it, in Morton order.
fn split<T: Value>(old: Leaf<T>, new: Leaf<T>) -> Vec<Leaf<T>> {
    let mut leaves = vec![new; 3 * usize::from(old.block.level() - new.block.level()) + 1];
    // Each level fills three places, from the two ends inwards, and the one left over is the new leaf's.
    let (mut pending, mut front, mut back) = (old.block, 0, leaves.len());
    while pending != new.block {
        let (quarters, next) = (
            pending.children(),
            pending.quadrant_of(new.block.x(), new.block.y()) as usize,
        );
        for brother in 0..3 {
            let (place, quarter) = if brother < next {
                (front + brother, brother)
            } else {
                (back + brother - 3, brother + 1)
            };
            leaves[place] = Leaf {
                block: quarters[quarter],
                ..old
            };
        }
        (pending, front, back) = (quarters[next], front + next, back + next - 3);
    }
    leaves
}
