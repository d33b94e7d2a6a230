//! Reading and changing a tree, against a plain array.

use proptest::prelude::*;
use quadtree_core::{Block, Class, Extent, Quadtree, Raster, Rect, Rows, Tiles};
use quadtree_dev::strategies::{cases, pixel_at, pixels, rasters, rects, tiled_rasters};

fn part_of(raster: &Raster<u8>, rect: Rect) -> Quadtree<u8> {
    Quadtree::from_fn(rect.width, rect.height, |x, y| {
        pixel_at(raster, (rect.x + x).into(), (rect.y + y).into())
    })
}

#[test]
fn morton_codes_are_those_of_the_papers_figure_2() {
    let code = |x, y| Block::containing(x, y, 0).locational_code(3);
    assert_eq!(
        [code(1, 0), code(0, 1), code(4, 2), code(3, 5), code(7, 7)],
        ["001", "002", "120", "213", "333"]
    );
}

#[test]
fn the_largest_map_costs_only_its_blocks() {
    let side = Extent::MAX_SIDE;
    let mut map = Quadtree::filled(Extent::new(side, side), true);
    map.paint(Rect::new(side - 1, side - 1, u32::MAX, u32::MAX), false);
    assert_eq!(map.leaf_count(), 94);
    assert!(!map.get(side - 1, side - 1));
    assert!(map.get(0, 0));
    assert!(Extent::try_new(u64::from(side) + 1, 1).is_err());
    assert!(Extent::try_new(5, 0).is_err());
}

#[test]
fn classes_span_both_32_bit_types_and_no_more() {
    for number in [i64::from(i32::MIN), -1, 0, 1, i64::from(u32::MAX)] {
        let class: Class = number.to_string().parse().unwrap();
        assert_eq!(class.number(), Some(number));
    }
    assert_eq!(Class::new(-(1 << 31) - 1), None);
    assert_eq!(Class::new(1 << 32), None);
    assert_eq!(Class::new(1), Some(Class::ONE));
    assert!(Class::EMPTY < Class::new(i32::MIN.into()).unwrap());
}

#[cfg(feature = "serde")]
#[test]
fn stored_leaves_that_do_not_tile_the_map_are_refused() {
    let read = |levels: &str, values: &str| {
        let text = format!(r#"{{"width":3,"height":2,"levels":[{levels}],"values":[{values}]}}"#);
        serde_json::from_str::<Quadtree<u8>>(&text)
    };
    assert_eq!(
        read("1,0,0", "5,6,0").unwrap().to_raster().pixels(),
        [5, 5, 6, 5, 5, 0]
    );
    for (levels, values) in [
        ("1", "5"),
        ("1,1", "5,6"),
        ("3", "0"),
        ("2,0", "0,0"),
        ("2", ""),
    ] {
        assert!(read(levels, values).is_err(), "{levels}");
    }
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn a_morton_code_names_its_block(
        x in 0..Extent::MAX_SIDE,
        y in 0..Extent::MAX_SIDE,
        level in 0..31_u8,
    ) {
        let block = Block::containing(x, y, level);
        prop_assert_eq!(Block::from_morton(Block::containing(x, y, 0).morton(), level), block);
        prop_assert_eq!(block.parent().child(block.quadrant()), block);
    }

    #[test]
    fn pixels_read_back(raster in rasters(40)) {
        let tree = Quadtree::from_raster(&raster);
        for (x, y) in pixels(Rect::new(0, 0, 70, 70)) {
            prop_assert_eq!(tree.get(x, y), pixel_at(&raster, x.into(), y.into()));
        }
        prop_assert_eq!(tree.to_raster(), raster);
    }

    #[test]
    fn painting_keeps_blocks_maximal_and_leaves_clones_alone(
        mut raster in rasters(40),
        strokes in prop::collection::vec((rects(40), 0..3_u8), 1..12),
    ) {
        let before = raster.clone();
        let original = Quadtree::from_raster(&raster);
        let mut tree = original.clone();
        for (rect, value) in strokes {
            tree.paint(rect, value);
            if let Some(on_map) = rect.intersection(raster.extent().rect()) {
                for at in pixels(on_map) {
                    raster[at] = value;
                }
            }
            tree.check()?;
            prop_assert_eq!(&tree, &Quadtree::from_raster(&raster));
        }
        prop_assert_eq!(original.to_raster(), before);
    }

    #[test]
    fn mapping_merges_and_keeps_the_padding_empty(raster in rasters(40)) {
        let mapped = Quadtree::from_raster(&raster).map(|value| value < 2);
        mapped.check()?;
        let extent = raster.extent();
        let is_low = |x, y| raster[(x, y)] < 2;
        prop_assert_eq!(mapped, Quadtree::from_fn(extent.width(), extent.height(), is_low));
    }

    #[test]
    fn resizing_crops_and_pads(raster in rasters(40), width in 1..70_u32, height in 1..70_u32) {
        let resized = Quadtree::from_raster(&raster).resized(Extent::new(width, height));
        prop_assert_eq!(resized, part_of(&raster, Rect::new(0, 0, width, height)));
    }

    #[test]
    fn a_subtree_can_be_painted_and_grafted_back(
        raster in rasters(40),
        x in 0..40_u32,
        y in 0..40_u32,
        level in 0..7_u8,
    ) {
        let mut tree = Quadtree::from_raster(&raster);
        let block = Block::containing(x, y, level);
        let Some(rect) = block.rect().intersection(raster.extent().rect()) else {
            prop_assert!(tree.subtree(block).is_none());
            return Ok(());
        };
        let mut part = tree.subtree(block).unwrap();
        part.check()?;
        prop_assert_eq!(&part, &part_of(&raster, rect));

        let mut painted = tree.clone();
        painted.paint(Rect::new(rect.x, rect.y, rect.width, 1), 9);
        part.paint(Rect::new(0, 0, rect.width, 1), 9);
        tree.graft(rect.x, rect.y, &part);
        tree.check()?;
        prop_assert_eq!(tree, painted);
    }

    #[cfg(feature = "serde")]
    #[test]
    fn serde_round_trips(raster in rasters(40)) {
        let tree = Quadtree::from_raster(&raster);
        let text = serde_json::to_string(&tree)?;
        prop_assert_eq!(serde_json::from_str::<Quadtree<u8>>(&text)?, tree);
    }

    #[cfg(feature = "image")]
    #[test]
    fn images_round_trip(raster in rasters(40)) {
        let tree = Quadtree::from_raster(&raster);
        let image = image::GrayImage::from(&tree);
        prop_assert_eq!(image.as_raw(), raster.pixels());
        prop_assert_eq!(Quadtree::try_from(&image)?, tree);
    }
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn a_tree_survives_as_tiles_and_as_rows(raster in tiled_rasters()) {
        let tree = Quadtree::from_raster(&raster);
        let collected = Quadtree::from_tiles(&tree)?;
        collected.check()?;
        prop_assert_eq!(&collected, &tree);

        let mut rows = tree.into_rows();
        let mut copy = Raster::empty(raster.extent());
        let band_pixels = 100 * raster.extent().width() as usize;
        for band in copy.pixels_mut().chunks_mut(band_pixels) {
            rows.read_rows(band)?;
        }
        prop_assert_eq!(copy, raster);
    }
}
