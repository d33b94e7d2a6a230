//! Blocks against pixels, with the pixels in memory.

use image::{GrayImage, Luma};
use imageproc::region_labelling::{self, connected_components};
use quadtree_core::{Quadtree, Raster, Result, Value};
use quadtree_dev::synthetic::white_noise;
use quadtree_io::text::{count, duration, rounded};
use quadtree_ops::{Connectivity, Labeller};

use crate::maps::{Subject, as_bytes};
use crate::report::{best, heading, ratio, row, try_best};

const TITLES: [&str; 8] = [
    "Map",
    "Pixels a leaf",
    "Bytes a leaf",
    "Tree / raster",
    "Patches",
    "imageproc",
    "Build and label",
    "Ratio",
];

/// `imageproc` only numbers the patches, on one thread. We build the tree and measure them too.
fn race(name: &str, raster: &Raster<u8>) -> Result<()> {
    let (tree, extent) = (Quadtree::from_raster(raster), raster.extent());
    let image = GrayImage::from_fn(extent.width(), extent.height(), |x, y| {
        Luma([raster[(x, y)]])
    });
    let theirs = || connected_components(&image, region_labelling::Connectivity::Eight, Luma([0]));
    let ours = || Labeller::new(Connectivity::Eight).summary(Quadtree::from_raster(raster));
    let patches = ours()?.patches;
    assert_eq!(Some(patches), theirs().iter().max().map(|&id| id.into()));
    let (slow, quick, leaves) = (best(theirs), try_best(ours)?, tree.leaf_count() as f64);
    let [pixels, bytes] = [extent.area() as f64, tree.heap_bytes() as f64];
    let sizes = [pixels / leaves, bytes / leaves, bytes / pixels]
        .map(rounded)
        .join(" | ");
    row!(
        name,
        sizes,
        count(patches),
        duration(slow),
        duration(quick),
        ratio(slow, quick)
    );
    Ok(())
}

pub(crate) fn beside_imageproc(subjects: &[Subject]) -> Result<()> {
    heading(&TITLES);
    subjects
        .iter()
        .try_for_each(|subject| race(&subject.name, &as_bytes(&subject.busiest(13)).to_raster()))
}

/// Noise in ever finer cells, to find where a quadtree stops paying.
pub(crate) fn density(_: &[Subject]) -> Result<()> {
    heading(&TITLES);
    let noise = white_noise(2048, 2048, 1);
    [61, 23, 11, 7, 5, 3, 1].into_iter().try_for_each(|cell| {
        race(
            &format!("cells of {cell}"),
            &Raster::from_fn(2048, 2048, |x, y| noise[(x / cell, y / cell)]),
        )
    })
}

/// The tiled build against a copy, for pixels of each width.
pub(crate) fn widths(subjects: &[Subject]) -> Result<()> {
    fn against_copy<T: Value>(tree: &Quadtree<u8>, widen: impl FnMut(u8) -> T) -> String {
        let raster = tree.map(widen).to_raster();
        let (mut copy, build) = (
            raster.pixels().to_vec(),
            best(|| Quadtree::from_raster(&raster)),
        );
        let copying = best(|| std::hint::black_box(&mut copy).copy_from_slice(raster.pixels()));
        format!("{} ({})", duration(build), ratio(build, copying))
    }
    heading(&["Map", "8 bits", "16 bits", "32 bits"]);
    for subject in subjects {
        let tree = as_bytes(&subject.busiest(13));
        row!(
            subject.name,
            against_copy(&tree, u8::from),
            against_copy(&tree, u16::from),
            against_copy(&tree, u32::from)
        );
    }
    Ok(())
}
