//! `NAIVE_BUILD` and `FAST_BUILD`, held to the claims of the 1987 paper.

use proptest::prelude::*;
use quadtree_core::{Block, Extent, Progress, Quadtree, Raster};
use quadtree_dev::strategies::{cases, rasters};
use quadtree_dev::synthetic::paper_figure;
use quadtree_linear::{Builder, Contest, LinearQuadtree, Step, fast_build, naive_build};

/// Writes down a build's steps as Table 3 does, naming blocks by letter as they are inserted.
#[derive(Default)]
struct Trace {
    lines: Vec<String>,
    /// The row and column being scanned.
    pixel: String,
    inserted: Vec<Block>,
    /// The letters of the active nodes.
    active: String,
}

impl Trace {
    fn letter(&self, block: Block) -> char {
        let place = self.inserted.iter().position(|&other| other == block);
        char::from(b'A' + place.expect("the block was inserted") as u8)
    }

    fn observe(&mut self, step: Step<u8>) {
        match step {
            Step::Scan { x, y } => self.pixel = format!("({y}, {x})"),
            Step::Insert(leaf) => {
                self.inserted.push(leaf.block);
                let letter = self.letter(leaf.block);
                let colour = ["WHITE", "BLACK"][usize::from(leaf.value)];
                let side = leaf.block.side();
                self.note(&format!("insert {colour} {letter} {side}x{side} beside"));
            }
            Step::Activate(block) => self.active.push(self.letter(block)),
            Step::Retire(block) => {
                let letter = self.letter(block);
                self.active.retain(|other| other != letter);
                self.note(&format!("remove {letter} leaving"));
            }
            _ => unreachable!(),
        }
    }

    fn note(&mut self, action: &str) {
        let line = format!("{} {action} [{}]", self.pixel, self.active);
        self.lines.push(line);
    }
}

#[test]
fn fast_build_follows_table_3_step_by_step() {
    let figure = paper_figure();
    let mut list = LinearQuadtree::empty(figure.extent());
    let mut trace = Trace::default();
    let work = fast_build(figure.rows(), &mut list, |step| trace.observe(step)).unwrap();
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
    assert_eq!(trace.lines, table_3);
    assert_eq!(work.inserts, 10);
    assert_eq!(work.peak_active, 4);
}

#[test]
fn the_bound_on_active_nodes_counts_every_level() {
    // Each block starts with a value of its own, so every node that can be inserted is.
    let raster = Raster::from_fn(16, 16, |x, y| 1 + x + 16 * y);
    let mut list = LinearQuadtree::empty(raster.extent());
    let work = fast_build(raster.rows(), &mut list, |_| {}).unwrap();
    assert!((8..=15).contains(&work.peak_active), "{work:?}");
}

#[test]
fn a_list_that_is_not_blank_is_refused() {
    let figure = paper_figure();
    let mut too_wide = LinearQuadtree::empty(Extent::new(9, 8));
    assert!(fast_build(figure.rows(), &mut too_wide, |_| {}).is_err());
    let mut filled = LinearQuadtree::from(&Quadtree::from_raster(&figure));
    assert!(naive_build(figure.rows(), &mut filled, |_| {}).is_err());
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn fast_build_inserts_at_most_once_a_leaf_and_never_merges(raster in rasters(140)) {
        let mut list = LinearQuadtree::empty(raster.extent());
        let mut active = Vec::new();
        let mut peak = 0;
        let work = fast_build(raster.rows(), &mut list, |step| match step {
            Step::Activate(block) => {
                active.push(block);
                peak = peak.max(active.len() as u64);
            }
            Step::Retire(block) => {
                let place = active.iter().position(|&other| other == block);
                active.remove(place.unwrap());
            }
            _ => {}
        })?;
        list.check()?;
        prop_assert_eq!(Quadtree::from(&list).to_raster(), raster.clone());
        prop_assert!(work.inserts <= list.leaf_count());
        prop_assert_eq!(work.merges, 0);
        prop_assert_eq!(work.peak_active, peak);
        prop_assert!(active.is_empty());
        prop_assert!(peak < 1 << raster.extent().depth());
    }

    #[test]
    fn naive_build_inserts_every_pixel(raster in rasters(40)) {
        let mut list = LinearQuadtree::empty(raster.extent());
        let work = naive_build(raster.rows(), &mut list, |_| {})?;
        prop_assert_eq!(work.inserts, raster.extent().area());
        list.check()?;
    }

    #[test]
    fn all_six_builders_give_the_same_tree(raster in rasters(40)) {
        let tree = Quadtree::from_raster(&raster);
        let contest = Contest::new(&tree, tree.extent().rect(), u64::MAX)?;
        for &builder in Builder::ALL {
            prop_assert_eq!(&builder.build(&tree)?, &tree, "{}", builder);
            let timing = contest.time(builder, 1, &Progress::default())?;
            prop_assert_eq!(timing.leaves, tree.leaf_count());
        }
    }
}
