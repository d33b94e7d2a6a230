use std::path::Path;
use std::sync::LazyLock;

use quadtree_core::tiles::{self, Strip};
use quadtree_core::{Class, Progress, Quadtree, Result, Tiles};

use crate::{MapReader, Metadata, ReadOptions, free_memory, limits, write_map};

/// A whole map in memory, with its place on the ground and its colours.
///
/// To work on a file without holding it, use a [`MapReader`].
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// The classes.
    pub tree: Quadtree<Class>,
    /// Everything else.
    pub metadata: Metadata,
}

impl Map {
    /// Reads a file of any supported format, with no reading options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        MapReader::open(path, &ReadOptions::default())?.load(&Progress::default())
    }

    /// Reads a whole stream into memory. Fails as soon as it is clear that the tree will not fit.
    pub fn from_tiles(source: impl Tiles<Value = Class>, metadata: Metadata) -> Result<Self> {
        let (extent, level, free) = (source.extent(), source.tile_level(), LazyLock::new(free_memory as fn() -> u64));
        let mut tree = Quadtree::empty(extent);
        let graft = |strip: Strip, tiles: Vec<Quadtree<Class>>| {
            strip.rects().zip(tiles).for_each(|(rect, tile)| tree.graft(rect.x, rect.y, &tile));
            // The rows so far stand for the rest, with room for the rest being half as busy.
            let (rows, leaves) = (u64::from(strip.rect().bottom()), tree.leaf_count());
            limits::require_tree(leaves + leaves * (u64::from(extent.height()) - rows) / rows / 2, &free)
        };
        tiles::process(source, level, |_, tile| tile, graft)?;
        tree.shrink_to_fit();
        Ok(Self { tree, metadata })
    }

    /// For a map of exactly two classes and no empty pixels, the one that holds most of the border.
    pub fn likely_background(&self) -> Option<Class> {
        let (extent, mut classes) = (self.tree.extent(), Vec::new());
        let (right, bottom) = (extent.width(), extent.height());
        self.tree.root().descend(|node| {
            let rect = node.block().rect();
            if let Some(class) = node.value().filter(|_| extent.touches(node.block())) {
                let sides = [rect.x == 0, rect.y == 0, rect.right() == right, rect.bottom() == bottom];
                let length = u64::from(rect.width) * sides.into_iter().filter(|&touches| touches).count() as u64;
                match classes.iter_mut().find(|(known, _)| *known == class) {
                    Some((_, border)) => *border += length,
                    None => classes.push((class, length)),
                }
            }
            classes.len() <= 2
        });
        let is_two_valued = classes.len() == 2 && classes.iter().all(|&(class, _)| class != Class::EMPTY);
        classes
            .into_iter()
            .max_by_key(|&(class, border)| (border, std::cmp::Reverse(class)))
            .filter(|_| is_two_valued)
            .map(|(class, _)| class)
    }

    /// Writes the map in the format that the extension names, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_map(path, &self.tree, &self.metadata)
    }
}
