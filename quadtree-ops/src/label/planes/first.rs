use quadtree_core::dense::Cells;
use quadtree_core::{Rect, Value};

use crate::label::findings::Findings;
use crate::label::part::FirstPixel;
use crate::label::resolve::Resolved;
use crate::label::{Connectivity, Labeller};

/// The first pixel of the part whose lowest label is `root`, in the brick that lies at `rect`.
pub(in crate::label) fn first_pixel<T: Value>(
    cells: Cells<'_, T>,
    rect: Rect,
    labeller: &Labeller,
    found: &Findings,
    resolved: &Resolved,
    root: u32,
) -> FirstPixel {
    let openings = found.runs.openings.items();
    let classes = found.classes.items();
    let class = classes[root as usize];
    let [first_left, top] = openings[root as usize].map(u32::from);
    let has = |x: u32, y: u32| x < rect.width && cells.leaf(cells.at(x, y)) == class;
    // Up to its first cell in the top row, if it has any, a piece is one run in the bottom row.
    let in_top_row = |left: u32| {
        let end = (left..).find(|&x| !has(x, top + 1))?;
        let reaches_end = end == left || labeller.connectivity == Connectivity::Eight;
        (left..end + u32::from(reaches_end)).find(|&x| has(x, top))
    };

    // The part's highest pieces are in one band, and have labels from `root` on.
    let is_in_band =
        |&label: &usize| u32::from(openings[label][1]) == top && classes[label] == class;
    let of_band = (root as usize..openings.len()).take_while(is_in_band);
    let own = of_band.filter(|&label| resolved.places[label] == resolved.place(root));
    let mut lefts = own.map(|label| u32::from(openings[label][0]));
    let first_in_top_row = lefts.find_map(in_top_row);
    FirstPixel {
        x: rect.x + first_in_top_row.unwrap_or(first_left),
        y: rect.y + top + u32::from(first_in_top_row.is_none()),
    }
}
