//! Labelling as a flood fill on pixels: slow and obvious.

use proptest::strategy::Strategy;
use quadtree_core::{Direction, Raster};
use quadtree_dev::strategies::{pixel_at, pixels};
use quadtree_ops::Connectivity;

pub(crate) fn connectivities() -> impl Strategy<Value = Connectivity> {
    proptest::sample::select(&[Connectivity::Four, Connectivity::Eight][..])
}

pub(crate) fn neighbours(connectivity: Connectivity) -> &'static [Direction] {
    use Direction::{East, North, South, West};
    match connectivity {
        Connectivity::Four => &[North, East, South, West],
        Connectivity::Eight => &Direction::ALL,
    }
}

/// Each pixel's patch id, with 0 for empty.
pub(crate) fn flood_fill(raster: &Raster<u8>, connectivity: Connectivity) -> Raster<u64> {
    let mut ids = Raster::empty(raster.extent());
    let mut id = 0;
    for start in pixels(raster.extent().rect()) {
        if raster[start] == 0 || ids[start] != 0 {
            continue;
        }
        id += 1;
        ids[start] = id;
        let mut pending = vec![start];
        while let Some((x, y)) = pending.pop() {
            for step in neighbours(connectivity) {
                let x = i64::from(x) + i64::from(step.dx());
                let y = i64::from(y) + i64::from(step.dy());
                let next = (x as u32, y as u32);
                if pixel_at(raster, x, y) == raster[start] && ids[next] == 0 {
                    ids[next] = id;
                    pending.push(next);
                }
            }
        }
    }
    ids
}

/// The number of patches.
pub(crate) fn highest_id(ids: &Raster<u64>) -> usize {
    ids.pixels().iter().max().map_or(0, |&id| id as usize)
}
