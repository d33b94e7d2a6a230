//! The maps that are measured.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use quadtree_core::tiles::Strip;
use quadtree_core::{Block, Class, Quadtree, Raster, Result};
use quadtree_dev::synthetic::{floodplain, land_use, pebbles, topography};
use quadtree_io::Map;

/// The seed of the samples in `assets/samples`.
pub(crate) const SEED: u64 = 11;
/// The 1987 paper's maps are 512 pixels a side.
pub(crate) const PAPER_LEVEL: u8 = 9;

pub(crate) struct Subject {
    pub(crate) name: String,
    pub(crate) tree: Quadtree<Class>,
    /// The file that it was read from, unless it is synthetic.
    pub(crate) file: Option<PathBuf>,
}

impl Subject {
    /// The aligned square of 2^`level` with the most leaves, or the whole map if it is no larger.
    pub(crate) fn busiest(&self, level: u8) -> Quadtree<Class> {
        self.tree
            .subtree(self.busiest_block(level))
            .unwrap_or_else(|| self.tree.clone())
    }

    pub(crate) fn busiest_block(&self, level: u8) -> Block {
        let extent = self.tree.extent();
        let blocks = Strip::all(extent, level).flat_map(Strip::blocks);
        let leaves = |&block: &Block| self.tree.subtree(block).map(|piece| piece.leaf_count());
        blocks.max_by_key(leaves).unwrap_or(extent.root())
    }
}

/// The four kinds of map in the 1987 paper, at its size.
pub(crate) fn synthetic() -> Vec<Subject> {
    let subject = |name: &str, raster: Raster<u8>| Subject {
        name: name.into(),
        tree: classes(&raster),
        file: None,
    };
    let side = 1 << PAPER_LEVEL;
    vec![
        subject("floodplain", floodplain(side, SEED)),
        subject("topography", topography(side, SEED)),
        subject("land use", land_use(side, SEED, 20)),
        subject("pebbles", pebbles(side, SEED)),
    ]
}

pub(crate) fn classes(raster: &Raster<u8>) -> Quadtree<Class> {
    Quadtree::from_raster(raster).map(|value| Class::nonzero(value.into()))
}

/// A relative path starts from where Cargo was run, and not from this crate.
pub(crate) fn open(files: &[String]) -> Result<Vec<Subject>> {
    let subject = |file: &String| {
        let path = Path::new(&std::env::var_os("PWD").unwrap_or_default()).join(file);
        Ok(Subject {
            tree: Map::open(&path)?.tree,
            name: path.file_stem().unwrap_or_default().display().to_string(),
            file: Some(path),
        })
    };
    files.iter().map(subject).collect()
}

/// The map with each class as the order in which it is met, which is a byte for up to 255 of them.
pub(crate) fn as_bytes(tree: &Quadtree<Class>) -> Quadtree<u8> {
    let mut numbers = HashMap::from([(Class::EMPTY, 0)]);
    tree.map(|class| {
        let next = numbers.len() as u8;
        *numbers.entry(class).or_insert(next)
    })
}
