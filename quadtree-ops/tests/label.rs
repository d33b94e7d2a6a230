//! Patches and their measures, against a flood fill.

mod plain;

use plain::{connectivities, flood_fill, highest_id};
use proptest::prelude::*;
use quadtree_core::{Extent, Quadtree, Raster, Rect};
use quadtree_dev::strategies::{cases, drawn, pixel_at, pixels, raster, rasters, tiled_rasters};
use quadtree_dev::synthetic::{paper_figure, spiral};
use quadtree_dev::tiling::{small_tiles, tilings};
use quadtree_ops::{
    Connectivity, Ground, Labeller, Patch, PixelSize, Summary, bounds, census, label, measure,
    patch_at,
};

/// Pixels that narrow and grow taller down the map, in whole numbers so that plain sums are exact.
fn pixel_size(y: u32) -> PixelSize {
    PixelSize::new(f64::from(1400 - y), f64::from(2 + y / 9))
}

fn is_close(found: f64, expected: f64) -> bool {
    (found / expected - 1.0).abs() < 1e-9
}

/// The measures of one patch, added up pixel by pixel.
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

impl Sums {
    fn add_pixel(&mut self, ids: &Raster<u64>, x: u32, y: u32, connectivity: Connectivity) {
        let pixel = Rect::new(x, y, 1, 1);
        let size = pixel_size(y);
        self.area += 1;
        self.x += u64::from(x);
        self.y += u64::from(y);
        self.bounds = Some(self.bounds.unwrap_or(pixel).union(pixel));
        self.ground_area += size.area;

        let id = ids[(x, y)];
        let same = |dx: i64, dy: i64| pixel_at(ids, i64::from(x) + dx, i64::from(y) + dy) == id;
        let sides = [
            (0, -1, size.width),
            (0, 1, pixel_size(y + 1).width),
            (-1, 0, size.height),
            (1, 0, size.height),
        ];
        for (dx, dy, length) in sides {
            if !same(dx, dy) {
                self.perimeter += 1;
                self.ground_perimeter += length;
            }
        }
        for (dx, dy) in [(-1, -1), (-1, 1), (1, -1), (1, 1)] {
            self.windows += match (same(dx, 0), same(0, dy), same(dx, dy)) {
                (false, false, true) if connectivity == Connectivity::Eight => -1,
                (false, false, _) => 1,
                (true, true, false) => -1,
                _ => 0,
            };
        }
    }

    fn euler_number(&self) -> i64 {
        self.windows / 4
    }

    fn check(&self, patch: &Patch<u8>) -> Result<(), TestCaseError> {
        prop_assert_eq!(patch.class, self.class);
        prop_assert_eq!(patch.area, self.area);
        prop_assert_eq!(patch.perimeter, self.perimeter);
        prop_assert_eq!(patch.holes as i64, 1 - self.euler_number());
        prop_assert_eq!(Some(patch.bounds), self.bounds);
        prop_assert_eq!(patch.centroid.x, self.x as f64 / self.area as f64);
        prop_assert_eq!(patch.centroid.y, self.y as f64 / self.area as f64);
        let ground = patch.ground.unwrap_or_default();
        prop_assert!(is_close(ground.area, self.ground_area));
        prop_assert!(is_close(ground.perimeter, self.ground_perimeter));
        Ok(())
    }
}

/// The sums of each patch, in the order of their ids.
fn add_up(raster: &Raster<u8>, ids: &Raster<u64>, connectivity: Connectivity) -> Vec<Sums> {
    let mut all = vec![Sums::default(); highest_id(ids)];
    for (x, y) in pixels(ids.extent().rect()).filter(|&at| ids[at] != 0) {
        let sums = &mut all[ids[(x, y)] as usize - 1];
        sums.class = raster[(x, y)];
        sums.add_pixel(ids, x, y, connectivity);
    }
    all
}

fn check_patches(raster: &Raster<u8>, connectivity: Connectivity) -> Result<(), TestCaseError> {
    let ids = flood_fill(raster, connectivity);
    let id_tree = Quadtree::from_raster(&ids);
    let expected = add_up(raster, &ids, connectivity);
    let labeller = Labeller::new(connectivity).on(Ground::by_row(raster.extent(), pixel_size));
    for source in tilings(&Quadtree::from_raster(raster)) {
        let patches = labeller.patches(source)?;
        prop_assert_eq!(patches.len(), expected.len());
        for (patch, sums) in patches.iter().zip(&expected) {
            prop_assert_eq!(ids[(patch.first_x, patch.bounds.y)], patch.id);
            sums.check(patch)?;
        }

        let mut streamed = Vec::new();
        let summary = labeller.for_each(source, |batch| {
            streamed.extend_from_slice(batch);
            Ok(())
        })?;
        prop_assert_eq!(&streamed, &patches);
        check_summary(&summary, &patches)?;
        prop_assert_eq!(&labeller.summary(source)?, &summary);

        let id_tiles = labeller.ids(source)?;

        prop_assert_eq!(&Quadtree::from_tiles(id_tiles)?, &id_tree);

        let mut drawn = vec![0; ids.pixels().len()];
        labeller.draw_ids(source, &mut drawn)?;
        prop_assert!(
            drawn
                .iter()
                .map(|&id| id as u64)
                .eq(ids.pixels().iter().copied())
        );
    }
    Ok(())
}

fn check_summary(summary: &Summary<u8>, patches: &[Patch<u8>]) -> Result<(), TestCaseError> {
    for row in &summary.classes {
        let sum = |measure: fn(&Patch<u8>) -> u64| -> u64 {
            let of_class = patches.iter().filter(|patch| patch.class == row.class);
            of_class.map(measure).sum()
        };
        prop_assert_eq!(row.patches, sum(|_| 1));
        prop_assert_eq!(row.area, sum(|patch| patch.area));
        prop_assert_eq!(row.perimeter, sum(|patch| patch.perimeter));
        prop_assert_eq!(row.holes, sum(|patch| patch.holes));
    }
    Ok(())
}

fn check_census(raster: &Raster<u8>) -> Result<(), TestCaseError> {
    let tree = Quadtree::from_raster(raster);
    let mut leaves_by_level = vec![0; usize::from(tree.depth()) + 1];
    for leaf in tree.leaves() {
        leaves_by_level[usize::from(leaf.block.level())] += 1;
    }
    let mut areas = [0; 5];
    let mut ground_areas = [0.0; 5];
    for (x, y) in pixels(raster.extent().rect()) {
        let class = usize::from(raster[(x, y)]);
        areas[class] += 1;
        ground_areas[class] += pixel_size(y).area;
    }
    let is_present = |&class: &u8| areas[usize::from(class)] > 0;
    let classes: Vec<u8> = (1..=4).filter(is_present).collect();

    let ground = Ground::by_row(raster.extent(), pixel_size);
    for source in tilings(&tree) {
        let found = census(source, Some(&ground))?;
        prop_assert_eq!(&found.leaves_by_level, &leaves_by_level);
        prop_assert_eq!(found.leaves(), tree.leaf_count());
        let found_classes: Vec<u8> = found.classes.iter().map(|row| row.class).collect();
        prop_assert_eq!(&found_classes, &classes);
        for row in found.classes {
            let class = usize::from(row.class);
            let ground_area = row.ground_area.unwrap_or_default();
            prop_assert_eq!(row.area, areas[class]);
            prop_assert!(is_close(ground_area, ground_areas[class]));
        }
    }
    Ok(())
}

fn check_measures(raster: &Raster<u8>, connectivity: Connectivity) -> Result<(), TestCaseError> {
    let tree = Quadtree::from_raster(raster);
    let mask = tree.map(|value| value.min(1)).to_raster();
    let all = add_up(&mask, &flood_fill(&mask, connectivity), connectivity);
    let euler_number: i64 = all.iter().map(Sums::euler_number).sum();
    let perimeter: u64 = all.iter().map(|sums| sums.perimeter).sum();
    for source in tilings(&tree) {
        let found = measure(source, connectivity)?;
        prop_assert_eq!(found.euler_number, euler_number);
        prop_assert_eq!(found.perimeter, perimeter);
    }
    let each_bounds = all.iter().filter_map(|sums| sums.bounds);
    prop_assert_eq!(bounds(&tree), each_bounds.reduce(Rect::union));
    Ok(())
}

#[test]
fn the_papers_figure_has_area_26_and_perimeter_24() {
    let found = measure(Quadtree::from_raster(&paper_figure()), Connectivity::Four).unwrap();
    assert_eq!(found.area, 26);
    assert_eq!(found.perimeter, 24);
    assert_eq!(found.euler_number, 1);
}

#[test]
fn holes_have_the_opposite_connectivity() {
    let map = Quadtree::from_raster(&drawn(&["####", "#.##", "##.#", "####"]));
    assert_eq!(label(&map, Connectivity::Four).unwrap()[0].holes, 1);
    assert_eq!(label(&map, Connectivity::Eight).unwrap()[0].holes, 2);
}

#[test]
fn a_spiral_across_many_tiles_is_one_patch() {
    let map = Quadtree::from_raster(&spiral(801));
    let patches = label(small_tiles(map), Connectivity::Four).unwrap();
    assert_eq!(patches.len(), 1);
    assert_eq!(patches[0].holes, 0);
}

#[test]
fn pixels_that_touch_only_where_four_tiles_meet_join_with_eight_neighbours() {
    for pair in [[(255, 255), (256, 256)], [(256, 255), (255, 256)]] {
        let map = Quadtree::from_fn(300, 300, |x, y| pair.contains(&(x, y)));
        let count = |connectivity| label(small_tiles(&map), connectivity).unwrap().len();
        assert_eq!(count(Connectivity::Four), 2);
        assert_eq!(count(Connectivity::Eight), 1);
    }
}

#[test]
fn a_strip_that_is_labelled_in_pieces_gives_the_same_patches() {
    // Three pieces of 101 tiles or so. A bar crosses every seam, and a dot lies between each two.
    let mut map = Quadtree::empty(Extent::new(301 * 256, 300));
    for seam in (256..map.extent().width()).step_by(256) {
        map.paint(Rect::new(seam - 2, 254, 4, 4), 1_u8);
        map.paint(Rect::new(seam - 99, seam % 7 + 1, 1, 1), 2);
    }
    let labeller = Labeller::default();
    let patches = labeller.patches(small_tiles(&map)).unwrap();
    let count_of = |area| patches.iter().filter(|patch| patch.area == area).count();
    assert_eq!([patches.len(), count_of(1), count_of(16)], [600, 300, 300]);
    assert_eq!(patches, labeller.patches(&map).unwrap());
}

#[test]
fn a_census_counts_several_levels_above_the_tiles() {
    for seed in 0..4 {
        check_census(&raster(1100, 1300, seed)).unwrap();
    }
}

#[test]
fn sums_do_not_overflow_on_a_vast_map() {
    let side = 1 << 23;
    let map = Quadtree::filled(Extent::new(side, side), true);
    let patch = label(map, Connectivity::Eight).unwrap()[0];
    assert_eq!(patch.area, 1 << 46);
    assert_eq!(patch.perimeter, 1 << 25);
    assert_eq!(patch.centroid.x, f64::from(side - 1) / 2.0);
}

#[test]
fn more_classes_than_a_byte_holds_are_told_apart() {
    let map = Quadtree::from_fn(256, 256, |x, y| 1 + (x + 7 * y) % 300);
    let patches = Labeller::new(Connectivity::Four).patches(&map).unwrap();
    assert_eq!(patches.len(), 256 * 256);
    for patch in &patches {
        assert_eq!(map.get(patch.first_x, patch.bounds.y), patch.class);
    }

    // That many patches take more than one batch.
    let mut streamed = Vec::new();
    let keep = |batch: &[Patch<u32>]| {
        assert!(!batch.is_empty());
        streamed.extend_from_slice(batch);
        Ok(())
    };
    Labeller::default().for_each(&map, keep).unwrap();
    assert!(streamed == patches);
}

#[test]
fn an_empty_map_has_nothing() {
    let map = Quadtree::<u8>::empty(Extent::new(300, 5));
    for source in tilings(&map) {
        assert_eq!(label(source, Connectivity::Four).unwrap(), []);
        assert_eq!(measure(source, Connectivity::Four).unwrap().area, 0);
    }
    assert_eq!(bounds(&map), None);
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn patches_equal_a_flood_fill(raster in rasters(40), connectivity in connectivities()) {
        check_patches(&raster, connectivity)?;
        check_census(&raster)?;
    }

    #[test]
    fn the_patch_at_a_pixel_is_the_one_with_its_id(
        raster in rasters(30),
        connectivity in connectivities(),
        (x, y) in (0..30_u32, 0..30_u32),
    ) {
        let width = raster.extent().width();
        let height = raster.extent().height();
        let x = x % width;
        let y = y % height;
        let found = patch_at(&Quadtree::from_raster(&raster), x, y, connectivity);

        let ids = flood_fill(&raster, connectivity);
        let id = ids[(x, y)];
        let mask = Quadtree::from_fn(width, height, |x, y| ids[(x, y)] == id);
        prop_assert_eq!(found, (id != 0).then_some(mask));
    }

    #[test]
    fn a_whole_map_is_measured_as_one_class(
        raster in rasters(30),
        connectivity in connectivities(),
    ) {
        check_measures(&raster, connectivity)?;
    }
}

proptest! {
    #![proptest_config(cases(30))]

    /// A busy tile is labelled in cells of its smallest leaf, whatever size that is.
    #[test]
    fn magnified_patches_equal_a_flood_fill(
        small in rasters(150),
        level in 1..3_u32,
        connectivity in connectivities(),
    ) {
        let width = small.extent().width() << level;
        let height = small.extent().height() << level;
        let magnified = Raster::from_fn(width, height, |x, y| small[(x >> level, y >> level)]);
        check_patches(&magnified, connectivity)?;
    }

    #[test]
    fn patches_join_across_seams(raster in tiled_rasters(), connectivity in connectivities()) {
        check_patches(&raster, connectivity)?;
        check_census(&raster)?;
        check_measures(&raster, connectivity)?;
    }
}
