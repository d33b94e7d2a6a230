//! Normalization, against building the tree at every shift.

use proptest::prelude::*;
use quadtree_core::{Error, Extent, Offset, Progress, Quadtree, Rect, Value};
use quadtree_dev::strategies::{cases, drawn, pixels, rasters};
use quadtree_ops::{Method, Normalization, bounds, normalize, window};

fn run<T: Value>(map: &Quadtree<T>, method: Method) -> Result<Normalization, Error> {
    normalize(map, method, u64::MAX, &Progress::default())
}

/// The pixels under `crop`, with their top left at (`dx`, `dy`).
fn shifted<T: Value>(map: &Quadtree<T>, crop: Rect, dx: u32, dy: u32) -> Quadtree<T> {
    Quadtree::from_fn(dx + crop.width, dy + crop.height, |x, y| {
        if x >= dx && y >= dy {
            map.get(crop.x + x - dx, crop.y + y - dy)
        } else {
            T::default()
        }
    })
}

fn check<T: Value + std::fmt::Debug>(map: &Quadtree<T>) -> Result<(), TestCaseError> {
    let Some(crop) = bounds(map) else {
        return Ok(());
    };
    let (fewest_leaves, dx, dy) = pixels(crop.extent().root().rect())
        .map(|(dx, dy)| (shifted(map, crop, dx, dy).leaf_count(), dx, dy))
        .min()
        .unwrap_or_default();
    let exhaustive = run(map, Method::Exhaustive)?;
    let pruned = run(map, Method::Pruned)?;
    let greedy = run(map, Method::Greedy)?;
    let apply = |found: Normalization| Quadtree::from_tiles(window(map, found.frame));
    for found in [exhaustive, pruned] {
        prop_assert_eq!(found.leaves, fewest_leaves);
        prop_assert_eq!(found.offset, Offset::new(dx.into(), dy.into()));
        prop_assert_eq!(apply(found)?, shifted(map, crop, dx, dy));
    }
    prop_assert_eq!(greedy.leaves, apply(greedy)?.leaf_count());

    let depth = crop.extent().depth();
    let all_moves: u64 = (1..=depth).map(|level| 1 << (2 * level)).sum();
    prop_assert_eq!(exhaustive.translations, all_moves);
    prop_assert_eq!(greedy.translations, 4 * u64::from(depth));
    prop_assert!((greedy.translations..=exhaustive.translations).contains(&pruned.translations));
    Ok(())
}

#[test]
fn step_1_alone_can_miss_the_best_shift() {
    let rows = ["##..###", "##..###", "....###", "...####", "...##.."];
    let map = Quadtree::from_raster(&drawn(&rows));
    assert_eq!(run(&map, Method::Greedy).unwrap().leaves, 31);
    assert_eq!(run(&map, Method::Pruned).unwrap().leaves, 28);
    check(&map).unwrap();
}

#[test]
fn hundreds_of_classes_are_told_apart() {
    let map = Quadtree::from_fn(31, 30, |x, y| match x {
        0..21 => x + 31 * y,
        _ => 1000 + x.div_ceil(4),
    });
    check(&map).unwrap();
}

#[test]
fn an_empty_map_stays_as_it_is() {
    let extent = Extent::new(7, 3);
    let found = run(&Quadtree::<bool>::empty(extent), Method::Pruned).unwrap();
    assert_eq!(found.leaves, 1);
    assert_eq!(found.offset, Offset::ZERO);
    assert_eq!(found.frame.extent, extent);
}

#[test]
fn a_map_too_large_is_refused() {
    let vast = Quadtree::filled(Extent::new(1 << 30, 1 << 30), true);
    let result = normalize(&vast, Method::Pruned, 1 << 34, &Progress::default());
    assert!(matches!(result, Err(Error::TooLarge(_))));
}

#[test]
fn a_search_can_be_cancelled() {
    let map = Quadtree::filled(Extent::new(9, 9), true);
    let progress = Progress::default();
    progress.cancel();
    let result = normalize(&map, Method::Pruned, u64::MAX, &progress);
    assert!(matches!(result, Err(Error::Cancelled)));
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn the_exact_methods_find_the_first_of_the_best_shifts(raster in rasters(16)) {
        check(&Quadtree::from_raster(&raster))?;
    }
}
