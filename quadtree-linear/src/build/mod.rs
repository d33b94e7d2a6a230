//! The two builders of Shaffer and Samet, "Optimal Quadtree Construction Algorithms" (1987).

mod active;
mod fast;
mod naive;

pub use fast::fast_build;
pub use naive::naive_build;
use quadtree_core::{Block, Error, Extent, Leaf, Result, Value};

use crate::{Effect, LeafList};

/// One thing that a builder does, as told to its observer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step<T> {
    /// It looks at the next pixel.
    Scan {
        /// The pixel's column.
        x: u32,
        /// The pixel's row.
        y: u32,
    },
    /// It inserts a leaf.
    Insert(Leaf<T>),
    /// A block enters the active node table.
    Activate(Block),
    /// A block leaves the table, as its last pixel has been seen.
    Retire(Block),
}

/// What a build cost, in the paper's terms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Calls to `INSERT`.
    pub inserts: u64,
    /// Searches of the leaf list.
    pub searches: u64,
    /// How often four leaves were replaced by one.
    pub merges: u64,
    /// The most nodes that were active at once.
    pub peak_active: u64,
}

impl Work {
    #[inline]
    fn insert<L: LeafList>(&mut self, list: &mut L, leaf: Leaf<L::Value>) -> Result<()> {
        let done = list.insert(leaf)?;
        self.inserts += 1;
        self.searches += u64::from(done.searches);
        if let Effect::Merged(times) = done.effect {
            self.merges += u64::from(times);
        }
        Ok(())
    }
}

fn require_blank(list: &mut impl LeafList, extent: Extent) -> Result<()> {
    let first = list.search(0)?;
    let is_blank = first.block == extent.root() && first.value.is_empty();
    if list.extent() != extent || !is_blank {
        let cause = format!("a build needs an empty leaf list of {extent}");
        return Err(Error::Invalid(cause));
    }
    Ok(())
}
