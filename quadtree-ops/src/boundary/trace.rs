//! Links the unordered corners of one patch into polygons.
//!
//! Along a grid line, corners pair off into the two ends of each side. So one pass in raster order finds all the
//! sides, and no pixel is walked.

use std::collections::BTreeMap;

use foldhash::HashMap;
use quadtree_core::{Quadrant, Rect};
use rayon::prelude::*;

use super::{Point, Polygon, Ring};
use crate::Connectivity;
use crate::label::Corner;

const UNSEEN: u32 = u32::MAX;

pub(super) fn polygons(
    mut corners: Vec<Corner>,
    bounds: Rect,
    connectivity: Connectivity,
) -> Vec<Polygon> {
    // Where two corners share a point, the one whose side arrives from the west or the north comes first.
    // A busy tile's corners are in order already, so this mostly merges.
    corners.par_sort_by_key(|corner| {
        (
            u64::from(corner.y) << 32 | u64::from(corner.x),
            corner.arms.is_east(),
        )
    });
    let above_or_below = vertical_partners(&corners, bounds);
    let follow = |(index, corner): (u32, &Corner)| {
        if leaves_sideways(corner) {
            index ^ 1
        } else {
            above_or_below[index as usize]
        }
    };
    let mut next: Vec<u32> = (0..).zip(&corners).map(follow).collect();

    // A ring that passes a point twice becomes two, by turning the other way there. In a patch that is joined by
    // edges, it is always one ring that passes a shared point.
    let mut pinches: Vec<usize> = (1..corners.len())
        .filter(|&i| point(&corners[i - 1]) == point(&corners[i]))
        .collect();
    if connectivity == Connectivity::Eight && !pinches.is_empty() {
        let (_, ring_of) = walk(&corners, &next);
        pinches.retain(|&index| ring_of[index - 1] == ring_of[index]);
    }
    pinches
        .into_iter()
        .for_each(|index| next.swap(index - 1, index));
    let (rings, ring_of) = walk(&corners, &next);

    let is_shell: Vec<bool> = rings
        .iter()
        .map(|ring| rings.len() == 1 || is_clockwise(ring))
        .collect();
    let shells = is_shell.iter().filter(|&&is_shell| is_shell).count();
    let owners = if shells == 1 || shells == rings.len() {
        vec![0; rings.len()]
    } else {
        owners(&corners, &above_or_below, &ring_of, &is_shell)
    };
    let mut polygons = Vec::with_capacity(shells);
    let mut holes = Vec::new();
    for (index, ring) in rings.into_iter().enumerate() {
        if is_shell[index] {
            polygons.push(Polygon {
                shell: ring,
                holes: Vec::new(),
            })
        } else {
            holes.push((owners[index], ring))
        }
    }
    holes
        .into_iter()
        .for_each(|(owner, ring)| polygons[owner].holes.push(ring));
    polygons
}

/// For each corner, the one at the other end of its vertical side. The corners are in raster order.
fn vertical_partners(corners: &[Corner], bounds: Rect) -> Vec<u32> {
    // The latest corner in each column is in an array, unless the patch is far wider than its corners are many.
    let columns = (bounds.width as usize + 1).min(16 * corners.len());
    let (mut partners, mut near, mut far) =
        (vec![0; corners.len()], vec![0; columns], HashMap::default());
    for mut index in 0..corners.len() {
        // At a shared point, one side must end before the other begins.
        let shares = |other: usize| {
            corners
                .get(other)
                .is_some_and(|other| point(other) == point(&corners[index]))
        };
        match corners[index].arms {
            Quadrant::SouthWest if shares(index + 1) => index += 1,
            Quadrant::NorthEast if shares(index.wrapping_sub(1)) => index -= 1,
            _ => {}
        }
        let Corner { x, arms, .. } = corners[index];
        let latest = near
            .get_mut((x - bounds.x) as usize)
            .unwrap_or_else(|| far.entry(x).or_default());
        let top = std::mem::replace(latest, index as u32);
        // The top of a side is its own partner until the bottom comes.
        let other = std::hint::select_unpredictable(arms.is_south(), index as u32, top);
        (partners[other as usize], partners[index]) = (index as u32, other);
    }
    partners
}

fn point(corner: &Corner) -> Point {
    Point {
        x: corner.x,
        y: corner.y,
    }
}

/// Whether a walk with the patch on its right leaves by the horizontal arm.
fn leaves_sideways(corner: &Corner) -> bool {
    (corner.arms.is_east() == corner.arms.is_south()) == corner.convex
}

/// The rings in the raster order of their first corners, and the ring that arrives at each corner.
fn walk(corners: &[Corner], next: &[u32]) -> (Vec<Ring>, Vec<u32>) {
    let (mut rings, mut ring_of, mut ring) = (
        Vec::new(),
        vec![UNSEEN; corners.len()],
        Vec::with_capacity(corners.len()),
    );
    for mut at in 0..corners.len() {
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
    (rings, ring_of)
}

/// A ring starts at its top left corner, from where it can only run east or south.
fn is_clockwise(ring: &Ring) -> bool {
    ring[0].y == ring[1].y
}

/// For each ring, the polygon that it belongs to.
///
/// Sweeps down with the vertical sides that cross the current row. Whatever side lies next to the west of a hole's
/// first corner bounds the same polygon.
fn owners(
    corners: &[Corner],
    above_or_below: &[u32],
    ring_of: &[u32],
    is_shell: &[bool],
) -> Vec<usize> {
    let (mut owners, mut shells) = (Vec::with_capacity(is_shell.len()), 0);
    let mut sides: BTreeMap<u32, usize> = BTreeMap::new();
    for (index, corner) in corners.iter().enumerate() {
        let other_end = above_or_below[index] as usize;
        if ring_of[index] as usize == owners.len() {
            let beside = |(_, &top): (_, &usize)| {
                let arrival = if leaves_sideways(&corners[top]) {
                    top
                } else {
                    above_or_below[top] as usize
                };
                owners[ring_of[arrival] as usize]
            };
            let is_shell = is_shell[owners.len()];
            let owner = if is_shell {
                shells
            } else {
                sides.range(..corner.x).next_back().map_or(0, beside)
            };
            shells += usize::from(is_shell);
            owners.push(owner);
        }
        if corner.arms.is_south() {
            sides.insert(corner.x, index);
        } else if sides.get(&corner.x) == Some(&other_end) {
            sides.remove(&corner.x);
        }
    }
    owners
}
