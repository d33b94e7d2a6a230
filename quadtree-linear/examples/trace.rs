//! Prints the steps of `FAST_BUILD` on the paper's figure, as in its Table 3.

use quadtree_core::{Raster, Result};
use quadtree_linear::{LinearQuadtree, Step, fast_build};

#[rustfmt::skip]
const FIGURE: [&str; 8] = [
    "........",
    "........",
    "....####",
    "....####",
    "...#####",
    "..######",
    "..####..",
    "..###...",
];

fn main() -> Result<()> {
    let raster = Raster::from_fn(8, 8, |x, y| {
        FIGURE[y as usize].as_bytes()[x as usize] == b'#'
    });
    let mut list = LinearQuadtree::empty(raster.extent());
    let work = fast_build(raster.rows(), &mut list, print_insert)?;
    println!(
        "{} inserts for 64 pixels, and at most {} active nodes",
        work.inserts, work.peak_active
    );
    Ok(())
}

fn print_insert(step: Step<bool>) {
    let Step::Insert(leaf) = step else { return };
    let row = leaf.block.y();
    let column = leaf.block.x();
    let side = leaf.block.side();
    let colour = if leaf.value { "black" } else { "white" };
    println!("row {row}, column {column}: insert a {colour} block of side {side}");
}
