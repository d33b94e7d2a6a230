//! `INSERT` and the searches, against the paper's Figure 4 and a pointer tree.

use proptest::prelude::*;
use quadtree_core::{Block, Direction, Extent, Leaf, Quadtree, Rect};
use quadtree_dev::strategies::{cases, drawn, pixels, rasters, rects};
use quadtree_linear::{Effect, LeafList, LinearQuadtree};

#[test]
fn insert_has_the_cases_of_figure_4() {
    let start = LinearQuadtree::from(&Quadtree::from_raster(&drawn(&[
        "..##", "..##", "..#.", "....",
    ])));
    let insert = |x, y, level, value| {
        let mut list = start.clone();
        let effect = list
            .insert(Leaf {
                block: Block::containing(x, y, level),
                value,
            })
            .unwrap()
            .effect;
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
    assert!(
        list.insert(Leaf {
            block: Block::containing(2, 2, 1),
            value: true
        })
        .is_err()
    );
    assert!(
        list.insert(Leaf {
            block: Block::containing(4, 0, 0),
            value: false
        })
        .is_err()
    );
    assert!(list.search(16).is_err());
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn painting_agrees_with_the_pointer_tree(raster in rasters(40), strokes in prop::collection::vec((rects(40), 0..3_u8), 1..8)) {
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
            prop_assert_eq!((list.leaf_at(x, y)?, list.get(x, y)), (tree.leaf_at(x, y), tree.get(x, y)));
        }
        for (leaf, direction) in tree.leaves().flat_map(|leaf| Direction::ALL.map(|direction| (leaf, direction))) {
            let own = leaf.block.rect();
            let touches = |other: &Leaf<u8>| {
                let other = other.block.rect();
                other.x <= own.right() && own.x <= other.right() && other.y <= own.bottom() && own.y <= other.bottom()
            };
            let expected = tree.cursor(leaf.block).neighbour(direction).and_then(|node| node.leaves().find(touches));
            prop_assert_eq!(list.neighbour(leaf.block, direction)?, expected);
        }
    }
}
