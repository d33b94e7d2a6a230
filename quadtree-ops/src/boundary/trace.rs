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
use quadtree_core::Rect;
use rayon::prelude::*;

use super::Corner;
use super::{Point, Polygon, Ring};
use crate::Connectivity;

/// Beyond this, an array with an entry for each column would cost more than the corners do.
const MAX_COLUMNS_PER_CORNER: usize = 16;

/// With fewer, one sort of them all is the quickest.
const MANY_CORNERS: usize = 1 << 12;

/// A corner's index must leave a bit free.
pub(crate) const MAX_CORNERS: usize = Walk::SEEN as usize;

/// There must be no more than [`MAX_CORNERS`].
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
    let links = Links::of(&corners, bounds);
    if connectivity == Connectivity::Eight && !links.pinches.is_empty() {
        return pieces(&corners, &links);
    }
    // The patch is joined by edges, so it has one shell, and one ring passes each pinch twice.
    let Links { mut next, pinches } = links;
    split_at(pinches, &mut next);
    let mut holes = Walk::along(&corners, next).rings;
    let shell = holes.remove(0);
    vec![Polygon { shell, holes }]
}

/// The polygons of a patch that may be joined by corners.
fn pieces(corners: &[Corner], links: &Links) -> Vec<Polygon> {
    let unsplit = Walk::along(corners, links.next.clone());
    let is_passed_twice = |&index: &usize| unsplit.ring_of(index - 1) == unsplit.ring_of(index);
    let mut next = links.next.clone();
    let pinches = links.pinches.iter().copied();
    split_at(pinches.filter(is_passed_twice), &mut next);
    let walk = Walk::along(corners, next);

    let shell_count = walk.rings.iter().filter(|ring| is_shell(ring)).count();
    let has_holes = shell_count < walk.rings.len();
    let owners = if has_holes && shell_count > 1 {
        owners(corners, links, &walk)
    } else {
        vec![0; walk.rings.len()]
    };
    // A shell starts above its holes, and so comes before them.
    let mut polygons: Vec<Polygon> = Vec::with_capacity(shell_count);
    for (ring, owner) in walk.rings.into_iter().zip(owners) {
        if is_shell(&ring) {
            polygons.push(Polygon {
                shell: ring,
                holes: Vec::new(),
            });
        } else {
            polygons[owner].holes.push(ring);
        }
    }
    polygons
}

fn sort(corners: &mut Vec<Corner>, bounds: Rect) {
    let rows = bounds.height as usize + 1;
    if corners.len() < MANY_CORNERS.max(rows) {
        // A busy tile's corners are in order already, so this mostly merges.
        corners.sort();
        return;
    }
    // Those of many tiles are dealt out to their rows first.
    let row_of = |corner: &Corner| (corner.point().y - bounds.y) as usize;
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
        .par_chunk_by_mut(|a, b| row_of(a) == row_of(b))
        .for_each(<[Corner]>::sort_unstable);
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

/// How a walk with the patch on its right passes a corner.
struct Turn {
    /// Whether the corner is the top of its vertical side.
    is_top: bool,
    /// Whether the walk leaves by the horizontal arm.
    leaves_sideways: bool,
}

impl Turn {
    /// At the corner that has this index in raster order.
    #[inline(always)]
    fn at(corner: Corner, index: usize) -> Self {
        let pixel = corner.pixel();
        let has_east_arm = index.is_multiple_of(2);
        let is_convex = pixel.is_east() == has_east_arm;
        let is_north_west_or_south_east = pixel.is_east() == pixel.is_south();
        Self {
            is_top: pixel.is_south() == is_convex,
            leaves_sideways: is_north_west_or_south_east == is_convex,
        }
    }
}

/// Whether this is the second of the two corners at a pinch.
#[inline(always)]
fn ends_pinch(corners: &[Corner], index: usize) -> bool {
    let before = corners.get(index.wrapping_sub(1));
    before.is_some_and(|before| before.shares_point(corners[index]))
}

struct Links {
    /// For each corner, the next one round its ring.
    next: Vec<u32>,
    /// The second corner of each.
    pinches: Vec<usize>,
}

impl Links {
    fn of(corners: &[Corner], bounds: Rect) -> Self {
        // The latest corner in each column is in an array, or beyond the array's end in a table.
        let columns = (bounds.width as usize + 1).min(MAX_COLUMNS_PER_CORNER * corners.len());
        let mut latest_near = vec![0; columns];
        let mut latest_far = HashMap::default();
        let mut next = vec![0; corners.len()];
        let mut pinches = Vec::new();
        let mut above = 0;
        for (index, &corner) in corners.iter().enumerate() {
            let own = index as u32;
            let turn = Turn::at(corner, index);
            let x = corner.point().x;
            let latest = match latest_near.get_mut((x - bounds.x) as usize) {
                Some(latest) => latest,
                None => latest_far.entry(x).or_default(),
            };
            if ends_pinch(corners, index) {
                // One of the two ends the side from above, and the other starts the next.
                pinches.push(index);
                *latest = if turn.is_top { own } else { own - 1 };
            } else {
                above = std::mem::replace(latest, own);
            }
            // A top that leaves southwards learns where to from its bottom. To save a branch, any
            // other corner writes on its own entry first.
            let comes_from_above = !turn.is_top & turn.leaves_sideways;
            next[select_unpredictable(comes_from_above, above, own) as usize] = own;
            next[index] = select_unpredictable(turn.leaves_sideways, own ^ 1, above);
        }
        Self { next, pinches }
    }
}

/// Makes two rings of one that passes a pinch twice, by turning the other way there.
fn split_at(pinches: impl IntoIterator<Item = usize>, next: &mut [u32]) {
    for index in pinches {
        next.swap(index - 1, index);
    }
}

struct Walk {
    /// In the raster order of their first corners.
    rings: Vec<Ring>,
    /// For each corner, the ring that arrives at it, with [`Self::SEEN`] set.
    marks: Vec<u32>,
}

impl Walk {
    const SEEN: u32 = 1 << 31;

    /// Each entry of `next` gives way to its corner's mark once it has been followed.
    fn along(corners: &[Corner], mut next: Vec<u32>) -> Self {
        let mut rings = Vec::new();
        // Each ring is copied out of this, and so is allocated once at its own size.
        let mut ring = Vec::with_capacity(corners.len());
        for start in 0..corners.len() {
            let mut at = start;
            while next[at] < Self::SEEN {
                ring.push(corners[at].point());
                at = std::mem::replace(&mut next[at], Self::SEEN | rings.len() as u32) as usize;
            }
            if ring.len() == corners.len() {
                rings.push(ring);
                break;
            }
            if !ring.is_empty() {
                rings.push(ring.clone());
                ring.clear();
            }
        }
        Self { rings, marks: next }
    }

    fn ring_of(&self, corner: usize) -> usize {
        (self.marks[corner] - Self::SEEN) as usize
    }
}

/// A ring starts at its top left corner. From there a shell runs east, and a hole south.
fn is_shell(ring: &Ring) -> bool {
    ring[0].y == ring[1].y
}

/// For each ring, the polygon that it belongs to.
///
/// Sweeps down with the vertical sides that cross the current row. Whatever side lies next to the
/// west of a hole's first corner bounds the same polygon.
fn owners(corners: &[Corner], links: &Links, walk: &Walk) -> Vec<usize> {
    let ring_of_side = |top: usize| {
        let runs_north = Turn::at(corners[top], top).leaves_sideways;
        let bottom = links.next[top] as usize;
        walk.ring_of(if runs_north { top } else { bottom })
    };
    let mut owners = Vec::with_capacity(walk.rings.len());
    let mut shell_count = 0;
    // The top corner of each side, by its column.
    let mut sides: BTreeMap<u32, usize> = BTreeMap::new();
    for (index, &corner) in corners.iter().enumerate() {
        let x = corner.point().x;
        let ring = walk.ring_of(index);
        let is_first_corner = ring == owners.len();
        if is_first_corner && is_shell(&walk.rings[ring]) {
            owners.push(shell_count);
            shell_count += 1;
        } else if is_first_corner {
            let to_the_west = sides.range(..x).next_back();
            owners.push(to_the_west.map_or(0, |(_, &top)| owners[ring_of_side(top)]));
        }
        if Turn::at(corner, index).is_top {
            sides.insert(x, index);
        } else if !ends_pinch(corners, index) {
            sides.remove(&x);
        }
    }
    owners
}
