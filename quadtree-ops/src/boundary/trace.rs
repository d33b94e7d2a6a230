//! Links the unordered corners of one patch into polygons.
//!
//! Along a grid line, corners pair off into the two ends of each side. So once they are in raster
//! order, the horizontal sides are 0-1, 2-3 and so on, and one pass finds the vertical ones. No
//! pixel is walked.
//!
//! ```text
//!   0-------1
//!   |       |
//!   |   2---3       The ring is 0, 1, 3, 2, 5, 4: along and down by turns,
//!   |   |           with the patch on the right.
//!   4---5
//! ```
//!
//! A *pinch* is a point where the patch touches itself diagonally, so that two corners lie on it.

use std::collections::BTreeMap;
use std::hint::select_unpredictable;

use foldhash::HashMap;
use quadtree_core::{Quadrant, Rect};
use rayon::prelude::*;

use super::{Point, Polygon, Ring};
use crate::Connectivity;
use crate::label::Corner;

/// Beyond this, an array with an entry for each column would cost more than the corners do.
const MAX_COLUMNS_PER_CORNER: usize = 16;

/// With fewer, one sort of them all is the quickest.
const MANY_CORNERS: usize = 1 << 12;

pub(super) fn polygons(
    mut corners: Vec<Corner>,
    bounds: Rect,
    connectivity: Connectivity,
) -> Vec<Polygon> {
    // Many patches of a busy map are single pixels.
    if corners.len() == 4 {
        return vec![rectangle(bounds)];
    }
    sort(&mut corners, bounds);
    let partners = vertical_partners(&corners, bounds);
    let mut next = successors(&corners, &partners);
    split_at_pinches(&corners, connectivity, &mut next);
    let Walk { rings, ring_of } = Walk::along(&corners, &next);

    let is_shell: Vec<bool> = rings
        .iter()
        .map(|ring| rings.len() == 1 || is_clockwise(ring))
        .collect();
    let shell_count = is_shell.iter().filter(|&&is_shell| is_shell).count();
    let has_holes = shell_count < rings.len();
    let owners = if has_holes && shell_count > 1 {
        owners(&corners, &partners, &ring_of, &is_shell)
    } else {
        vec![0; rings.len()]
    };

    let mut polygons = Vec::with_capacity(shell_count);
    let mut holes = Vec::new();
    for (index, ring) in rings.into_iter().enumerate() {
        if is_shell[index] {
            polygons.push(Polygon {
                shell: ring,
                holes: Vec::new(),
            });
        } else {
            holes.push((owners[index], ring));
        }
    }
    for (owner, ring) in holes {
        polygons[owner].holes.push(ring);
    }
    polygons
}

/// Into raster order. At a pinch, the corner whose horizontal side lies to the west comes first.
fn sort(corners: &mut Vec<Corner>, bounds: Rect) {
    let in_row = |corner: &Corner| u64::from(corner.x) << 1 | u64::from(corner.arms.is_east());
    let rows = bounds.height as usize + 1;
    if corners.len() < MANY_CORNERS.max(rows) {
        // A busy tile's corners are in order already, so this mostly merges.
        corners.sort_by_key(|corner| u64::from(corner.y) << 32 | in_row(corner));
        return;
    }
    // Those of many tiles are dealt out to their rows first.
    let row_of = |corner: &Corner| (corner.y - bounds.y) as usize;
    let mut places = vec![0; rows + 1];
    for corner in &*corners {
        places[row_of(corner) + 1] += 1;
    }
    for row in 0..rows {
        places[row + 1] += places[row];
    }
    let mut by_row = vec![Corner::default(); corners.len()];
    for corner in &*corners {
        let place = &mut places[row_of(corner)];
        by_row[*place] = *corner;
        *place += 1;
    }
    by_row
        .par_chunk_by_mut(|a, b| a.y == b.y)
        .for_each(|row| row.sort_by_key(in_row));
    *corners = by_row;
}

fn rectangle(bounds: Rect) -> Polygon {
    let Rect {
        x: left, y: top, ..
    } = bounds;
    let [right, bottom] = [bounds.right(), bounds.bottom()];
    let corners = [[left, top], [right, top], [right, bottom], [left, bottom]];
    Polygon {
        shell: corners.map(|[x, y]| Point { x, y }).into(),
        holes: Vec::new(),
    }
}

/// For each corner, the one at the other end of its vertical side.
fn vertical_partners(corners: &[Corner], bounds: Rect) -> Vec<u32> {
    // The latest corner in each column is in an array, or beyond the array's end in a table.
    let columns = (bounds.width as usize + 1).min(MAX_COLUMNS_PER_CORNER * corners.len());
    let mut latest_near = vec![0; columns];
    let mut latest_far = HashMap::default();
    let mut partners = vec![0; corners.len()];
    for turn in 0..corners.len() {
        let index = ending_first(corners, turn);
        let corner = corners[index];
        let latest = match latest_near.get_mut((corner.x - bounds.x) as usize) {
            Some(latest) => latest,
            None => latest_far.entry(corner.x).or_default(),
        };
        let above = std::mem::replace(latest, index as u32);
        // The top of a side is its own partner until the bottom comes.
        let partner = select_unpredictable(corner.arms.is_south(), index as u32, above);
        partners[partner as usize] = index as u32;
        partners[index] = partner;
    }
    partners
}

/// `index`, or the other corner at its pinch if the two must swap so that one vertical side ends
/// before the next begins.
#[inline]
fn ending_first(corners: &[Corner], index: usize) -> usize {
    let shares_point = |other: usize| {
        let other = corners.get(other);
        other.is_some_and(|other| point(other) == point(&corners[index]))
    };
    match corners[index].arms {
        Quadrant::SouthWest if shares_point(index + 1) => index + 1,
        Quadrant::NorthEast if shares_point(index.wrapping_sub(1)) => index - 1,
        _ => index,
    }
}

/// For each corner, the next one round its ring.
fn successors(corners: &[Corner], vertical_partners: &[u32]) -> Vec<u32> {
    let successor = |(index, corner): (u32, &Corner)| {
        if leaves_sideways(corner) {
            index ^ 1
        } else {
            vertical_partners[index as usize]
        }
    };
    (0..).zip(corners).map(successor).collect()
}

/// Makes two rings of one that passes a point twice, by turning the other way there.
fn split_at_pinches(corners: &[Corner], connectivity: Connectivity, next: &mut [u32]) {
    let mut pinches: Vec<usize> = (1..corners.len())
        .filter(|&index| point(&corners[index - 1]) == point(&corners[index]))
        .collect();
    // In a patch that is joined by edges, it is always one ring that passes a pinch.
    if connectivity == Connectivity::Eight && !pinches.is_empty() {
        let ring_of = Walk::along(corners, next).ring_of;
        pinches.retain(|&index| ring_of[index - 1] == ring_of[index]);
    }
    for index in pinches {
        next.swap(index - 1, index);
    }
}

fn point(corner: &Corner) -> Point {
    Point {
        x: corner.x,
        y: corner.y,
    }
}

/// Whether a walk with the patch on its right leaves by the horizontal arm.
fn leaves_sideways(corner: &Corner) -> bool {
    let is_north_west_or_south_east = corner.arms.is_east() == corner.arms.is_south();
    is_north_west_or_south_east == corner.convex
}

struct Walk {
    /// In the raster order of their first corners.
    rings: Vec<Ring>,
    /// The ring that arrives at each corner.
    ring_of: Vec<u32>,
}

impl Walk {
    fn along(corners: &[Corner], next: &[u32]) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut rings = Vec::new();
        let mut ring_of = vec![UNSEEN; corners.len()];
        // Each ring is copied out of this, and so is allocated once at its own size.
        let mut ring = Vec::with_capacity(corners.len());
        for start in 0..corners.len() {
            let mut at = start;
            while ring_of[at] == UNSEEN {
                ring_of[at] = rings.len() as u32;
                ring.push(point(&corners[at]));
                at = next[at] as usize;
            }
            if !ring.is_empty() {
                rings.push(ring.clone());
                ring.clear();
            }
        }
        Self { rings, ring_of }
    }
}

/// A ring starts at its top left corner, from where it can only run east or south.
fn is_clockwise(ring: &Ring) -> bool {
    ring[0].y == ring[1].y
}

/// For each ring, the polygon that it belongs to.
///
/// Sweeps down with the vertical sides that cross the current row. Whatever side lies next to the
/// west of a hole's first corner bounds the same polygon.
fn owners(corners: &[Corner], partners: &[u32], ring_of: &[u32], is_shell: &[bool]) -> Vec<usize> {
    let ring_of_side = |top: usize| {
        let runs_north = leaves_sideways(&corners[top]);
        let arrival = if runs_north {
            top
        } else {
            partners[top] as usize
        };
        ring_of[arrival] as usize
    };
    let mut owners = Vec::with_capacity(is_shell.len());
    let mut shell_count = 0;
    // The top corner of each side, by its column.
    let mut sides: BTreeMap<u32, usize> = BTreeMap::new();
    for (index, corner) in corners.iter().enumerate() {
        let ring = ring_of[index] as usize;
        let is_first_corner = ring == owners.len();
        if is_first_corner && is_shell[ring] {
            owners.push(shell_count);
            shell_count += 1;
        } else if is_first_corner {
            let to_the_west = sides.range(..corner.x).next_back();
            owners.push(to_the_west.map_or(0, |(_, &top)| owners[ring_of_side(top)]));
        }
        if corner.arms.is_south() {
            sides.insert(corner.x, index);
        } else if sides.get(&corner.x) == Some(&(partners[index] as usize)) {
            sides.remove(&corner.x);
        }
    }
    owners
}
