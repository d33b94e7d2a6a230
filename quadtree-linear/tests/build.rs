//! `NAIVE_BUILD` and `FAST_BUILD`, held to the claims of the 1987 paper.

use proptest::prelude::*;
use quadtree_core::{Extent, Progress, Quadtree, Raster};
use quadtree_dev::strategies::{cases, rasters};
use quadtree_dev::synthetic::paper_figure;
use quadtree_linear::{Builder, Contest, LinearQuadtree, Step, fast_build, naive_build};

#[test]
fn fast_build_follows_table_3_step_by_step() {
    let figure = paper_figure();
    let (mut trace, mut pixel, mut names, mut active) =
        (Vec::new(), String::new(), Vec::new(), String::new());
    let name = |names: &[_], block| {
        char::from(b'A' + names.iter().position(|&named| named == block).unwrap() as u8)
    };
    let observe = |step| match step {
        Step::Scan { x, y } => pixel = format!("({y}, {x})"),
        Step::Insert(leaf) => {
            names.push(leaf.block);
            let (colour, side) = (
                ["WHITE", "BLACK"][usize::from(leaf.value)],
                leaf.block.side(),
            );
            trace.push(format!(
                "{pixel} insert {colour} {} {side}x{side} beside [{active}]",
                name(&names, leaf.block)
            ));
        }
        Step::Activate(block) => active.push(name(&names, block)),
        Step::Retire(block) => {
            active.retain(|letter| letter != name(&names, block));
            trace.push(format!(
                "{pixel} remove {} leaving [{active}]",
                name(&names, block)
            ));
        }
        _ => unreachable!(),
    };
    let work = fast_build(
        figure.rows(),
        &mut LinearQuadtree::empty(figure.extent()),
        observe,
    )
    .unwrap();
    let table_3 = [
        "(0, 0) insert WHITE A 8x8 beside []",
        "(2, 4) insert BLACK B 2x2 beside [A]",
        "(2, 6) insert BLACK C 2x2 beside [AB]",
        "(3, 5) remove B leaving [AC]",
        "(3, 7) remove C leaving [A]",
        "(4, 3) insert BLACK D 1x1 beside [A]",
        "(4, 4) insert BLACK E 4x4 beside [A]",
        "(5, 2) insert BLACK F 1x1 beside [AE]",
        "(5, 3) insert BLACK G 1x1 beside [AE]",
        "(6, 2) insert BLACK H 2x2 beside [AE]",
        "(6, 6) insert WHITE I 2x2 beside [AEH]",
        "(7, 3) remove H leaving [AEI]",
        "(7, 5) insert WHITE J 1x1 beside [AEI]",
        "(7, 7) remove I leaving [AE]",
        "(7, 7) remove E leaving [A]",
        "(7, 7) remove A leaving []",
    ];
    assert_eq!(trace, table_3);
    assert_eq!((work.inserts, work.peak_active), (10, 4));
}

#[test]
fn the_bound_on_active_nodes_counts_every_level() {
    // Each block starts with a value of its own, so every node that can be inserted is.
    let raster = Raster::from_fn(16, 16, |x, y| 1 + x + 16 * y);
    let work = fast_build(
        raster.rows(),
        &mut LinearQuadtree::empty(raster.extent()),
        |_| {},
    )
    .unwrap();
    assert!((8..=15).contains(&work.peak_active), "{work:?}");
}

#[test]
fn a_list_that_is_not_blank_is_refused() {
    let figure = paper_figure();
    assert!(
        fast_build(
            figure.rows(),
            &mut LinearQuadtree::empty(Extent::new(9, 8)),
            |_| {}
        )
        .is_err()
    );
    assert!(
        naive_build(
            figure.rows(),
            &mut LinearQuadtree::from(&Quadtree::from_raster(&figure)),
            |_| {}
        )
        .is_err()
    );
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn fast_build_inserts_at_most_once_a_leaf_and_never_merges(raster in rasters(40)) {
        let (mut list, mut active, mut peak) = (LinearQuadtree::empty(raster.extent()), Vec::new(), 0);
        let work = fast_build(raster.rows(), &mut list, |step| match step {
            Step::Activate(block) => {
                active.push(block);
                peak = peak.max(active.len() as u64);
            }
            Step::Retire(block) => _ = active.remove(active.iter().position(|&other| other == block).unwrap()),
            _ => {}
        })?;
        list.check()?;
        prop_assert!(work.inserts <= list.leaf_count());
        prop_assert_eq!((work.merges, work.peak_active, active), (0, peak, vec![]));
        prop_assert!(peak < 1 << raster.extent().depth());
    }

    #[test]
    fn naive_build_inserts_every_pixel(raster in rasters(40)) {
        let mut list = LinearQuadtree::empty(raster.extent());
        prop_assert_eq!(naive_build(raster.rows(), &mut list, |_| {})?.inserts, raster.extent().area());
        list.check()?;
    }

    #[test]
    fn all_six_builders_give_the_same_tree(raster in rasters(40)) {
        let tree = Quadtree::from_raster(&raster);
        let contest = Contest::new(&tree, tree.extent().rect(), u64::MAX)?;
        for &builder in Builder::ALL {
            prop_assert_eq!(&builder.build(&tree)?, &tree, "{}", builder);
            prop_assert_eq!(contest.time(builder, 1, &Progress::default())?.leaves, tree.leaf_count());
        }
    }
}
