//! The sieve, against patches found by a flood fill.

mod plain;

use std::cmp::Reverse;

use plain::{connectivities, flood_fill};
use proptest::prelude::*;
use quadtree_core::{Quadtree, Raster};
use quadtree_dev::strategies::{cases, pixel_at, pixels, rasters, tiled_rasters};
use quadtree_ops::{Connectivity, sieve, sieve_and_fill};

fn check(
    raster: &Raster<u8>,
    min_area: u64,
    connectivity: Connectivity,
) -> Result<(), TestCaseError> {
    let (extent, ids) = (raster.extent(), flood_fill(raster, connectivity));
    let count = *ids.pixels().iter().max().unwrap_or(&0) as usize + 1;
    let (mut areas, mut classes, mut largest) = (vec![0; count], vec![0; count], vec![0; count]);
    for at in pixels(extent.rect()).filter(|&at| ids[at] != 0) {
        areas[ids[at] as usize] += 1;
        classes[ids[at] as usize] = raster[at];
    }
    let larger = |a: usize, b: usize| std::cmp::max_by_key(a, b, |&id| (areas[id], Reverse(id)));
    for ((x, y), (dx, dy)) in pixels(extent.rect())
        .flat_map(|at| [(0, 1), (1, 0), (0, -1), (-1, 0)].map(|step| (at, step)))
    {
        let (own, other) = (
            ids[(x, y)] as usize,
            pixel_at(&ids, i64::from(x) + dx, i64::from(y) + dy) as usize,
        );
        if own != other && own != 0 {
            largest[own] = larger(largest[own], other);
        }
    }
    let filled = |mut id: usize| loop {
        let next = largest[id];
        if areas[id] >= min_area || next == 0 {
            return classes[id];
        } else if areas[next] < min_area && largest[next] == id {
            return classes[larger(id, next)];
        }
        id = next;
    };
    let expected = |class: &dyn Fn(usize) -> u8| {
        Quadtree::from_fn(extent.width(), extent.height(), |x, y| {
            class(ids[(x, y)] as usize)
        })
    };
    let tree = Quadtree::from_raster(raster);
    let emptied = expected(&|id| if areas[id] < min_area { 0 } else { classes[id] });
    prop_assert!(Quadtree::from_tiles(sieve(&tree, min_area, connectivity)?)? == emptied);
    let mut stream = sieve_and_fill(&tree, min_area, connectivity)?;
    for _ in 0..2 {
        prop_assert!(Quadtree::from_tiles(&mut stream)? == expected(&filled));
    }
    Ok(())
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn small_patches_go(raster in rasters(40), min_area in 0..60_u64, connectivity in connectivities()) {
        check(&raster, min_area, connectivity)?;
    }
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn small_patches_go_across_seams(raster in tiled_rasters(), scale in 1..17_u32, connectivity in connectivities()) {
        check(&raster, 1 << scale, connectivity)?;
    }
}
