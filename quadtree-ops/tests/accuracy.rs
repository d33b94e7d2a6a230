//! Trajectories, samples, estimates and the matching of objects.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use quadtree_core::{Class, Offset, Quadtree};
use quadtree_dev::strategies::{cases, pixels, raster, tiled_rasters};
use quadtree_dev::tiling::{small_tiles, with_bricks};
use quadtree_ops::{
    Estimate, Ground, PixelSize, crosstab, crosstabs, estimate, match_objects, stratified_sample,
    trajectories,
};

/// The most pairs, and then the highest sum, of all the ways to give rows columns of their own.
fn best_pairing(ious: &[Vec<f64>], threshold: f64, taken: u32) -> (u64, f64) {
    let Some((row, rest)) = ious.split_first() else {
        return (0, 0.0);
    };
    let free = (0..row.len()).filter(|&column| taken >> column & 1 == 0);
    free.filter(|&column| row[column] >= threshold)
        .map(|column| {
            let (pairs, sum) = best_pairing(rest, threshold, taken | 1 << column);
            (pairs + 1, sum + row[column])
        })
        .fold(best_pairing(rest, threshold, taken), |a, b| {
            if b > a { b } else { a }
        })
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn objects_are_paired_as_well_as_by_trying_every_way(
        both in vec([0..7_u8, 0..7_u8], 4..30),
        threshold in 0.01..0.6,
    ) {
        let count = |wanted: &dyn Fn(&&[u8; 2]) -> bool| both.iter().filter(wanted).count() as f64;
        let iou = |a, b| count(&|own| **own == [a, b]) / count(&|own| own[0] == a || own[1] == b);
        let ious = Vec::from_iter((1..7).map(|a| (1..7).map(|b| iou(a, b)).collect()));
        let (pairs, sum) = best_pairing(&ious, threshold, 0);
        let map = |side: usize| Quadtree::from_fn(both.len() as u32, 1, |x, _| both[x as usize][side]);
        let found = match_objects(&crosstab(&map(0), &map(1), Offset::ZERO, None)?, &[threshold])[0];
        let objects = |side: usize| (1..7).filter(|&id| both.iter().any(|own| own[side] == id)).count() as u64;
        prop_assert_eq!(found.scores.true_positives, pairs);
        prop_assert_eq!(found.scores.false_positives, objects(0) - pairs);
        prop_assert_eq!(found.scores.false_negatives, objects(1) - pairs);
        prop_assert!((found.total_iou - sum).abs() < 1e-9);
    }
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn a_trajectory_follows_from_the_ends_and_the_number_of_changes(seeds in vec(any::<u64>(), 2..7)) {
        let dates = Vec::from_iter(seeds.iter().map(|&seed| raster(300, 270, seed)));
        let class = |own: u8| Class::nonzero(own.into());
        let mut trees = dates.iter().map(|own| with_bricks(&Quadtree::from_raster(own).map(class)));
        let (first, later) = (trees.next().expect("there are two"), trees.collect());
        let found = Quadtree::from_tiles(trajectories(first, later, class(1)))?.to_raster();
        for at in pixels(found.extent().rect()) {
            let there = Vec::from_iter(dates.iter().map(|own| own[at] == 1));
            let changes = there.windows(2).filter(|pair| pair[0] != pair[1]).count();
            let right = match (changes, there[0], there[there.len() - 1]) {
                _ if dates.iter().any(|own| own[at] == 0) => 0,
                (0, false, _) => 1,
                (0, true, _) => 2,
                (1, true, _) => 3,
                (1, false, _) => 4,
                (_, true, false) => 5,
                (_, false, true) => 6,
                (_, true, true) => 7,
                (_, false, false) => 8,
            };
            prop_assert_eq!(found[at], class(right));
        }
    }

    #[test]
    fn each_date_is_tabulated_against_the_next(seeds in vec(any::<u64>(), 1..5)) {
        let mut dates = Vec::from_iter(seeds.iter().map(|&seed| Quadtree::from_raster(&raster(300, 270, seed))));
        let ground = Ground::by_row(dates[0].extent(), |y| PixelSize::new(1.0, f64::from(y) + 1.0));
        let pairs = dates.windows(2).map(|pair| crosstab(&pair[0], &pair[1], Offset::ZERO, Some(&ground)));
        let right = pairs.collect::<Result<Vec<_>, _>>()?;
        prop_assert_eq!(crosstabs(&mut dates, Some(&ground))?, right);
    }

    #[test]
    fn a_sample_has_distinct_pixels_of_each_class(
        raster in tiled_rasters(),
        count in 1..400_usize,
        seed in any::<u64>(),
    ) {
        let tree = Quadtree::from_raster(&raster);
        let sample = stratified_sample(&tree, count, seed, None)?;
        prop_assert_eq!(&sample, &stratified_sample(small_tiles(&with_bricks(&tree)), count, seed, None)?);
        for class in BTreeSet::from_iter(raster.pixels().iter().filter(|&&own| own > 0)) {
            let area = raster.pixels().iter().filter(|&own| own == class).count();
            prop_assert_eq!(BTreeSet::from_iter(&sample[class]).len(), count.min(area));
            prop_assert!(sample[class].iter().all(|&[x, y]| raster[(x, y)] == *class));
        }
    }
}

#[test]
fn a_pixel_is_drawn_as_often_as_it_is_large() -> quadtree_core::Result<()> {
    const DRAWS: u64 = 12_000;
    let map = Quadtree::from_fn(4, 3, |_, _| 1_u8);
    let ground = Ground::by_row(map.extent(), |y| PixelSize::new(1.0, f64::from(y) + 1.0));
    let mut counts = BTreeMap::<[u32; 2], f64>::new();
    for seed in 0..DRAWS {
        let first = stratified_sample(&map, 3, seed, Some(&ground))?[&1][0];
        *counts.entry(first).or_default() += 1.0;
    }
    assert_eq!(counts.len(), 12);
    for ([_, y], count) in counts {
        let expected = DRAWS as f64 * f64::from(y + 1) / 24.0;
        assert!((count - expected).abs() < 4.0 * expected.sqrt(), "{count}");
    }
    Ok(())
}

/// Tables 8 and 9 of Olofsson and others 2014, with areas in hectares.
#[test]
fn the_papers_example_has_its_published_areas() {
    let mapped = BTreeMap::from_iter((0..).zip([18e3, 13.5e3, 288e3, 580.5e3]));
    let matrix = [
        [66, 0, 5, 4],
        [0, 55, 8, 12],
        [1, 0, 153, 11],
        [2, 1, 9, 313],
    ];
    let cells = (0..16).map(|cell| ([cell / 4, cell % 4], matrix[cell / 4][cell % 4]));
    let found = estimate(&mapped, &cells.collect());
    let rounded = |own: Option<Estimate>, scale: f64| {
        own.and_then(|own| Some([own.value, own.margin?].map(|own| (own * scale).round() as u32)))
    };
    let areas = [
        [21_158, 6_158],
        [11_686, 3_756],
        [285_770, 15_510],
        [581_386, 16_282],
    ];
    let users = [[88, 7], [73, 10], [93, 4], [96, 2]];
    for (class, (area, users)) in found.classes.iter().zip(areas.into_iter().zip(users)) {
        assert_eq!(rounded(class.area, 1.0), Some(area));
        assert_eq!(rounded(class.users, 100.0), Some(users));
    }
    assert_eq!(rounded(found.classes[0].producers, 100.0), Some([75, 21]));
    assert_eq!(rounded(found.overall, 100.0), Some([95, 2]));
}

#[test]
fn a_class_with_one_point_has_no_interval() {
    let points = [([1, 1], 1), ([2, 2], 20)].into();
    let found = estimate(&[(1, 10.0), (2, 90.0)].into(), &points);
    let [thin, other] = [0, 1].map(|index| found.classes[index].area.expect("both have points"));
    assert_eq!((thin.value, thin.margin), (10.0, None));
    assert_eq!(other.margin, Some(1.96 * 10.0 / 2.0));
}
