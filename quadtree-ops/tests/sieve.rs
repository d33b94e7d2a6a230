//! The sieve, against patches found by a flood fill.

mod plain;

use std::cmp::Reverse;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use plain::{connectivities, flood_fill, highest_id, neighbours};
use proptest::prelude::*;
use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Extent, Quadtree, Raster, Tiles};
use quadtree_dev::strategies::{cases, pixel_at, pixels, rasters, tiled_rasters};
use quadtree_dev::tiling::tilings;
use quadtree_ops::{Connectivity, Ground, PixelSize, sieve, sieve_and_fill, sieve_on_ground};

/// The patches of a map. The lists go by id, and 0 is empty.
struct Patches {
    ids: Raster<u64>,
    areas: Vec<u64>,
    classes: Vec<u8>,
    largest_neighbours: Vec<usize>,
}

impl Patches {
    fn of(raster: &Raster<u8>, connectivity: Connectivity) -> Self {
        let ids = flood_fill(raster, connectivity);
        let count = highest_id(&ids) + 1;
        let mut patches = Self {
            ids,
            areas: vec![0; count],
            classes: vec![0; count],
            largest_neighbours: vec![0; count],
        };
        let filled_pixels = || pixels(raster.extent().rect()).filter(|&at| raster[at] != 0);
        for at in filled_pixels() {
            let id = patches.ids[at] as usize;
            patches.areas[id] += 1;
            patches.classes[id] = raster[at];
        }
        for (x, y) in filled_pixels() {
            let id = patches.ids[(x, y)] as usize;
            for step in neighbours(Connectivity::Four) {
                let x = i64::from(x) + i64::from(step.dx());
                let y = i64::from(y) + i64::from(step.dy());
                let other = pixel_at(&patches.ids, x, y) as usize;
                if other != id {
                    let largest = patches.larger(patches.largest_neighbours[id], other);
                    patches.largest_neighbours[id] = largest;
                }
            }
        }
        patches
    }

    fn larger(&self, a: usize, b: usize) -> usize {
        std::cmp::max_by_key(a, b, |&id| (self.areas[id], Reverse(id)))
    }

    fn class_once_sieved(&self, id: usize, min_area: u64) -> u8 {
        if self.areas[id] < min_area {
            0
        } else {
            self.classes[id]
        }
    }

    fn class_once_filled(&self, id: usize, min_area: u64) -> u8 {
        let next = self.largest_neighbours[id];
        if self.areas[id] >= min_area || next == 0 {
            self.classes[id]
        } else if self.areas[next] < min_area && self.largest_neighbours[next] == id {
            self.classes[self.larger(id, next)]
        } else {
            self.class_once_filled(next, min_area)
        }
    }

    fn redraw(&self, class: impl Fn(usize) -> u8) -> Quadtree<u8> {
        Quadtree::from_raster(&self.ids).map(|id| class(id as usize))
    }
}

fn check(
    raster: &Raster<u8>,
    min_area: u64,
    connectivity: Connectivity,
) -> Result<(), TestCaseError> {
    let patches = Patches::of(raster, connectivity);
    let sieved = patches.redraw(|id| patches.class_once_sieved(id, min_area));
    let filled = patches.redraw(|id| patches.class_once_filled(id, min_area));
    for source in tilings(&Quadtree::from_raster(raster)) {
        prop_assert!(Quadtree::from_tiles(sieve(source, min_area, connectivity)?)? == sieved);
        // A second reading starts over.
        let mut stream = sieve_and_fill(source, min_area, connectivity)?;
        for _ in 0..2 {
            prop_assert!(Quadtree::from_tiles(&mut stream)? == filled);
        }
    }
    let (tree, ground) = (
        Quadtree::from_raster(raster),
        Ground::uniform(PixelSize::new(0.1, 1.0)),
    );
    for (fills, right) in [(false, sieved), (true, filled)] {
        let found = sieve_on_ground(&tree, min_area as f64 / 10.0, &ground, connectivity, fills)?;
        prop_assert!(Quadtree::from_tiles(found)? == right);
    }
    Ok(())
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn small_patches_go(
        raster in rasters(40),
        min_area in 0..60_u64,
        connectivity in connectivities(),
    ) {
        check(&raster, min_area, connectivity)?;
    }
}

proptest! {
    #![proptest_config(cases(20))]

    #[test]
    fn small_patches_go_across_seams(
        raster in tiled_rasters(),
        scale in 1..17_u32,
        connectivity in connectivities(),
    ) {
        check(&raster, 1 << scale, connectivity)?;
    }
}

proptest! {
    #![proptest_config(cases(12))]

    /// A stripe down the whole map stays open for more strips than are held back.
    #[test]
    fn small_patches_go_however_far_they_reach(
        seed: u64,
        min_area in 1000..9000_u64,
        connectivity in connectivities(),
    ) {
        let mut raster = quadtree_dev::strategies::raster(12, 2000, seed);
        for y in 300..2000 {
            raster[(5, y)] = 9;
        }
        check(&raster, min_area, connectivity)?;
    }
}

/// Notes how far down it has been read.
struct Followed<'a>(&'a Quadtree<u8>, &'a AtomicU32);

impl Tiles for Followed<'_> {
    type Value = u8;

    fn extent(&self) -> Extent {
        self.0.extent()
    }

    fn read(&mut self, strip: Strip) -> quadtree_core::Result<Vec<Quadtree<u8>>> {
        self.1.store(strip.rect().y, Relaxed);
        Tiles::read(&mut self.0, strip)
    }
}

#[test]
fn filling_holds_back_only_a_few_strips() -> quadtree_core::Result<()> {
    let stripes = Quadtree::from_fn(2, 8192, |x, _| x as u8 + 1);
    let latest = AtomicU32::new(0);
    let mut filled = sieve_and_fill(Followed(&stripes, &latest), 10_000, Connectivity::Four)?;
    for strip in Strip::all(stripes.extent(), TILE_LEVEL) {
        assert_eq!(filled.read(strip)?[0].get(1, 0), 1);
        assert!(latest.load(Relaxed) <= strip.rect().y + 1024);
    }
    Ok(())
}
