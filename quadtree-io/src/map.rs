use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use quadtree_core::tiles::{self, Strip};
use quadtree_core::{Class, Quadtree, Result, Tiles};

use crate::limits::{self, free_memory};
use crate::metadata::Metadata;

/// A whole map in memory, with its place on the ground and its colours.
///
/// To work on a file without holding it, use a [`MapReader`](crate::MapReader).
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// The classes.
    pub tree: Quadtree<Class>,
    /// Everything else.
    pub metadata: Metadata,
}

impl Map {
    /// Reads a whole stream into memory. Fails as soon as it is clear that the tree will not fit.
    pub fn from_tiles(source: impl Tiles<Value = Class>, metadata: Metadata) -> Result<Self> {
        let (extent, level, free) = (
            source.extent(),
            source.tile_level(),
            LazyLock::new(free_memory as fn() -> u64),
        );
        let mut tree = Quadtree::empty(extent);
        let graft = |strip: Strip, tiles: Vec<Quadtree<Class>>| {
            strip
                .rects()
                .zip(tiles)
                .for_each(|(rect, tile)| tree.graft(rect.x, rect.y, &tile));
            // The rows so far stand for the rest, with room for the rest being half as busy.
            let (rows, leaves) = (u64::from(strip.rect().bottom()), tree.leaf_count());
            limits::require_tree(
                leaves + leaves * (u64::from(extent.height()) - rows) / rows / 2,
                &free,
            )
        };
        tiles::process(source, level, |_, tile| tile, graft)?;
        tree.shrink_to_fit();
        Ok(Self { tree, metadata })
    }

    /// The class that is likely to stand for nothing, in a map whose border has no empty pixels.
    ///
    /// Of exactly two classes, it is the one that holds most of the border. In an image that has more and no place on
    /// the ground, such as one of labels, it is 0 if that holds more of the border than any other.
    pub fn likely_background(&self) -> Option<Class> {
        let (extent, mut borders) = (self.tree.extent(), BTreeMap::<Class, u64>::new());
        self.tree.root().descend(|node| {
            let Some(rect) = node.block().rect().intersection(extent.rect()) else {
                return false;
            };
            let sides = [
                rect.x == 0,
                rect.y == 0,
                rect.right() == extent.width(),
                rect.bottom() == extent.height(),
            ];
            let length =
                u64::from(rect.width) * sides.into_iter().filter(|&touches| touches).count() as u64;
            if let Some(class) = node.value() {
                *borders.entry(class).or_default() += length;
            }
            length > 0 || borders.len() <= 2
        });
        let (&class, _) = borders
            .iter()
            .max_by_key(|&(&class, &length)| (length, Reverse(class)))?;
        let is_labels =
            self.metadata.georef.is_none() && class == Class::from(0) && borders.len() > 2;
        (!borders.contains_key(&Class::EMPTY) && (borders.len() == 2 || is_labels)).then_some(class)
    }
}
