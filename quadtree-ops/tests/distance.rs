//! Buffers, distance transforms and the medial axis, against searches of the pixels.

use proptest::prelude::*;
use quadtree_core::{Direction, Extent, Progress, Quadtree, Raster};
use quadtree_dev::strategies::{cases, pixel_at, pixels, rasters, tiled_rasters};
use quadtree_ops::{
    Ground, PixelSize, Reach, block_distances, buffer, from_medial_axis, medial_axis,
    pixel_distances,
};

/// Peels the region a ring of pixels at a time.
fn chessboard(raster: &Raster<u8>) -> Raster<u32> {
    let mut steps = Raster::empty(raster.extent());
    let around = |(x, y): (u32, u32)| {
        Direction::ALL.map(|to| {
            (
                i64::from(x) + i64::from(to.dx()),
                i64::from(y) + i64::from(to.dy()),
            )
        })
    };
    let on_edge = |&at: &(u32, u32)| {
        raster[at] != 0 && around(at).iter().any(|&(x, y)| pixel_at(raster, x, y) == 0)
    };
    let mut ring: std::collections::VecDeque<_> =
        pixels(raster.extent().rect()).filter(on_edge).collect();
    ring.iter().for_each(|&at| steps[at] = 1);
    while let Some(at) = ring.pop_front() {
        for (x, y) in around(at) {
            if pixel_at(raster, x, y) != 0 && pixel_at(&steps, x, y) == 0 {
                steps[(x as u32, y as u32)] = steps[at] + 1;
                ring.push_back((x as u32, y as u32));
            }
        }
    }
    steps
}

/// Whether a set pixel is near each pixel, where `near` gets the pixel's row and the columns and rows between.
fn plain_buffer(raster: &Raster<u8>, near: impl Fn(u32, f64, f64) -> bool) -> Quadtree<bool> {
    let set: Vec<_> = pixels(raster.extent().rect())
        .filter(|&at| raster[at] != 0)
        .collect();
    Quadtree::from_fn(raster.extent().width(), raster.extent().height(), |x, y| {
        set.iter()
            .any(|&(i, j)| near(y, x.abs_diff(i).into(), y.abs_diff(j).into()))
    })
}

#[test]
fn a_wide_buffer_crosses_tiles() {
    let wells = Raster::from_fn(700, 600, |x, y| {
        u8::from([(255, 256), (690, 3)].contains(&(x, y)))
    });
    let found =
        Quadtree::from_tiles(buffer(&Quadtree::from_raster(&wells), Reach::pixels(325.0))).unwrap();
    assert!(found == plain_buffer(&wells, |_, dx, dy| dx * dx + dy * dy <= 325.0 * 325.0));
}

#[test]
fn empty_maps_and_single_pixels_hold_no_surprise() {
    let (empty, dot) = (
        Quadtree::<bool>::empty(Extent::new(5, 3)),
        Quadtree::filled(Extent::new(1, 1), true),
    );
    assert_eq!(
        Quadtree::from_tiles(buffer(&empty, Reach::pixels(f64::INFINITY))).unwrap(),
        empty
    );
    assert_eq!(medial_axis(&empty, &Progress::default()).unwrap(), []);
    assert_eq!(
        medial_axis(&dot, &Progress::default()).unwrap()[0].radius(),
        0.5
    );
    assert_eq!(
        Quadtree::from_tiles(pixel_distances(&dot))
            .unwrap()
            .get(0, 0),
        1
    );
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn buffers_hold_the_pixels_within_reach(raster in rasters(30), halves in 0..30_u32) {
        let (tree, radius) = (Quadtree::from_raster(&raster), f64::from(halves) / 2.0);
        let found = |reach| Quadtree::from_tiles(buffer(&tree, reach));
        prop_assert_eq!(
            found(Reach::pixels(radius))?,
            plain_buffer(&raster, |_, dx, dy| dx * dx + dy * dy <= radius * radius)
        );
        prop_assert_eq!(
            found(Reach::pixels(radius).square())?,
            plain_buffer(&raster, |_, dx, dy| dx.max(dy) <= radius)
        );

        let width = |y: u32| f64::from(1 + y.abs_diff(9)) / 4.0;
        let ground = Ground::by_row(raster.extent(), |y| PixelSize::new(width(y), 2.0));
        let near = |y, dx: f64, dy: f64| (dx * width(y)).powi(2) + (2.0 * dy).powi(2) <= radius * radius;
        prop_assert_eq!(found(Reach::metres(radius, ground))?, plain_buffer(&raster, near));
    }

    #[test]
    fn distances_are_those_of_the_pixels(raster in rasters(70)) {
        let (tree, steps) = (Quadtree::from_raster(&raster), chessboard(&raster));
        let blocks = block_distances(&tree, &Progress::default())?;
        prop_assert!(
            tree.map(|value| value != 0)
                .leaves()
                .filter(|leaf| leaf.value)
                .map(|leaf| leaf.block)
                .eq(blocks.iter().map(|b| b.block))
        );
        for found in blocks {
            prop_assert_eq!(Some(found.margin + 1), pixels(found.block.rect()).map(|at| steps[at]).min());
        }
        prop_assert_eq!(Quadtree::from_tiles(pixel_distances(&tree))?.to_raster(), steps);
    }

    #[test]
    fn the_medial_axis_is_the_squares_within_no_other_and_rebuilds_the_region(raster in rasters(50)) {
        let tree = Quadtree::from_raster(&raster);
        let (all, axis) = (block_distances(&tree, &Progress::default())?, medial_axis(&tree, &Progress::default())?);
        let uncovered = all
            .iter()
            .filter(|&small| !all.iter().any(|large| large != small && large.square().covers(small.square())));
        prop_assert!(uncovered.eq(&axis));
        prop_assert_eq!(from_medial_axis(tree.extent(), &axis), tree.map(|value| value != 0));
    }
}

proptest! {
    #![proptest_config(cases(12))]

    #[test]
    fn distances_cross_seams(raster in tiled_rasters()) {
        let found = Quadtree::from_tiles(pixel_distances(&Quadtree::from_raster(&raster)))?;
        prop_assert!(found.to_raster() == chessboard(&raster));
    }
}
