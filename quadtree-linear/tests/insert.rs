//! `INSERT` and the searches, against the paper's Figure 4 and a pointer tree.

use proptest::prelude::*;
use quadtree_core::{Block, Direction, Extent, Leaf, Quadtree, Rect};
use quadtree_dev::strategies::{cases, drawn, pixels, rasters, rects};
use quadtree_linear::{Effect, LeafList, LinearQuadtree};

fn leaf<T>(x: u32, y: u32, level: u8, value: T) -> Leaf<T> {
    let block = Block::containing(x, y, level);
    Leaf { block, value }
}

/// Whether two blocks share a side or a corner.
fn touch(a: Block, b: Block) -> bool {
    let a = a.rect();
    let b = b.rect();
    a.x <= b.right() && b.x <= a.right() && a.y <= b.bottom() && b.y <= a.bottom()
}

#[test]
fn insert_has_the_cases_of_figure_4() {
    let figure = drawn(&["..##", "..##", "..#.", "...."]);
    let start = LinearQuadtree::from(&Quadtree::from_raster(&figure));
    let insert = |x, y, level, value| {
        let mut list = start.clone();
        let effect = list.insert(leaf(x, y, level, value)).unwrap().effect;
        list.check().unwrap();
        (effect, list.leaf_count())
    };
    assert_eq!(
        insert(2, 2, 1, 1),
        (Effect::Replaced, 4),
        "(b) a large block over small ones"
    );
    assert_eq!(
        insert(2, 2, 0, 0),
        (Effect::Merged(1), 4),
        "(c) four brothers become equal"
    );
    assert_eq!(
        insert(2, 0, 0, 1),
        (Effect::Unchanged, 7),
        "(d) inside a block of its colour"
    );
    assert_eq!(
        insert(2, 0, 0, 0),
        (Effect::Split, 10),
        "(e) inside a block of another colour"
    );
}

#[test]
fn colour_is_kept_out_of_the_padding() {
    let mut list = LinearQuadtree::empty(Extent::new(3, 3));
    assert!(list.insert(leaf(2, 2, 1, true)).is_err());
    assert!(list.insert(leaf(4, 0, 0, false)).is_err());
    assert!(list.search(16).is_err());
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn painting_agrees_with_the_pointer_tree(
        // Large enough for one block to cover several pages.
        raster in rasters(100),
        strokes in prop::collection::vec((rects(100), 0..3_u8), 1..8),
    ) {
        let mut tree = Quadtree::from_raster(&raster);
        let mut list = LinearQuadtree::from(&tree);
        for (rect, value) in strokes {
            tree.paint(rect, value);
            list.paint(rect, value)?;
            prop_assert!(list.leaves().eq(tree.leaves()));
            for leaf in tree.leaves() {
                prop_assert_eq!(list.search(leaf.block.morton_range().end - 1)?, leaf);
            }
        }
        prop_assert_eq!(Quadtree::from(&list), tree);
    }

    #[test]
    fn searches_agree_with_the_pointer_tree(raster in rasters(24)) {
        let tree = Quadtree::from_raster(&raster);
        let mut list = LinearQuadtree::from(&tree);
        for (x, y) in pixels(Rect::new(0, 0, 26, 26)) {
            prop_assert_eq!(list.leaf_at(x, y)?, tree.leaf_at(x, y));
            prop_assert_eq!(list.get(x, y), tree.get(x, y));
        }
        for Leaf { block, .. } in tree.leaves() {
            for direction in Direction::ALL {
                let beside = tree.cursor(block).neighbour(direction);
                let touches = |other: &Leaf<u8>| touch(block, other.block);
                let expected = beside.and_then(|node| node.leaves().find(touches));
                prop_assert_eq!(list.neighbour(block, direction)?, expected);
            }
        }
    }
}
