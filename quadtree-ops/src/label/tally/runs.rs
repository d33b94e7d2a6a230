//! The measures of parts from runs, which are many and have loops of their own.

use quadtree_core::Rect;

use super::{ROW_SHIFT, Tally, WEST_SHIFT};
use crate::ground::{Bilinear, Cell, Weigh, Weights, whole};
use crate::label::Labeller;
use crate::label::resolve::Resolved;
use crate::label::runs::Runs;

/// The measures of one part of a brick, which fit half the bytes. Runs are many, and this is quick.
///
/// Two fields hold several sums each, so that one instruction adds to all.
#[derive(Clone, Copy)]
struct RunTally {
    /// From the lowest bits: its area, its cells that are shared with the north, and the differences of the
    /// squares of its runs' ends.
    along: u64,
    /// Its runs, and the sum of its rows.
    down: u64,
    min_x: u32,
    /// The column after its last.
    end_x: u32,
    max_y: u32,
}

/// Enough for a count of a brick's cells.
const COUNT_BITS: u32 = 17;

impl RunTally {
    const BLANK: Self = Self {
        along: 0,
        down: 0,
        min_x: u32::MAX,
        end_x: 0,
        max_y: 0,
    };

    fn widened(self, start: &Tally) -> Tally {
        let count = |bits: u64| bits % (1 << COUNT_BITS);
        let [area, shared_north] = [self.along, self.along >> COUNT_BITS].map(count);
        Tally {
            area,
            doubled_x: (self.along >> (2 * COUNT_BITS)) - area,
            doubled_y: 2 * (self.down >> COUNT_BITS),
            edges: count(self.down) << WEST_SHIFT | (area - shared_north),
            min_x: self.min_x,
            max_x: self.end_x - 1,
            max_y: self.max_y,
            ..*start
        }
    }
}

/// A tally for each part after a scan by runs, with nothing in it but the first pixel.
pub(in crate::label) fn first_pixels(runs: &Runs, resolved: &Resolved) -> Vec<Tally> {
    let tally = |&root: &u32| {
        // Labels are given out in raster order, so a part's lowest has its first pixel.
        let [x, y] = runs.openings.items()[root as usize].map(u32::from);
        Tally {
            first: y << ROW_SHIFT | x,
            min_x: x,
            ..Tally::BLANK
        }
    };
    Vec::from_iter(resolved.roots.iter().map(tally).chain([Tally::BLANK]))
}

/// The tally of each part after a scan by runs, and then one for what is empty.
pub(in crate::label) fn tally_runs(
    runs: &Runs,
    resolved: &Resolved,
    rect: Rect,
    labeller: &Labeller,
) -> Vec<Tally> {
    let places = &resolved.places[..];
    let mut sums = vec![RunTally::BLANK; resolved.roots.len() + 1];
    add_runs(runs, places, &mut sums);
    let mut tallies = first_pixels(runs, resolved);
    for (tally, sum) in tallies.iter_mut().zip(&sums[..resolved.roots.len()]) {
        *tally = sum.widened(tally);
    }
    match labeller.weights() {
        None => {}
        Some(Weights::Rows(rows)) => weigh_runs_by_row(runs, places, rect, rows, &mut tallies),
        Some(Weights::Mesh(mesh)) => {
            if let Some(cell) = mesh.cell_round(rect) {
                weigh_runs_in_cell(runs, places, rect, cell, &mut tallies);
            }
        }
    }
    tallies
}

#[inline(never)]
fn add_runs(runs: &Runs, places: &[u32], sums: &mut [RunTally]) {
    for row in runs.rows() {
        let (mut x, mut before) = (0, 0);
        for (end, label) in row.ends() {
            let [end_x, shared] = [end.x, end.shared_before].map(u64::from);
            let so_far = end_x | shared << COUNT_BITS | (end_x * end_x) << (2 * COUNT_BITS);
            let sum = &mut sums[places[label as usize] as usize];
            sum.along += so_far - before;
            sum.down += (end_x - x) * (u64::from(row.y) << COUNT_BITS) + 1;
            sum.min_x = sum.min_x.min(x as u32);
            sum.end_x = sum.end_x.max(end_x as u32);
            sum.max_y = row.y;
            (x, before) = (end_x, so_far);
        }
    }
}

/// Weighs runs where the cells of a row are all alike.
fn weigh_runs_by_row(
    runs: &Runs,
    places: &[u32],
    tile: Rect,
    weights: &impl Weigh,
    tallies: &mut [Tally],
) {
    for row in runs.rows() {
        let cell = Rect::new(tile.x, tile.y + row.y, 1, 1);
        let area = weights.area(cell);
        let [north, south] = [cell.y, cell.bottom()].map(|y| weights.across(cell.x, y, 1));
        let west = weights.down(cell.x, cell.y, 1);
        let times = |count: u32, weight: u64| u64::from(count).wrapping_mul(weight);
        for run in row.runs() {
            let outline = times(run.width, north + south).wrapping_add(2 * west);
            let perimeter = outline.wrapping_sub(times(run.shared_north, 2 * north));
            tallies[places[run.label as usize] as usize]
                .add_weights(times(run.width, area), perimeter);
        }
    }
}

/// Weighs the runs of a tile that lies in one cell of a mesh.
///
/// Along a row every weight is then linear, so their sum needs only a count and a sum of columns.
fn weigh_runs_in_cell(runs: &Runs, places: &[u32], tile: Rect, cell: &Cell, tallies: &mut [Tally]) {
    let left = f64::from(tile.x - cell.x);
    let line = |weight: &Bilinear, y: f64, scale: f64| {
        [weight.at(left + 0.5, y) * scale, weight.slope(y) * scale]
    };
    for row in runs.rows() {
        let top = f64::from(tile.y - cell.y + row.y);
        let area = line(&cell.area, top + 0.5, 1.0);
        let north_and_south = line(&cell.width, top + 0.5, 2.0);
        let west_and_east = line(&cell.height, top + 0.5, 2.0);
        let contact = line(&cell.width, top, 2.0);
        for (run, shared_columns) in row.runs().zip(row.shared_columns()) {
            let width = f64::from(run.width);
            let centre = f64::from(run.x) + (width - 1.0) / 2.0;
            let at_centre = |[first, step]: [f64; 2]| first + step * centre;
            let outline = width * at_centre(north_and_south) + at_centre(west_and_east);
            let contacts =
                contact[0] * f64::from(run.shared_north) + contact[1] * f64::from(shared_columns);
            let tally = &mut tallies[places[run.label as usize] as usize];
            tally.add_weights(whole(width * at_centre(area)), whole(outline - contacts));
        }
    }
}
