//! Labelling as a flood fill on pixels: slow and obvious.

use quadtree_core::{Direction, Raster};
use quadtree_dev::strategies::{pixel_at, pixels};
use quadtree_ops::Connectivity;

pub(crate) fn connectivities() -> impl proptest::strategy::Strategy<Value = Connectivity> {
    proptest::sample::select(&[Connectivity::Four, Connectivity::Eight][..])
}

/// Each pixel's patch id, with 0 for empty.
pub(crate) fn flood_fill(raster: &Raster<u8>, connectivity: Connectivity) -> Raster<u64> {
    let (mut ids, mut count) = (Raster::empty(raster.extent()), 0);
    for start in pixels(raster.extent().rect()) {
        if raster[start] == 0 || ids[start] != 0 {
            continue;
        }
        count += 1;
        ids[start] = count;
        let mut pending = vec![start];
        while let Some((x, y)) = pending.pop() {
            for step in Direction::ALL
                .into_iter()
                .step_by(if connectivity == Connectivity::Four {
                    2
                } else {
                    1
                })
            {
                let (x, y) = (
                    i64::from(x) + i64::from(step.dx()),
                    i64::from(y) + i64::from(step.dy()),
                );
                if pixel_at(raster, x, y) == raster[start] && ids[(x as u32, y as u32)] == 0 {
                    ids[(x as u32, y as u32)] = count;
                    pending.push((x as u32, y as u32));
                }
            }
        }
    }
    ids
}
