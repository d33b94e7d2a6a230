//! Adds up patches by class.

use foldhash::HashMap;
use quadtree_core::Value;

use super::part::Part;
use super::{ClassSummary, Summary};
use crate::Ground;
use crate::ground::Size;

/// A [`Summary`] in the making.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Totals<T: Value> {
    kept: HashMap<T, Total>,
    left_out: u64,
}

#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Total {
    patches: u64,
    holes: u64,
    size: Size,
}

impl<T: Value> Totals<T> {
    #[inline]
    pub(super) fn add(&mut self, patch: &Part<T>, is_kept: bool) {
        if !is_kept {
            self.left_out += 1;
            return;
        }
        let total = Total {
            patches: 1,
            holes: patch.holes,
            size: patch.size,
        };
        self.add_total(patch.class, total);
    }

    pub(super) fn absorb(&mut self, other: Self) {
        self.left_out += other.left_out;
        for (class, total) in other.kept {
            self.add_total(class, total);
        }
    }

    #[inline]
    fn add_total(&mut self, class: T, more: Total) {
        let total = self.kept.entry(class).or_default();
        total.patches += more.patches;
        total.holes += more.holes;
        total.size += more.size;
    }

    pub(super) fn into_summary(self, ground: Option<&Ground>) -> Summary<T>
    where
        T: Ord,
    {
        let summarize = |(class, total): (T, Total)| ClassSummary {
            class,
            patches: total.patches,
            area: total.size.area,
            perimeter: total.size.perimeter(),
            holes: total.holes,
            ground: ground.map(|ground| ground.measure(&total.size)),
        };
        let mut classes: Vec<_> = self.kept.into_iter().map(summarize).collect();
        classes.sort_unstable_by_key(|row| row.class);
        Summary {
            patches: classes.iter().map(|row| row.patches).sum(),
            left_out: self.left_out,
            classes,
        }
    }
}
