//! Prints the steps of `FAST_BUILD` on the paper's figure, as in its Table 3.

use quadtree_core::{Raster, Result};
use quadtree_linear::{LinearQuadtree, Step, fast_build};

const FIGURE: [&str; 8] = [
    "........", "........", "....####", "....####", "...#####", "..######", "..####..", "..###...",
];

fn main() -> Result<()> {
    let raster = Raster::from_fn(8, 8, |x, y| {
        FIGURE[y as usize].as_bytes()[x as usize] == b'#'
    });
    let work = fast_build(
        raster.rows(),
        &mut LinearQuadtree::empty(raster.extent()),
        |step| {
            if let Step::Insert(leaf) = step {
                let (block, colour) = (leaf.block, if leaf.value { "black" } else { "white" });
                println!(
                    "row {}, column {}: insert a {colour} block of side {}",
                    block.y(),
                    block.x(),
                    block.side()
                );
            }
        },
    )?;
    println!(
        "{} inserts for 64 pixels, and at most {} active nodes",
        work.inserts, work.peak_active
    );
    Ok(())
}
