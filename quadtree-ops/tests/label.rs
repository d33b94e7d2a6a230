//! Patches and their measures, against a flood fill.

mod plain;

use plain::{connectivities, flood_fill};
use proptest::prelude::*;
use quadtree_core::{Extent, Quadtree, Raster, Rect};
use quadtree_dev::strategies::{cases, drawn, pixel_at, pixels, rasters, tiled_rasters};
use quadtree_dev::synthetic::{paper_figure, spiral};
use quadtree_ops::{
    Connectivity, Ground, Labeller, PixelSize, bounds, census, label, measure, patch_at,
};

/// Pixels that narrow and grow taller down the map, in whole numbers so that plain sums are exact.
fn pixel_size(y: u32) -> PixelSize {
    PixelSize::new(f64::from(700 - y), f64::from(2 + y / 9))
}

#[derive(Clone, Debug, Default)]
struct Sums {
    class: u8,
    area: u64,
    perimeter: u64,
    /// Four times the Euler number, by Gray's count of 2 x 2 windows.
    windows: i64,
    bounds: Option<Rect>,
    x: u64,
    y: u64,
    ground_area: f64,
    ground_perimeter: f64,
}

fn add_up(raster: &Raster<u8>, ids: &Raster<u64>, connectivity: Connectivity) -> Vec<Sums> {
    let mut all = vec![Sums::default(); *ids.pixels().iter().max().unwrap_or(&0) as usize];
    for (x, y) in pixels(ids.extent().rect()).filter(|&at| ids[at] != 0) {
        let (sums, pixel, size) = (
            &mut all[ids[(x, y)] as usize - 1],
            Rect::new(x, y, 1, 1),
            pixel_size(y),
        );
        let same =
            |dx: i64, dy: i64| pixel_at(ids, i64::from(x) + dx, i64::from(y) + dy) == ids[(x, y)];
        (sums.class, sums.area, sums.x, sums.y) = (
            raster[(x, y)],
            sums.area + 1,
            sums.x + u64::from(x),
            sums.y + u64::from(y),
        );
        sums.bounds = Some(sums.bounds.unwrap_or(pixel).union(pixel));
        sums.ground_area += size.area;
        for (dx, dy, length) in [
            (0, -1, size.width),
            (0, 1, pixel_size(y + 1).width),
            (-1, 0, size.height),
            (1, 0, size.height),
        ] {
            sums.perimeter += u64::from(!same(dx, dy));
            sums.ground_perimeter += if same(dx, dy) { 0.0 } else { length };
        }
        for (dx, dy) in [(-1, -1), (-1, 1), (1, -1), (1, 1)] {
            sums.windows += match (same(dx, 0), same(0, dy), same(dx, dy)) {
                (false, false, true) if connectivity == Connectivity::Eight => -1,
                (false, false, _) => 1,
                (true, true, false) => -1,
                _ => 0,
            };
        }
    }
    all
}

fn check_patches(raster: &Raster<u8>, connectivity: Connectivity) -> Result<(), TestCaseError> {
    let (tree, ids) = (
        Quadtree::from_raster(raster),
        flood_fill(raster, connectivity),
    );
    let labeller = Labeller::new(connectivity).on(Ground::by_row(raster.extent(), pixel_size));
    let (patches, expected) = (labeller.patches(&tree)?, add_up(raster, &ids, connectivity));
    prop_assert_eq!(patches.len(), expected.len());
    for (patch, sums) in patches.iter().zip(&expected) {
        prop_assert_eq!(ids[(patch.first_x, patch.bounds.y)], patch.id);
        prop_assert_eq!(
            (patch.class, patch.area, patch.perimeter),
            (sums.class, sums.area, sums.perimeter)
        );
        prop_assert_eq!(
            (patch.holes as i64, Some(patch.bounds)),
            (1 - sums.windows / 4, sums.bounds)
        );
        prop_assert_eq!(
            [patch.centroid.x, patch.centroid.y],
            [sums.x, sums.y].map(|sum| sum as f64 / sums.area as f64)
        );
        let ground = patch.ground.unwrap_or_default();
        prop_assert!((ground.area / sums.ground_area - 1.0).abs() < 1e-9);
        prop_assert!((ground.perimeter / sums.ground_perimeter - 1.0).abs() < 1e-9);
    }
    let mut streamed = Vec::new();
    let summary = labeller.for_each(&tree, |batch| {
        streamed.extend_from_slice(batch);
        Ok(())
    })?;
    prop_assert_eq!(&streamed, &patches);
    for row in &summary.classes {
        let of_class = patches.iter().filter(|patch| patch.class == row.class);
        let sums = of_class.fold([0; 4], |[n, a, p, h], patch| {
            [n + 1, a + patch.area, p + patch.perimeter, h + patch.holes]
        });
        prop_assert_eq!([row.patches, row.area, row.perimeter, row.holes], sums);
    }
    let id_tiles = labeller.ids(&tree)?;
    prop_assert_eq!(id_tiles.summary(), &summary);
    prop_assert_eq!(Quadtree::from_tiles(id_tiles)?, Quadtree::from_raster(&ids));
    Ok(())
}

fn check_census(raster: &Raster<u8>) -> Result<(), TestCaseError> {
    let tree = Quadtree::from_raster(raster);
    let found = census(&tree, Some(&Ground::by_row(raster.extent(), pixel_size)))?;
    let at_level = |level| {
        tree.leaves()
            .filter(|leaf| leaf.block.level() == level)
            .count() as u64
    };
    prop_assert_eq!(
        &found.leaves_by_level,
        &(0..=tree.depth()).map(at_level).collect::<Vec<_>>()
    );
    prop_assert_eq!(found.leaves(), tree.leaf_count());
    let rows = |class| {
        pixels(raster.extent().rect())
            .filter(move |&at| raster[at] == class)
            .map(|(_, y)| y)
    };
    let areas: Vec<_> = (1..=4)
        .map(|class| (class, rows(class).count() as u64))
        .filter(|&(_, area)| area > 0)
        .collect();
    prop_assert_eq!(
        found
            .classes
            .iter()
            .map(|row| (row.class, row.area))
            .collect::<Vec<_>>(),
        areas
    );
    for row in found.classes {
        let expected: f64 = rows(row.class).map(|y| pixel_size(y).area).sum();
        prop_assert!(
            row.ground_area
                .is_some_and(|area| (area / expected - 1.0).abs() < 1e-9)
        );
    }
    Ok(())
}

#[test]
fn the_papers_figure_has_area_26_and_perimeter_24() {
    let found = measure(Quadtree::from_raster(&paper_figure()), Connectivity::Four).unwrap();
    assert_eq!(
        (found.area, found.perimeter, found.euler_number),
        (26, 24, 1)
    );
}

#[test]
fn holes_have_the_opposite_connectivity() {
    let map = Quadtree::from_raster(&drawn(&["####", "#.##", "##.#", "####"]));
    assert_eq!(label(&map, Connectivity::Four).unwrap()[0].holes, 1);
    assert_eq!(label(&map, Connectivity::Eight).unwrap()[0].holes, 2);
}

#[test]
fn a_spiral_across_many_tiles_is_one_patch() {
    let patches = label(Quadtree::from_raster(&spiral(801)), Connectivity::Four).unwrap();
    assert_eq!(
        patches.iter().map(|patch| patch.holes).collect::<Vec<_>>(),
        [0]
    );
}

#[test]
fn sums_do_not_overflow_on_a_vast_map() {
    let side = 1 << 23;
    let patch = label(
        Quadtree::filled(Extent::new(side, side), true),
        Connectivity::Eight,
    )
    .unwrap()[0];
    assert_eq!(
        (patch.area, patch.perimeter, patch.centroid.x),
        (1 << 46, 1 << 25, f64::from(side - 1) / 2.0)
    );
}

#[test]
fn more_classes_than_a_byte_holds_are_told_apart() {
    let map = Quadtree::from_fn(256, 256, |x, y| 1 + (x + 7 * y) % 300);
    let patches = Labeller::new(Connectivity::Four).patches(&map).unwrap();
    assert!(
        patches
            .iter()
            .all(|patch| map.get(patch.first_x, patch.bounds.y) == patch.class)
    );
    assert_eq!(patches.len(), 256 * 256);
}

#[test]
fn an_empty_map_has_nothing() {
    let map = Quadtree::<u8>::empty(Extent::new(300, 5));
    assert_eq!(
        (label(&map, Connectivity::Four).unwrap(), bounds(&map)),
        (vec![], None)
    );
    assert_eq!(measure(&map, Connectivity::Four).unwrap().area, 0);
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn patches_equal_a_flood_fill(raster in rasters(40), connectivity in connectivities()) {
        check_patches(&raster, connectivity)?;
        check_census(&raster)?;
    }

    #[test]
    fn the_patch_at_a_pixel_is_the_one_with_its_id(raster in rasters(30), connectivity in connectivities(), at in (0..30_u32, 0..30_u32)) {
        let (extent, ids) = (raster.extent(), flood_fill(&raster, connectivity));
        let (x, y) = (at.0 % extent.width(), at.1 % extent.height());
        let expected = Quadtree::from_fn(extent.width(), extent.height(), |i, j| ids[(i, j)] == ids[(x, y)]);
        let found = patch_at(&Quadtree::from_raster(&raster), x, y, connectivity);
        prop_assert_eq!(found, Some(expected).filter(|_| raster[(x, y)] != 0));
    }

    #[test]
    fn a_whole_map_is_measured_as_one_class(raster in rasters(30), connectivity in connectivities()) {
        let tree = Quadtree::from_raster(&raster);
        let mask = tree.map(|value| value.min(1)).to_raster();
        let (sums, found) =
            (add_up(&mask, &flood_fill(&mask, connectivity), connectivity), measure(&tree, connectivity)?);
        prop_assert_eq!(found.euler_number, sums.iter().map(|sums| sums.windows / 4).sum::<i64>());
        prop_assert_eq!(found.perimeter, sums.iter().map(|sums| sums.perimeter).sum::<u64>());
        prop_assert_eq!(bounds(&tree), sums.iter().filter_map(|sums| sums.bounds).reduce(Rect::union));
    }
}

proptest! {
    #![proptest_config(cases(30))]

    /// A busy tile is labelled in cells of its smallest leaf, whatever size that is.
    #[test]
    fn magnified_patches_equal_a_flood_fill(small in rasters(150), level in 1..3_u32, connectivity in connectivities()) {
        let (width, height) = (small.extent().width() << level, small.extent().height() << level);
        check_patches(&Raster::from_fn(width, height, |x, y| small[(x >> level, y >> level)]), connectivity)?;
    }

    #[test]
    fn patches_join_across_seams(raster in tiled_rasters(), connectivity in connectivities()) {
        check_patches(&raster, connectivity)?;
        check_census(&raster)?;
    }
}
