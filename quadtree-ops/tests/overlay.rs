//! Windows, overlays and the change matrix, pixel by pixel.

use std::collections::BTreeMap;

use proptest::prelude::*;
use quadtree_core::{Extent, Offset, Quadtree, Raster, Tiles};
use quadtree_dev::strategies::{cases, pixel_at, pixels, rasters, tiled_rasters};
use quadtree_dev::synthetic::checkerboard;
use quadtree_ops::{
    Frame, Ground, Overlay, PixelSize, changes, combine, complement, crosstab, overlay, shift,
    window,
};

fn offsets(limit: i64) -> impl Strategy<Value = Offset> {
    let distance = || prop_oneof![3 => -limit..limit, 1 => Just(0), 1 => (0..9).prop_map(|level| 1_i64 << level)];
    (distance(), distance()).prop_map(|(dx, dy)| Offset::new(dx, dy))
}

/// The tree of `frame`, from a function of positions in the first map.
fn framed(frame: Frame, pixel: impl Fn(i64, i64) -> u8) -> Quadtree<u8> {
    Quadtree::from_fn(frame.extent.width(), frame.extent.height(), |x, y| {
        pixel(
            frame.origin.dx + i64::from(x),
            frame.origin.dy + i64::from(y),
        )
    })
}

fn check(a: &Raster<u8>, b: &Raster<u8>, offset: Offset) -> Result<(), TestCaseError> {
    let (first, second) = (Quadtree::from_raster(a), Quadtree::from_raster(b));
    let both = |x, y| (pixel_at(a, x, y), pixel_at(b, x - offset.dx, y - offset.dy));
    let (own, other) = (
        Frame::from(a.extent().rect()),
        Frame::new(offset, b.extent()),
    );
    prop_assert!(
        Quadtree::from_tiles(window(&first, other))? == framed(other, |x, y| pixel_at(a, x, y))
    );
    prop_assert!(
        Quadtree::from_tiles(shift(&second, offset))?
            == framed(b.extent().rect().into(), |x, y| both(x, y).1)
    );

    let whole = own.union(other)?;
    for (operation, frame, keeps) in [
        (
            Overlay::Union,
            whole,
            (|p, q| p | q) as fn(bool, bool) -> bool,
        ),
        (Overlay::Intersection, own, |p, q| p & q),
        (Overlay::Difference, own, |p, q| p & !q),
        (Overlay::Xor, whole, |p, q| p ^ q),
    ] {
        let expected = framed(frame, |x, y| match both(x, y) {
            (p, q) if !keeps(p != 0, q != 0) => 0,
            (0, q) => q,
            (p, _) => p,
        });
        prop_assert!(
            Quadtree::from_tiles(overlay(operation, &first, &second, offset)?)? == expected,
            "{operation:?}"
        );
    }
    let changed = framed(own, |x, y| match both(x, y) {
        (old, new) if old == new => 0,
        (old, 0) => old,
        (_, new) => new,
    });
    prop_assert!(Quadtree::from_tiles(changes(&first, &second, offset))? == changed);

    let mut areas = BTreeMap::new();
    for (x, y) in pixels(whole.extent.rect()) {
        *areas
            .entry(both(
                whole.origin.dx + i64::from(x),
                whole.origin.dy + i64::from(y),
            ))
            .or_insert(0) += 1;
    }
    areas.remove(&(0, 0));
    let table = crosstab(&first, &second, offset, None)?;
    prop_assert_eq!(
        table.matching(),
        areas
            .iter()
            .filter(|((p, q), _)| p == q)
            .map(|(_, area)| area)
            .sum::<u64>()
    );
    let count = |raster: &Raster<u8>, class| {
        raster
            .pixels()
            .iter()
            .filter(|&&pixel| pixel == class)
            .count() as f64
    };
    for balance in table.balances() {
        let (class, kept) = (balance.class, balance.before - balance.lost);
        let unchanged = areas.get(&(class, class)).map_or(0.0, |&area| area as f64);
        prop_assert_eq!(
            [balance.before, kept, kept + balance.gained],
            [count(a, class), unchanged, count(b, class)]
        );
    }
    prop_assert!(
        table
            .cells
            .iter()
            .map(|cell| ((cell.a, cell.b), cell.area))
            .eq(areas)
    );
    Ok(())
}

#[test]
fn pixels_too_small_to_weigh_do_not_overflow() {
    let map = Quadtree::filled(Extent::new(2, 2), true);
    let ground = Ground::by_row(map.extent(), |_| PixelSize {
        width: 1e-320,
        height: 1e-320,
        area: 1e-320,
    });
    let cell = crosstab(&map, &map, Offset::ZERO, Some(&ground))
        .unwrap()
        .cells[0];
    assert_eq!((cell.area, cell.ground_area), (4, Some(0.0)));
}

#[test]
fn a_checkerboard_united_with_its_complement_is_one_leaf() {
    let board = Quadtree::from_raster(&checkerboard(512, 512)).map(|value| value != 0);
    let with_complement = |operation| {
        Quadtree::from_tiles(overlay(
            operation,
            &board,
            complement(&board),
            Offset::ZERO,
        )?)
    };
    assert_eq!(
        with_complement(Overlay::Union).unwrap().root().value(),
        Some(true)
    );
    assert_eq!(
        with_complement(Overlay::Intersection)
            .unwrap()
            .root()
            .value(),
        Some(false)
    );
}

#[test]
fn maps_far_apart_cost_nothing_for_the_gap() {
    let (dot, far) = (
        Quadtree::filled(Extent::new(1, 1), 7),
        Offset::new(i64::MAX, i64::MIN),
    );
    let table = crosstab(&dot, &dot, far, None).unwrap();
    assert_eq!(
        table
            .cells
            .iter()
            .map(|cell| (cell.a, cell.b, cell.area))
            .collect::<Vec<_>>(),
        [(0, 7, 1), (7, 0, 1)]
    );
    assert_eq!(
        Quadtree::from_tiles(overlay(Overlay::Difference, &dot, &dot, far).unwrap()).unwrap(),
        dot
    );
    assert!(overlay(Overlay::Union, &dot, &dot, far).is_err());
}

#[test]
fn a_window_reads_only_the_tiles_under_it() {
    struct Counted(u32);
    impl Tiles for Counted {
        type Value = bool;
        fn extent(&self) -> Extent {
            Extent::new(100_000, 100_000)
        }
        fn read(
            &mut self,
            strip: quadtree_core::tiles::Strip,
        ) -> quadtree_core::Result<Vec<Quadtree<bool>>> {
            self.0 += strip.rects().len() as u32;
            Ok(strip
                .rects()
                .map(|rect| Quadtree::filled(rect.extent(), true))
                .collect())
        }
    }
    let mut source = Counted(0);
    let part = Quadtree::from_tiles(window(
        &mut source,
        Frame::new(Offset::new(1000, 1000), Extent::new(512, 512)),
    ))
    .unwrap();
    assert_eq!((part.leaf_count(), source.0), (1, 9));
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn two_maps_at_any_offset(a in rasters(40), b in rasters(40), offset in offsets(45)) {
        check(&a, &b, offset)?;
    }

    #[test]
    fn combine_applies_any_function_and_keeps_the_padding_empty(a in rasters(40), b in rasters(40)) {
        let rule = |p: u8, q: u8| (1 + p + 2 * q) % 3;
        let combined = combine(&Quadtree::from_raster(&a), &Quadtree::from_raster(&b), &rule);
        prop_assert_eq!(
            combined,
            framed(a.extent().rect().into(), |x, y| rule(pixel_at(&a, x, y), pixel_at(&b, x, y)))
        );
    }
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn two_maps_across_seams(a in tiled_rasters(), b in tiled_rasters(), offset in offsets(300)) {
        check(&a, &b, offset)?;
    }
}
