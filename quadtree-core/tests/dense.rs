//! Trees with bricks, against the same trees as nodes.

use std::collections::HashSet;

use proptest::prelude::*;
use quadtree_core::dense::{self, STRIDE};
use quadtree_core::{Block, Extent, Growth, Offset, Quadtree, Raster, Value};
use quadtree_dev::strategies::{cases, pixel_at, pixels, raster, rasters, rects, tiled_rasters};
use quadtree_dev::synthetic::{checkerboard, white_noise};
use quadtree_dev::tiling::with_bricks;

fn tile_of<T: Value>(raster: &Raster<T>) -> Quadtree<T> {
    let extent = raster.extent();
    dense::tile(extent, raster.pixels(), extent.width() as usize, |pixel| {
        pixel
    })
}

/// The tile of `values[index]`, where all the values differ.
fn indexed<T: Value>(extent: Extent, indices: &[u16], values: &[T]) -> Quadtree<T> {
    let draw = |cells: &[u16], rows: &mut [u16]| {
        for (cell, &index) in rows.iter_mut().zip(indices) {
            *cell = cells[usize::from(index)];
        }
        // What is drawn right of the extent must change nothing.
        for row in rows.chunks_mut(STRIDE) {
            row[extent.width() as usize..].fill(cells[1]);
        }
    };
    let filled = values.iter().take_while(|value| !value.is_empty()).count();
    let [looked_up, half, unique] =
        [0, filled / 2, filled].map(|unique| dense::drawn(extent, values, unique, draw));
    assert!(half == looked_up && unique == looked_up);
    unique
}

fn assert_same<T: Value + std::fmt::Debug>(tree: &Quadtree<T>, nodes: &Quadtree<T>) {
    tree.check().expect("a valid tree");
    assert!(tree == nodes);
    assert_eq!(tree.leaf_count(), nodes.leaf_count());
    assert!(tree.to_raster() == nodes.to_raster());
    // Readers learn a map's classes in this way, so none may be left over from another tile.
    assert_eq!(values_of(tree), values_of(nodes));
}

fn values_of<T: Value>(tree: &Quadtree<T>) -> HashSet<T> {
    let mut values = HashSet::new();
    tree.map(|value| values.insert(value));
    values
}

/// A map with so many values, in runs of three.
fn many_values(extent: Extent, count: u32) -> Raster<u32> {
    let value = |x: u32, y: u32| (y * extent.width() + x) / 3 % count;
    Raster::from_fn(extent.width(), extent.height(), value)
}

#[test]
fn only_a_busy_tile_is_a_brick() {
    assert!(tile_of(&checkerboard(256, 256)).root().cells().is_some());
    let one_pixel = Raster::from_fn(256, 256, |x, y| x + y == 0);
    assert!(tile_of(&one_pixel).root().cells().is_none());
    let merged = tile_of(&checkerboard(256, 256)).map(|_| 7);
    assert_eq!((merged.leaf_count(), merged.root().value()), (1, Some(7)));
}

#[test]
fn a_dense_map_takes_little_more_than_its_pixels() {
    let noise = white_noise(1024, 1024, 1);
    let tree = with_bricks(&Quadtree::from_raster(&noise));
    assert!(tree.heap_bytes() < noise.pixels().len() * 11 / 10);
}

#[test]
fn a_brick_is_kept_only_where_it_is_the_smaller() {
    let band = tile_of(&Raster::from_fn(256, 256, |x, y| y < 8 && (x + y) % 2 == 0));
    assert!(band.root().cells().is_some());
    let compact = band.clone().compact();
    assert_same(&compact, &band);
    assert!(compact.heap_bytes() < band.heap_bytes() / 4);
    let dot = |x: u32, y: u32| {
        if x % 15 + y % 15 == 0 {
            (y / 15 * 18 + x / 15 + 1) as u16
        } else {
            0
        }
    };
    let dots = Raster::from_fn(256, 256, dot);
    let wide = indexed(
        dots.extent(),
        dots.pixels(),
        &Vec::from_iter(0..=18 * 18_u16),
    );
    assert!(wide.clone().compact().heap_bytes() < wide.heap_bytes() / 4);
    assert_same(&wide.compact(), &Quadtree::from_raster(&dots));

    let board = tile_of(&checkerboard(256, 256)).compact();
    assert!(board.root().cells().is_some());
}

#[test]
fn values_on_either_side_of_a_byte_and_of_two() {
    for count in [254, 255, 256, 257, 20_000] {
        let raster = many_values(Extent::new(250, 256), count);
        let nodes = Quadtree::from_raster(&raster);
        let tile = tile_of(&raster);
        assert_same(&tile, &nodes);
        assert_same(&tile.map(|value| value + 1), &nodes.map(|value| value + 1));

        let index = |x, y| pixel_at(&raster, i64::from(x), i64::from(y)) as u16;
        let indices = Raster::from_fn(STRIDE as u32, 256, index);
        // Empty comes last, as it does among ids.
        let indices = indices.pixels().iter();
        let indices =
            Vec::from_iter(indices.map(|index| (index + count as u16 - 1) % count as u16));
        let values = Vec::from_iter((1..count).chain([0]));
        let wide = indexed(raster.extent(), &indices, &values);
        assert!(wide.root().cells().is_some());
        assert_same(&wide, &nodes);
        for modulus in [2, 300] {
            let merge = |value| value % modulus + 1;
            assert_same(&wide.map(merge), &nodes.map(merge));
        }
    }

    let indices = Vec::from_iter(0..=u16::MAX);
    let values = Vec::from_iter(1..=1_u32 << 16);
    let distinct = indexed(Extent::new(256, 256), &indices, &values);
    assert_eq!(distinct.to_raster().pixels(), values);
}

#[test]
fn every_byte_is_told_from_every_other() {
    for count in [100, 254, 256] {
        let bytes = Vec::from_iter((0..200 * 90).map(|index| (index % count * 77 % 256) as u8));
        let tile = dense::tile_of_bytes(Extent::new(200, 90), &bytes, 200, Some);
        let expected = Vec::from_iter(bytes.iter().copied().map(Some));
        assert_eq!(tile.to_raster().pixels(), expected);
    }
}

#[test]
fn many_pairs_of_values_are_zipped() {
    let [a, b] = [19, 23].map(|count| tile_of(&many_values(Extent::new(99, 70), count)));
    let sum = dense::zip(&a, &b, &|a, b| a + b).expect("two bricks");
    assert_same(
        &sum,
        &Quadtree::from_fn(99, 70, |x, y| a.get(x, y) + b.get(x, y)),
    );
    assert!(dense::zip(&a, &b, &|a, b| 100 * a + b).is_none());
}

proptest! {
    #![proptest_config(cases(96))]

    #[test]
    fn a_tile_of_bits_is_the_same_tree(
        whole in rasters(300),
        rect in rects(256),
        values in [0..3_u8, 0..3_u8],
        padding in any::<bool>(),
    ) {
        const ROW_BYTES: usize = 35;
        let extent = Extent::new(rect.width.clamp(1, 256), rect.height.clamp(1, 256));
        let bit = |x: u32, y: u32| pixel_at(&whole, x.into(), y.into()) % 2 == 1;
        let byte = |index: usize| {
            let left = (index % ROW_BYTES * 8) as u32;
            let y = (index / ROW_BYTES) as u32;
            let stored = |x| if x < extent.width() { bit(x, y) } else { padding };
            (left..left + 8).fold(0, |byte, x| byte << 1 | u8::from(stored(x)))
        };
        let bytes = Vec::from_iter((0..ROW_BYTES * extent.height() as usize).map(byte));
        let value = |bit: bool| values[usize::from(bit)];
        let nodes = Quadtree::from_fn(extent.width(), extent.height(), |x, y| value(bit(x, y)));
        assert_same(&dense::tile_of_bits(extent, &bytes, ROW_BYTES, value), &nodes);
    }

    #[test]
    fn a_tile_is_the_same_tree(whole in rasters(300), rect in rects(256), modulus in 1..6_u8) {
        let rect = rect.intersection(whole.extent().rect()).unwrap_or(whole.extent().rect());
        let stride = whole.extent().width() as usize;
        let bytes = &whole.pixels()[rect.y as usize * stride + rect.x as usize..];
        let at = |x, y| whole[(rect.x + x, rect.y + y)];
        let nodes = Quadtree::from_fn(rect.width, rect.height, at);
        let mut asked = HashSet::new();
        let mut classify = |pixel| {
            asked.insert(pixel);
            (pixel + 1) % modulus
        };
        let expected = nodes.map(|pixel| (pixel + 1) % modulus);
        assert_same(&dense::tile(rect.extent(), bytes, stride, &mut classify), &expected);
        assert_same(&dense::tile_of_bytes(rect.extent(), bytes, stride, &mut classify), &expected);
        prop_assert_eq!(asked, values_of(&nodes));
    }

    #[test]
    fn runs_cover_their_rectangle(raster in rasters(256), rect in rects(256)) {
        let tile = tile_of(&raster);
        if let Some(cells) = tile.root().cells() {
            let mut seen = Vec::new();
            cells.for_each_run(rect, |run, cell| {
                seen.extend(pixels(run).map(|at| (at, cells.value(cell))));
            });
            let on_map = rect.intersection(raster.extent().rect()).into_iter().flat_map(pixels);
            prop_assert!(seen.into_iter().eq(on_map.map(|at| (at, raster[at]))));
        }
    }

    #[test]
    fn tiles_are_zipped_and_pasted(a in rasters(256), seed: u64, dx in -256..256_i64) {
        let extent = a.extent();
        let b = raster(extent.width(), extent.height(), seed);
        let tiles = [&a, &b].map(tile_of);
        if let Some(zipped) = dense::zip(&tiles[0], &tiles[1], &|a, b| (a + 2 * b + 1) % 4) {
            let pixel = |x, y| (a[(x, y)] + 2 * b[(x, y)] + 1) % 4;
            assert_same(&zipped, &Quadtree::from_fn(extent.width(), extent.height(), pixel));
        }
        let places = [Offset::new(dx, -3), Offset::new(dx + i64::from(extent.width()), 5)];
        let parts = [(places[0], &tiles[0]), (places[1], &tiles[1])];
        if let Some(pasted) = dense::collage(Extent::new(200, 256), &parts) {
            let at = |raster, place: Offset, x: u32, y: u32| -> u8 {
                pixel_at(raster, i64::from(x) - place.dx, i64::from(y) - place.dy)
            };
            let pixel = |x, y| at(&a, places[0], x, y) + at(&b, places[1], x, y);
            assert_same(&pasted, &Quadtree::from_fn(200, 256, pixel));
        }
    }
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn a_map_with_bricks_is_read_and_copied(raster in tiled_rasters(), rect in rects(600)) {
        let nodes = Quadtree::from_raster(&raster);
        let tree = with_bricks(&nodes);
        assert_same(&tree, &nodes);
        assert_same(&tree.resized(rect.extent()), &nodes.resized(rect.extent()));
        assert_same(&tree.map(|value| value % 2 == 0), &nodes.map(|value| value % 2 == 0));
        assert_same(&Quadtree::from_tiles(&tree)?, &nodes);
        let copy = Quadtree::grow(tree.extent(), (), |_, ()| Growth::Copy(tree.root()));
        assert_same(&copy, &nodes);
        for level in [3, 7, 8, 9] {
            let block = Block::containing(rect.x, rect.y, level);
            if let Some((part, expected)) = tree.subtree(block).zip(nodes.subtree(block)) {
                assert_same(&part, &expected);
            }
        }
        let [drawn, expected] = [&tree, &nodes].map(|tree| {
            let mut pixels = vec![9; rect.area() as usize];
            tree.expand(rect, &mut pixels, rect.width as usize, |value| value);
            pixels
        });
        prop_assert!(drawn == expected);
    }

    #[test]
    fn a_map_with_bricks_is_changed(
        raster in tiled_rasters(),
        strokes in prop::collection::vec((rects(600), 0..3_u8), 1..4),
    ) {
        let mut nodes = Quadtree::from_raster(&raster);
        let mut tree = with_bricks(&nodes);
        let before = tree.clone();
        for (rect, value) in strokes {
            let square = Block::containing(rect.y, rect.x, 6 + value).rect();
            for tree in [&mut tree, &mut nodes] {
                tree.paint(rect, value);
                if let Some(part) = square.intersection(tree.extent().rect()) {
                    tree.graft(part.x, part.y, &tile_of(&checkerboard(part.width, part.height)));
                }
            }
            assert_same(&tree, &Quadtree::from_raster(&nodes.to_raster()));
        }
        prop_assert!(before.to_raster() == raster);
    }
}
