//! The search through the tree of configurations. Each level fixes one more bit of the shift.
//!
//! It counts gray nodes where the paper counts leaves. The two rank alike, since
//! leaves = 3 x gray + 1.

use quadtree_core::{Extent, Progress, Result};

use super::grid::{Cell, Grid};

/// A shift whose low bits are fixed, and the gray nodes of those levels.
///
/// They order as the tie rule does.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Configuration {
    pub(super) gray: u64,
    pub(super) dx: u32,
    pub(super) dy: u32,
}

pub(super) struct Found {
    pub(super) best: Configuration,
    pub(super) translations: u64,
}

pub(super) fn search<C: Cell>(
    pixels: &Grid<C>,
    extent: Extent,
    method: Method,
    progress: &Progress,
) -> Result<Found> {
    let worst = Configuration {
        gray: u64::MAX,
        dx: 0,
        dy: 0,
    };
    let mut search = Search {
        extent,
        method,
        progress,
        explored: 0,
        found: Found {
            best: worst,
            translations: 0,
        },
    };
    let mut spare: Vec<[Grid<C>; 4]> = (0..extent.depth()).map(|_| Default::default()).collect();
    search.explore(pixels, Configuration::default(), &mut spare)?;
    Ok(search.found)
}

struct Search<'a> {
    extent: Extent,
    method: Method,
    progress: &'a Progress,
    /// The shifts that have been tried or ruled out.
    explored: u64,
    found: Found,
}

impl Search<'_> {
    /// `spare` has four arrays for each level that is still to be merged.
    fn explore<C: Cell>(
        &mut self,
        grid: &Grid<C>,
        here: Configuration,
        spare: &mut [[Grid<C>; 4]],
    ) -> Result<()> {
        let level = self.extent.depth() - spare.len() as u8;
        let Some((merged, spare)) = spare.split_first_mut() else {
            self.found.best = self.found.best.min(self.at_least(here, 0, 0));
            self.explored += 1;
            return Ok(());
        };
        let all_shifts = self.extent.root().area();
        self.progress.report(self.explored, all_shifts)?;
        self.found.translations += 4;
        let mut moves: [Move; 4] = std::array::from_fn(|index| {
            let right = index / 2;
            let down = index % 2;
            let to = Configuration {
                gray: here.gray + merged[index].merge(grid, right, down),
                dx: here.dx | (right as u32) << level,
                dy: here.dy | (down as u32) << level,
            };
            Move { to, index }
        });
        if self.method != Method::Exhaustive {
            moves.sort_unstable();
        }
        let tried = if self.method == Method::Greedy { 1 } else { 4 };
        let levels_left = spare.len();
        for &Move { to, index } in &moves[..tried] {
            let cannot_win = self.method == Method::Pruned
                && self.at_least(to, to.gray - here.gray, levels_left) > self.found.best;
            if cannot_win {
                self.explored += 1 << (2 * levels_left);
            } else {
                self.explore(&merged[index], to, spare)?;
            }
        }
        Ok(())
    }

    /// A bound below everything that can follow from `here`, whose array has `gray` gray cells.
    ///
    /// Each gray cell has a gray parent, shared with at most three others. The higher bits only add
    /// to the shift, so the bound holds for ties too.
    fn at_least(&self, here: Configuration, gray: u64, levels_left: usize) -> Configuration {
        let ancestors: u64 = (1..=levels_left)
            .map(|up| gray.div_ceil(1 << (2 * up)))
            .sum();
        // The grid of twice the side counts only if the image leaves its north-west quadrant.
        let side = self.extent.root().side();
        let right = here.dx + self.extent.width();
        let bottom = here.dy + self.extent.height();
        let overflows = right > side || bottom > side;
        Configuration {
            gray: here.gray + ancestors + u64::from(overflows),
            ..here
        }
    }
}

/// One of the four ways to fix the next bit of the shift. The most promising orders first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Move {
    to: Configuration,
    /// Which of the level's four arrays it has been merged into.
    index: usize,
}

/// How to search the shifts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Method {
    /// The paper's best-first search, which drops a branch once it cannot win. Exact.
    #[default]
    Pruned,
    /// Li, Grosky and Jain's search of every shift. Exact.
    Exhaustive,
    /// The paper's step 1 alone: the best of four moves at each level. It can miss the best shift.
    Greedy,
}

quadtree_core::names!(Method {
    Pruned => "pruned",
    Exhaustive => "exhaustive",
    Greedy => "greedy",
});
