//! Normalization, against building the tree at every shift.

use proptest::prelude::*;
use quadtree_core::{Error, Extent, Offset, Progress, Quadtree, Rect, Value};
use quadtree_dev::strategies::{cases, drawn, pixels, rasters};
use quadtree_ops::{Method, Normalization, bounds, normalize, window};

fn run<T: Value>(map: &Quadtree<T>, method: Method) -> Result<Normalization, Error> {
    normalize(map, method, u64::MAX, &Progress::default())
}

fn shifted<T: Value>(map: &Quadtree<T>, crop: Rect, dx: u32, dy: u32) -> Quadtree<T> {
    Quadtree::from_fn(dx + crop.width, dy + crop.height, |x, y| {
        match x >= dx && y >= dy {
            true => map.get(crop.x + x - dx, crop.y + y - dy),
            false => T::default(),
        }
    })
}

fn check<T: Value + std::fmt::Debug>(map: &Quadtree<T>) -> Result<(), TestCaseError> {
    let Some(crop) = bounds(map) else {
        return Ok(());
    };
    let shifts = pixels(crop.extent().root().rect())
        .map(|(dx, dy)| (shifted(map, crop, dx, dy).leaf_count(), dx, dy));
    let (leaves, dx, dy) = shifts.min().unwrap_or_default();
    let (exhaustive, pruned, greedy) = (
        run(map, Method::Exhaustive)?,
        run(map, Method::Pruned)?,
        run(map, Method::Greedy)?,
    );
    for found in [exhaustive, pruned] {
        prop_assert_eq!(
            (found.leaves, found.offset),
            (leaves, Offset::new(dx.into(), dy.into()))
        );
        prop_assert_eq!(
            Quadtree::from_tiles(window(map, found.frame))?,
            shifted(map, crop, dx, dy)
        );
    }
    prop_assert_eq!(
        greedy.leaves,
        Quadtree::from_tiles(window(map, greedy.frame))?.leaf_count()
    );
    let depth = crop.extent().depth();
    prop_assert_eq!(
        exhaustive.translations,
        (1..=depth).map(|level| 1 << (2 * level)).sum::<u64>()
    );
    prop_assert_eq!(greedy.translations, 4 * u64::from(depth));
    prop_assert!((greedy.translations..=exhaustive.translations).contains(&pruned.translations));
    Ok(())
}

#[test]
fn step_1_alone_can_miss_the_best_shift() {
    let map = Quadtree::from_raster(&drawn(&[
        "##..###", "##..###", "....###", "...####", "...##..",
    ]));
    let (greedy, best) = (
        run(&map, Method::Greedy).unwrap(),
        run(&map, Method::Pruned).unwrap(),
    );
    assert_eq!((greedy.leaves, best.leaves), (31, 28));
    check(&map).unwrap();
}

#[test]
fn hundreds_of_classes_are_told_apart() {
    check(&Quadtree::from_fn(31, 30, |x, y| {
        if x < 21 {
            x + 31 * y
        } else {
            1000 + x.div_ceil(4)
        }
    }))
    .unwrap();
}

#[test]
fn an_empty_map_stays_as_it_is() {
    let found = run(&Quadtree::<bool>::empty(Extent::new(7, 3)), Method::Pruned).unwrap();
    assert_eq!(
        (found.leaves, found.offset, found.frame.extent),
        (1, Offset::ZERO, Extent::new(7, 3))
    );
}

#[test]
fn a_map_too_large_is_refused_and_a_search_can_be_cancelled() {
    let (vast, progress) = (
        Quadtree::filled(Extent::new(1 << 30, 1 << 30), true),
        Progress::default(),
    );
    assert!(matches!(
        normalize(&vast, Method::Pruned, 1 << 34, &progress),
        Err(Error::TooLarge(_))
    ));
    progress.cancel();
    let small = Quadtree::filled(Extent::new(9, 9), true);
    assert!(matches!(
        normalize(&small, Method::Pruned, u64::MAX, &progress),
        Err(Error::Cancelled)
    ));
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn the_exact_methods_find_the_first_of_the_best_shifts(raster in rasters(16)) {
        check(&Quadtree::from_raster(&raster))?;
    }
}
