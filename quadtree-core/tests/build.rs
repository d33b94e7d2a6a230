//! The pointer builders against the definition of a maximal block, and the papers' claims.

use proptest::prelude::*;
use quadtree_core::{Block, Error, Extent, Leaf, Progress, Quadtree, Raster, Value, build};
use quadtree_dev::strategies::{cases, pixel_at, pixels, raster, rasters, tiled_rasters};
use quadtree_dev::synthetic::paper_figure;

/// Splits a block until all its pixels agree.
fn maximal_blocks<T: Value>(raster: &Raster<T>, block: Block) -> Vec<Leaf<T>> {
    let pixel = |(x, y): (u32, u32)| pixel_at(raster, x.into(), y.into());
    let value = pixel((block.x(), block.y()));
    if !raster.extent().touches(block) || pixels(block.rect()).all(|at| pixel(at) == value) {
        return vec![Leaf { block, value }];
    }
    block
        .children()
        .into_iter()
        .flat_map(|child| maximal_blocks(raster, child))
        .collect()
}

fn assert_is_tree_of<T: Value + std::fmt::Debug>(tree: &Quadtree<T>, raster: &Raster<T>) {
    assert!(tree.check().is_ok());
    assert_eq!(
        tree.leaves().collect::<Vec<_>>(),
        maximal_blocks(raster, raster.extent().root())
    );
}

fn node_count<T: Value>(tree: &Quadtree<T>) -> u64 {
    let mut nodes = 0;
    tree.root().descend(|_| {
        nodes += 1;
        true
    });
    nodes
}

fn converted<T: Value>(raster: &Raster<u8>, convert: impl Fn(u8) -> T) -> Raster<T> {
    Raster::from_fn(raster.extent().width(), raster.extent().height(), |x, y| {
        convert(raster[(x, y)])
    })
}

#[test]
fn the_papers_figure_has_19_leaves_and_6_gray_nodes() {
    let tree = build::tiled(&paper_figure());
    assert_eq!(tree.leaf_count(), 19);
    assert_eq!(tree.gray_count(), 6);
    assert_eq!(tree.depth(), 3);
}

#[test]
fn a_cancelled_build_stops() {
    let progress = Progress::default();
    progress.cancel();
    let raster = paper_figure();
    let array = build::array(Extent::new(1 << 20, 1 << 20), |_, _| true, &progress);
    assert!(matches!(array, Err(Error::Cancelled)));
    let top_down = build::top_down(progress.watch(raster.rows()));
    assert!(matches!(top_down, Err(Error::Cancelled)));
    let bottom_up = build::bottom_up(progress.watch(raster.rows()));
    assert!(matches!(bottom_up, Err(Error::Cancelled)));
}

#[test]
fn a_tree_takes_under_six_bytes_a_leaf() {
    let tree = build::tiled(&quadtree_dev::synthetic::land_use(700, 1, 0));
    assert!((tree.heap_bytes() as u64) < 6 * tree.leaf_count());
}

proptest! {
    #![proptest_config(cases(300))]

    #[test]
    fn construct_reads_each_pixel_once_and_makes_no_temporary_node(raster in rasters(40)) {
        let mut reads = converted(&raster, |_| 0);
        let read = |x, y| {
            reads[(x, y)] += 1;
            raster[(x, y)]
        };
        let built = build::array(raster.extent(), read, &Progress::default())?;
        assert_is_tree_of(&built.tree, &raster);
        prop_assert!(reads.pixels().iter().all(|&count| count == 1));
        prop_assert_eq!(built.nodes_made, node_count(&built.tree));
    }

    #[test]
    fn raster_to_quad_never_merges(raster in rasters(40)) {
        let built = build::top_down(raster.rows())?;
        assert_is_tree_of(&built.tree, &raster);
        prop_assert_eq!(built.merges, 0);
        prop_assert_eq!(built.nodes_made, node_count(&built.tree));
    }

    #[test]
    fn bottom_up_merges_away_the_nodes_that_it_did_not_need(raster in rasters(40)) {
        let built = build::bottom_up(raster.rows())?;
        assert_is_tree_of(&built.tree, &raster);
        prop_assert!(built.nodes_made >= raster.extent().area());
        prop_assert_eq!(built.nodes_made - 4 * built.merges, node_count(&built.tree));
    }

    #[test]
    fn a_tree_has_four_nodes_for_each_gray_one_and_the_root(raster in rasters(40)) {
        let tree = build::tiled(&raster);
        prop_assert_eq!(node_count(&tree), 4 * tree.gray_count() + 1);
        prop_assert_eq!(tree.leaves().count() as u64, tree.leaf_count());
    }

    #[test]
    fn tiled_is_right_for_pixels_of_every_width(raster in rasters(140)) {
        assert_is_tree_of(&build::tiled(&raster), &raster);
        let medium = converted(&raster, |value| u16::from(value) << 8);
        assert_is_tree_of(&build::tiled(&medium), &medium);
        let wide = converted(&raster, |value| u64::from(value) << 40);
        assert_is_tree_of(&build::tiled(&wide), &wide);
    }

    #[test]
    fn a_tile_merges_the_pixels_that_classify_alike(raster in rasters(140)) {
        let classify = |value: u8| (value < 2).then_some('a');
        let stride = raster.extent().width() as usize;
        let tree = build::tile(raster.extent(), raster.pixels(), stride, classify);
        assert_is_tree_of(&tree, &converted(&raster, classify));
    }
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn tiled_joins_its_tiles(raster in tiled_rasters()) {
        assert_is_tree_of(&build::tiled(&raster), &raster);
        let extent = raster.extent();
        let many_values = |x, y| x / 2 + y / 3 * 1000;
        let distinct = Raster::from_fn(extent.width(), extent.height(), many_values);
        prop_assert_eq!(build::tiled(&distinct).to_raster(), distinct);
    }

    #[test]
    fn tiled_cuts_long_rows(width in 1000..3200_u32, height in 1..140_u32, seed: u64) {
        let wide = converted(&raster(width, height, seed), u64::from);
        prop_assert!(build::tiled(&wide) == build::top_down(wide.rows())?.tree);
    }
}
