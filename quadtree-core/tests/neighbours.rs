//! Both ways of finding neighbours, against the definition and against Samet's 1985 theorems.

use proptest::prelude::*;
use quadtree_core::{Block, Direction, Extent, Quadtree};
use quadtree_dev::strategies::{cases, rasters};

/// The worst case of Theorem 3: `n` black blocks, each half the size of the last, whose eastern neighbours lie
/// across the map's middle.
fn staircase(n: u8) -> Quadtree<bool> {
    let mut map = Quadtree::empty(Extent::new(1 << n, 1 << n));
    for level in 0..n {
        map.paint_block(
            Block::containing((1 << (n - 1)) - 1, 1 << level, level),
            true,
        );
    }
    map
}

#[test]
fn bottom_up_is_quadratic_on_the_worst_case_and_top_down_linear() {
    for n in [4, 8, 16, 30] {
        let (map, blocks) = (staircase(n), u64::from(n));
        let climb = |block| {
            let mut cursor = map.cursor(block);
            assert!(cursor.step(Direction::East));
            cursor.visits()
        };
        let bottom_up: u64 = map
            .leaves()
            .filter(|leaf| leaf.value)
            .map(|leaf| climb(leaf.block))
            .sum();
        assert_eq!(bottom_up, blocks * (blocks + 3) / 2);
        assert_eq!(map.gray_count(), blocks);
        assert!(map.traverse(|_, _| {}) <= 9 * (4 * blocks + 1));
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn both_methods_find_the_smallest_neighbour_that_is_no_smaller(raster in rasters(24)) {
        let tree = Quadtree::from_raster(&raster);
        let mut nodes = Vec::new();
        tree.root().descend(|node| {
            nodes.push(node.block());
            true
        });
        let mut visited = Vec::new();
        let visits = tree.traverse(|leaf, neighbours| {
            visited.push(leaf);
            for direction in Direction::ALL {
                let beside = leaf.block.neighbour(direction, tree.depth());
                let around = nodes.iter().filter(|node| beside.is_some_and(|block| node.rect().covers(block.rect())));
                let expected = around.min_by_key(|node| node.level()).copied();
                let mut cursor = tree.cursor(leaf.block);
                assert_eq!(neighbours.get(direction).map(|node| node.block()), expected);
                assert_eq!(cursor.neighbour(direction).map(|node| node.block()), expected);
                assert_eq!(cursor.step(direction).then(|| cursor.node().block()), expected);
            }
        });
        prop_assert_eq!(visited, tree.leaves().collect::<Vec<_>>());
        prop_assert!((nodes.len() as u64..=9 * nodes.len() as u64 - 8).contains(&visits));
    }
}
