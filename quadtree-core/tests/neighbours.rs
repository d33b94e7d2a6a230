//! Both ways of finding neighbours, against the definition and against Samet's 1985 theorems.

use proptest::prelude::*;
use quadtree_core::{Block, Direction, Extent, Quadtree};
use quadtree_dev::strategies::{cases, rasters};

/// The worst case of Theorem 3: `n` black blocks, each half the size of the last, whose eastern
/// neighbours lie across the map's middle.
fn staircase(n: u8) -> Quadtree<bool> {
    let mut map = Quadtree::empty(Extent::new(1 << n, 1 << n));
    let west_of_middle = (1 << (n - 1)) - 1;
    for level in 0..n {
        map.paint_block(Block::containing(west_of_middle, 1 << level, level), true);
    }
    map
}

#[test]
fn bottom_up_is_quadratic_on_the_worst_case_and_top_down_linear() {
    for n in [4, 8, 16, 30] {
        let map = staircase(n);
        let blocks = u64::from(n);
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

/// The smallest of `nodes` that covers the block of the same size in `direction`.
fn plain_neighbour(
    nodes: &[Block],
    block: Block,
    direction: Direction,
    depth: u8,
) -> Option<Block> {
    let beside = block.neighbour(direction, depth)?;
    let around = nodes
        .iter()
        .filter(|node| node.rect().covers(beside.rect()));
    around.min_by_key(|node| node.level()).copied()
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
                let expected = plain_neighbour(&nodes, leaf.block, direction, tree.depth());
                let mut cursor = tree.cursor(leaf.block);
                assert_eq!(neighbours.get(direction).map(|node| node.block()), expected);
                assert_eq!(cursor.neighbour(direction).map(|node| node.block()), expected);
                assert_eq!(cursor.step(direction).then(|| cursor.node().block()), expected);
            }
        });
        prop_assert_eq!(visited, tree.leaves().collect::<Vec<_>>());
        // Nine for each node, but the root has no neighbours.
        let node_count = nodes.len() as u64;
        prop_assert!((node_count..=9 * node_count - 8).contains(&visits));
    }
}
