//! Buffers, distance transforms and the medial axis, against searches of the pixels.

use std::collections::VecDeque;

use proptest::prelude::*;
use quadtree_core::{Direction, Extent, Progress, Quadtree, Raster};
use quadtree_dev::strategies::{cases, pixel_at, pixels, rasters, tiled_rasters};
use quadtree_dev::tiling::with_bricks;
use quadtree_ops::{
    BlockDistance, Ground, PixelSize, Reach, block_distances, buffer, from_medial_axis,
    medial_axis, pixel_distances,
};

/// The eight positions round a pixel.
fn around((x, y): (u32, u32)) -> [(i64, i64); 8] {
    Direction::ALL.map(|to| {
        let x = i64::from(x) + i64::from(to.dx());
        let y = i64::from(y) + i64::from(to.dy());
        (x, y)
    })
}

/// Peels the region a ring of pixels at a time.
fn chessboard(raster: &Raster<u8>) -> Raster<u32> {
    let mut steps = Raster::empty(raster.extent());
    let mut ring = VecDeque::new();
    for at in pixels(raster.extent().rect()) {
        let touches_empty = around(at).iter().any(|&(x, y)| pixel_at(raster, x, y) == 0);
        if raster[at] != 0 && touches_empty {
            steps[at] = 1;
            ring.push_back(at);
        }
    }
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

/// Whether a set pixel is near each pixel.
///
/// `is_near` gets the pixel's row, and the columns and the rows from it to the set one.
fn plain_buffer(raster: &Raster<u8>, is_near: impl Fn(u32, f64, f64) -> bool) -> Quadtree<bool> {
    let extent = raster.extent();
    let set: Vec<_> = pixels(extent.rect())
        .filter(|&at| raster[at] != 0)
        .collect();
    Quadtree::from_fn(extent.width(), extent.height(), |x, y| {
        set.iter().any(|&(set_x, set_y)| {
            let columns = x.abs_diff(set_x);
            let rows = y.abs_diff(set_y);
            is_near(y, columns.into(), rows.into())
        })
    })
}

fn is_in_disc(dx: f64, dy: f64, radius: f64) -> bool {
    dx * dx + dy * dy <= radius * radius
}

#[test]
fn a_wide_buffer_crosses_tiles() {
    let is_well = |x, y| [(255, 256), (690, 3)].contains(&(x, y));
    let wells = Raster::from_fn(700, 600, |x, y| u8::from(is_well(x, y)));
    let near = buffer(&Quadtree::from_raster(&wells), Reach::pixels(325.0));
    let expected = plain_buffer(&wells, |_, dx, dy| is_in_disc(dx, dy, 325.0));
    assert!(Quadtree::from_tiles(near).unwrap() == expected);
}

#[test]
fn a_busy_map_is_buffered_as_a_sparse_one_is() {
    // The first tile is busy, the second half as busy, and the rest are nearly empty.
    let spacing = |x: u32| [211, 401, 9001][x as usize / 256];
    let is_well = |x: u32, y: u32| (x * x + 7 * y * y + x * y) % spacing(x) == 5;
    let wells = Raster::from_fn(600, 270, |x, y| u8::from(is_well(x, y)));
    let tree = with_bricks(&Quadtree::from_raster(&wells));
    let found = |reach| Quadtree::from_tiles(buffer(&tree, reach)).unwrap();
    for radius in [0.0, 2.5, 9.0] {
        let discs = plain_buffer(&wells, |_, dx, dy| is_in_disc(dx, dy, radius));
        assert!(found(Reach::pixels(radius)) == discs);
    }
    let squares = plain_buffer(&wells, |_, dx, dy| dx.max(dy) <= 4.0);
    assert!(found(Reach::pixels(4.0).square()) == squares);

    // The second widening changes what the reach spans within a tile, and the first does not.
    for widening in [1e-6, 1e-2] {
        let width = |y: u32| 0.7 + f64::from(y) * widening;
        let ground = Ground::by_row(wells.extent(), |y| PixelSize::new(width(y), 2.0));
        let is_near = |y, dx: f64, dy: f64| is_in_disc(dx * width(y), dy * 2.0, 6.5);
        assert!(found(Reach::metres(6.5, ground)) == plain_buffer(&wells, is_near));
    }
}

#[test]
fn an_empty_map_has_no_buffer_and_no_axis() {
    let empty = Quadtree::<bool>::empty(Extent::new(5, 3));
    let near = buffer(&empty, Reach::pixels(f64::INFINITY));
    assert_eq!(Quadtree::from_tiles(near).unwrap(), empty);
    assert_eq!(medial_axis(&empty, &Progress::default()).unwrap(), []);
}

#[test]
fn a_single_pixel_is_its_own_axis_and_one_step_from_the_outside() {
    let dot = Quadtree::filled(Extent::new(1, 1), true);
    let axis = medial_axis(&dot, &Progress::default()).unwrap();
    assert_eq!(axis[0].radius(), 0.5);
    let steps = Quadtree::from_tiles(pixel_distances(&dot)).unwrap();
    assert_eq!(steps.get(0, 0), 1);
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn buffers_hold_the_pixels_within_reach(raster in rasters(30), halves in 0..30_u32) {
        let tree = Quadtree::from_raster(&raster);
        let radius = f64::from(halves) / 2.0;
        let found = |reach| Quadtree::from_tiles(buffer(&tree, reach));

        let discs = plain_buffer(&raster, |_, dx, dy| is_in_disc(dx, dy, radius));
        prop_assert_eq!(found(Reach::pixels(radius))?, discs);

        let squares = plain_buffer(&raster, |_, dx, dy| dx.max(dy) <= radius);
        prop_assert_eq!(found(Reach::pixels(radius).square())?, squares);

        let width = |y: u32| f64::from(1 + y.abs_diff(9)) / 4.0;
        let ground = Ground::by_row(raster.extent(), |y| PixelSize::new(width(y), 2.0));
        let is_near = |y, dx: f64, dy: f64| is_in_disc(dx * width(y), dy * 2.0, radius);
        prop_assert_eq!(found(Reach::metres(radius, ground))?, plain_buffer(&raster, is_near));
    }

    #[test]
    fn distances_are_those_of_the_pixels(raster in rasters(70)) {
        let tree = Quadtree::from_raster(&raster);
        let steps = chessboard(&raster);
        let blocks = block_distances(&tree, &Progress::default())?;

        let mask = tree.map(|value| value != 0);
        let set_blocks = mask.leaves().filter(|leaf| leaf.value).map(|leaf| leaf.block);
        prop_assert!(set_blocks.eq(blocks.iter().map(|found| found.block)));
        for found in blocks {
            let fewest_steps = pixels(found.block.rect()).map(|at| steps[at]).min();
            prop_assert_eq!(Some(found.margin + 1), fewest_steps);
        }
        prop_assert_eq!(Quadtree::from_tiles(pixel_distances(&tree))?.to_raster(), steps);
    }

    #[test]
    fn the_medial_axis_is_the_squares_within_no_other_and_rebuilds_the_region(
        raster in rasters(50),
    ) {
        let tree = Quadtree::from_raster(&raster);
        let all = block_distances(&tree, &Progress::default())?;
        let axis = medial_axis(&tree, &Progress::default())?;
        let is_covered = |small: &BlockDistance| {
            let mut others = all.iter().filter(|&other| other != small);
            others.any(|other| other.square().covers(small.square()))
        };
        prop_assert!(all.iter().filter(|small| !is_covered(small)).eq(&axis));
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
