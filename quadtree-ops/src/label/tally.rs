//! Adds up the measures of a tile's parts from the leaves or runs that have been logged.

use super::findings::{Findings, Swept};
use crate::ground::RowWeights;

/// The measures of one part in the tile's coordinates, which fit 16 bits. Sums that fit 32 share a word.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    pub(super) area: u64,
    /// Twice the sums of its pixels' columns and rows.
    pub(super) doubled_x: u64,
    pub(super) doubled_y: u64,
    /// The edges of its outline that face north, and in the high half those that face west.
    pub(super) edges: u64,
    /// The first pixel, with its row in the high half.
    pub(super) first: u32,
    pub(super) min_x: u32,
    pub(super) max_x: u32,
    pub(super) max_y: u32,
    pub(super) weighted_area: u64,
    pub(super) weighted_perimeter: u64,
}

const BLANK: Tally = Tally {
    area: 0,
    doubled_x: 0,
    doubled_y: 0,
    edges: 0,
    first: u32::MAX,
    min_x: u32::MAX,
    max_x: 0,
    max_y: 0,
    weighted_area: 0,
    weighted_perimeter: 0,
};

/// The tallies of `count` parts, where `places` has each label's part. One of them collects the empty pixels.
pub(super) fn tally(
    found: &Findings,
    places: &[u32],
    count: usize,
    top: u32,
    weights: Option<&RowWeights>,
) -> Vec<Tally> {
    let mut tallies = vec![BLANK; count];
    for_each_piece(
        found,
        #[inline(always)]
        |label,
         Piece {
             x,
             y,
             width,
             height,
             shared_north,
             shared_west,
         }| {
            let (tally, area) = (
                &mut tallies[places[label as usize] as usize],
                u64::from(width) * u64::from(height),
            );
            tally.area += area;
            tally.doubled_x += area * u64::from(2 * x + width - 1);
            tally.doubled_y += area * u64::from(2 * y + height - 1);
            tally.edges += u64::from(height - shared_west) << 32 | u64::from(width - shared_north);
            tally.first = tally.first.min(y << 16 | x);
            tally.min_x = tally.min_x.min(x);
            tally.max_x = tally.max_x.max(x + width - 1);
            tally.max_y = tally.max_y.max(y + height - 1);
        },
    );
    for (contacts, shift) in [(&found.north_contacts, 0), (&found.west_contacts, 32)] {
        for contact in contacts.items() {
            tallies[places[contact.label as usize] as usize].edges -=
                u64::from(contact.length) << shift;
        }
    }
    if let Some(weights) = weights {
        weigh(found, top, weights, |label, area, perimeter| {
            let tally = &mut tallies[places[label as usize] as usize];
            tally.weighted_area = tally.weighted_area.wrapping_add(area);
            tally.weighted_perimeter = tally.weighted_perimeter.wrapping_add(perimeter);
        });
    }
    tallies
}

/// The same for pixels whose size differs by row. A contact takes from the perimeter, so its share wraps.
fn weigh(found: &Findings, top: u32, weights: &RowWeights, mut add: impl FnMut(u32, u64, u64)) {
    for_each_piece(
        found,
        #[inline(always)]
        |label,
         Piece {
             y,
             width,
             height,
             shared_north,
             shared_west,
             ..
         }| {
            let (y, length) = (top + y, u64::from(width));
            let outline = length * (weights.width(y) + weights.width(y + height))
                + 2 * weights.height(y, height);
            let shared =
                u64::from(shared_north) * weights.width(y) + weights.height(y, shared_west);
            add(
                label,
                length * weights.area(y, height),
                outline.wrapping_sub(2 * shared),
            );
        },
    );
    for contact in found.north_contacts.items() {
        add(
            contact.label,
            0,
            (2 * u64::from(contact.length) * weights.width(top + contact.y)).wrapping_neg(),
        );
    }
    for contact in found.west_contacts.items() {
        add(
            contact.label,
            0,
            (2 * weights.height(top + contact.y, contact.length)).wrapping_neg(),
        );
    }
}

#[derive(Clone, Copy)]
struct Piece {
    x: u32,
    y: u32,
    width: u32,
    height: u32,
    shared_north: u32,
    shared_west: u32,
}

/// Pixels first and then larger leaves, so that neither loop has to guess which comes next.
#[inline(always)]
fn for_each_piece(found: &Findings, mut visit: impl FnMut(u32, Piece)) {
    for &Swept {
        labels,
        x,
        y,
        shared_north,
        shared_west,
        ..
    } in found.quads.items()
    {
        let pixel = |index: u32| Piece {
            x: u32::from(x) + index % 2,
            y: u32::from(y) + index / 2,
            width: 1,
            height: 1,
            shared_north: shared_north >> index & 1,
            shared_west: shared_west >> index & 1,
        };
        (0..4).for_each(|index| visit(labels[index as usize], pixel(index)));
    }
    for &Swept {
        labels: [label],
        x,
        y,
        side,
        shared_north,
        shared_west,
    } in found.blocks.items()
    {
        visit(
            label,
            Piece {
                x: x.into(),
                y: y.into(),
                width: side,
                height: side,
                shared_north,
                shared_west,
            },
        );
    }
    for bar in found.bars.items() {
        let [x, y, width, shared_north] = [bar.x, bar.y, bar.width, bar.shared_north]
            .map(|cells| u32::from(cells) * found.bar_cell);
        visit(
            bar.label,
            Piece {
                x,
                y,
                width,
                height: found.bar_cell,
                shared_north,
                shared_west: 0,
            },
        );
    }
}
