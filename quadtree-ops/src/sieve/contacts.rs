//! Finds the pairs of leaves that share an edge and differ, neither of them empty.
//!
//! It descends both sides of each border together, which takes O(leaves).

use std::hint::select_unpredictable;

use quadtree_core::dense::Cells;
use quadtree_core::{Node, Quadtree, Value};

#[derive(Clone, Copy)]
pub(super) enum Border {
    /// The first node is west of the second.
    Vertical,
    /// The first node is north of the second.
    Horizontal,
}

/// The contacts inside a node.
pub(super) fn within<T: Value>(node: Node<'_, T>, touch: &mut impl FnMut(T, T)) {
    let Some(children @ [nw, ne, sw, se]) = node.children() else {
        return;
    };
    for child in children {
        within(child, touch);
    }
    across(nw, ne, Border::Vertical, touch);
    across(sw, se, Border::Vertical, touch);
    across(nw, sw, Border::Horizontal, touch);
    across(ne, se, Border::Horizontal, touch);
}

/// Visits each wanted value of a brick that has a neighbour, with the one that ranks highest.
///
/// Empty must rank lowest.
pub(super) fn best_in_brick<T: Value, R: Ord>(
    cells: Cells<'_, T>,
    is_wanted: impl Fn(&T) -> bool,
    rank: impl Fn(&T) -> R,
    mut visit: impl FnMut(T, T),
) {
    let values = Vec::from_iter((0..cells.kinds()).map(|cell| cells.value(cell)));
    let is_wanted = Vec::from_iter(
        values
            .iter()
            .map(|value| !value.is_empty() && is_wanted(value)),
    );
    // Plain numbers are quicker to compare.
    let mut by_rank = Vec::from_iter(0..values.len());
    by_rank.sort_by_cached_key(|&cell| rank(&values[cell]));
    let mut ranks = vec![0; values.len()];
    for (&cell, rank) in by_rank.iter().zip(0_u32..) {
        ranks[cell] = rank;
    }

    let last_x = cells.extent().width() - 1;
    let last_y = cells.extent().height() - 1;
    let mut best = vec![0; values.len()];
    cells.for_each_run(cells.extent().rect(), |run, cell| {
        if !is_wanted[cell] {
            return;
        }
        // Past the brick's side, a run meets itself.
        let rank_at = |x, y| {
            let other = cells.at(x, y);
            select_unpredictable(other == cell, 0, ranks[other])
        };
        let west = rank_at(run.x.saturating_sub(1), run.y);
        let east = rank_at(run.right().min(last_x), run.y);
        let mut highest = best[cell].max(west).max(east);
        for x in run.x..run.right() {
            let north = rank_at(x, run.y.saturating_sub(1));
            let south = rank_at(x, run.bottom().min(last_y));
            highest = highest.max(north).max(south);
        }
        best[cell] = highest;
    });
    for (&value, best) in values.iter().zip(best).filter(|&(_, best)| best > 0) {
        visit(value, values[by_rank[best as usize]]);
    }
}

/// The contacts between a tile and the next one, which may be smaller.
pub(super) fn between<T: Value>(
    first: &Quadtree<T>,
    next: &Quadtree<T>,
    border: Border,
    touch: &mut impl FnMut(T, T),
) {
    let next = next.resized(first.extent());
    across(first.root(), next.root(), border, touch);
}

/// The contacts along the border between two nodes of one size.
fn across<T: Value>(
    first: Node<'_, T>,
    second: Node<'_, T>,
    border: Border,
    touch: &mut impl FnMut(T, T),
) {
    if first.is_empty() || second.is_empty() {
        return;
    }
    if let (Some(a), Some(b)) = (first.value(), second.value()) {
        if a != b {
            touch(a, b);
        }
        return;
    }
    let [_, first_ne, first_sw, first_se] = first.quarters();
    let [second_nw, second_ne, second_sw, _] = second.quarters();
    let facing = match border {
        Border::Vertical => [(first_ne, second_nw), (first_se, second_sw)],
        Border::Horizontal => [(first_sw, second_nw), (first_se, second_ne)],
    };
    for (first, second) in facing {
        across(first, second, border, touch);
    }
}
