//! Blocks against pixels, with the pixels in memory.

use image::{GrayImage, Luma};
use imageproc::region_labelling::{self, connected_components};
use quadtree_core::{Quadtree, Raster, Result, Value};
use quadtree_dev::synthetic::white_noise;
use quadtree_dev::tiling::small_tiles;
use quadtree_io::text::{count, duration, rounded};
use quadtree_ops::{Connectivity, Labeller};

use crate::maps::{Subject, as_bytes};
use crate::report::{best, heading, ratio, row, try_best};

/// A large map is measured on its busiest 8192 x 8192 pixels.
const PIECE_LEVEL: u8 = 13;

const TITLES: [&str; 9] = [
    "Map",
    "Pixels a leaf",
    "Bytes a leaf",
    "Nodes / raster",
    "With bricks",
    "Patches",
    "imageproc",
    "Build and label",
    "Ratio",
];

/// `imageproc` only numbers the patches, on one thread. We build the tree and measure them too.
fn race(name: &str, raster: &Raster<u8>) -> Result<()> {
    let tree = Quadtree::from_raster(raster);
    let extent = raster.extent();
    let image = GrayImage::from_fn(extent.width(), extent.height(), |x, y| {
        Luma([raster[(x, y)]])
    });
    let theirs = || connected_components(&image, region_labelling::Connectivity::Eight, Luma([0]));
    let ours = || Labeller::new(Connectivity::Eight).summary(Quadtree::from_raster(raster));
    let patches = ours()?.patches;
    assert_eq!(Some(patches), theirs().iter().max().map(|&id| id.into()));
    let their_time = best(theirs);
    let our_time = try_best(ours)?;

    let as_loaded = Quadtree::from_tiles(small_tiles(&tree))?;
    let leaves = tree.leaf_count() as f64;
    let pixels = extent.area() as f64;
    let bytes = tree.heap_bytes() as f64;
    row!(
        name,
        rounded(pixels / leaves),
        rounded(bytes / leaves),
        rounded(bytes / pixels),
        rounded(as_loaded.heap_bytes() as f64 / pixels),
        count(patches),
        duration(their_time),
        duration(our_time),
        ratio(their_time, our_time)
    );
    Ok(())
}

pub(crate) fn beside_imageproc(subjects: &[Subject]) -> Result<()> {
    heading(&TITLES);
    for subject in subjects {
        let raster = as_bytes(&subject.busiest(PIECE_LEVEL)).to_raster();
        race(&subject.name, &raster)?;
    }
    Ok(())
}

/// Noise in ever finer cells, to find where a quadtree stops paying.
pub(crate) fn density(_: &[Subject]) -> Result<()> {
    const SIDE: u32 = 2048;
    heading(&TITLES);
    let noise = white_noise(SIDE, SIDE, 1);
    for cell in [61, 23, 11, 7, 5, 3, 1] {
        let raster = Raster::from_fn(SIDE, SIDE, |x, y| noise[(x / cell, y / cell)]);
        race(&format!("cells of {cell}"), &raster)?;
    }
    Ok(())
}

/// The tiled build against a copy, for pixels of each width.
pub(crate) fn widths(subjects: &[Subject]) -> Result<()> {
    fn against_copy<T: Value>(tree: &Quadtree<u8>, widen: impl FnMut(u8) -> T) -> String {
        let raster = tree.map(widen).to_raster();
        let mut copy = raster.pixels().to_vec();
        let build = best(|| Quadtree::from_raster(&raster));
        let copying = best(|| std::hint::black_box(&mut copy).copy_from_slice(raster.pixels()));
        format!("{} ({})", duration(build), ratio(build, copying))
    }
    heading(&["Map", "8 bits", "16 bits", "32 bits"]);
    for subject in subjects {
        let tree = as_bytes(&subject.busiest(PIECE_LEVEL));
        row!(
            subject.name,
            against_copy(&tree, u8::from),
            against_copy(&tree, u16::from),
            against_copy(&tree, u32::from)
        );
    }
    Ok(())
}
