//! The largest neighbour of each small patch of a brick, from its pixels.
//!
//! Each pixel is drawn as its patch's place in the order of rank. The largest neighbour is then the
//! highest number beside it, which vectors find for a row at a time.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};
use quadtree_core::Value;
use quadtree_core::dense::{Cells, STRIDE};

use super::ways::rank;

use crate::label::Identity;

/// A row of ranks, with an empty pixel at each end.
type Row = [u16; STRIDE + 2];

/// Each patch of fewer than `min_area` pixels that has a neighbour, with the largest one.
pub(super) fn largest_neighbours<T: Value>(
    cells: Cells<'_, Identity<T>>,
    min_area: u64,
) -> impl Iterator<Item = [Identity<T>; 2]> {
    let mut by_rank = Vec::from_iter(0..cells.kinds());
    by_rank.sort_by_cached_key(|&cell| rank(&cells.value(cell)));
    let mut ranks = vec![0; by_rank.len()];
    for (&cell, rank) in by_rank.iter().zip(0..=u16::MAX) {
        ranks[cell] = rank;
    }
    let small_count = by_rank.partition_point(|&cell| cells.value(cell).area < min_area);

    let extent = cells.extent();
    let mut rows = vec![[0; STRIDE + 2]; extent.height() as usize + 2];
    cells.draw(
        &ranks,
        &mut rows.as_flattened_mut()[STRIDE + 3..],
        STRIDE + 2,
    );
    let highest = highest_beside(&rows, small_count);
    let patch = move |rank: usize| cells.value(by_rank[rank]);
    let has_neighbour = highest
        .into_iter()
        .enumerate()
        .skip(1)
        .filter(|&(_, highest)| highest > 0);
    has_neighbour.map(move |(rank, highest)| [patch(rank), patch(highest.into())])
}

/// For each rank below `count`, the highest other one that it touches. Empty has rank 0.
fn highest_beside(rows: &[Row], count: usize) -> Vec<u16> {
    let mut highest = vec![0; count];
    dispatch!(Level::new(), simd => for rows in rows.array_windows() {
        note_row(simd, rows, &mut highest);
    });
    highest
}

/// Notes the highest other rank beside each pixel of the middle one of three rows.
#[inline(always)]
fn note_row(simd: impl Simd, [north, row, south]: &[Row; 3], highest: &mut [u16]) {
    let last_small = highest.len().saturating_sub(1) as u16;
    let mut beside = [0; STRIDE];
    let mut is_wanted = [0; STRIDE];
    for x in 0..STRIDE {
        let own = row[x + 1];
        let other = |rank: u16| if rank == own { 0 } else { rank };
        let across = other(row[x]).max(other(row[x + 2]));
        let down = other(north[x + 1]).max(other(south[x + 1]));
        beside[x] = across.max(down);
        is_wanted[x] = u8::from((own != 0) & (own <= last_small) & (beside[x] != 0));
    }
    for (word, cells) in is_wanted.as_chunks::<64>().0.iter().enumerate() {
        let mut bits = u8x64::from_slice(simd, cells).simd_eq(1).to_bitmask();
        while bits != 0 {
            let x = 64 * word + bits.trailing_zeros() as usize;
            let known = &mut highest[usize::from(row[x + 1])];
            *known = beside[x].max(*known);
            bits &= bits - 1;
        }
    }
}
