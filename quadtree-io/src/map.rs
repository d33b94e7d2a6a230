use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::LazyLock;

use quadtree_core::tiles::{self, Strip};
use quadtree_core::{Class, Extent, Quadtree, Rect, Result, Tiles};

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
    ///
    /// # Errors
    /// Fails if `source` fails, or the tree needs more memory than is free.
    pub fn from_tiles(source: impl Tiles<Value = Class>, metadata: Metadata) -> Result<Self> {
        Self::gather(source, metadata, Quadtree::compact)
    }

    /// The same, with each tile held as `keep` makes it.
    pub(crate) fn gather(
        source: impl Tiles<Value = Class>,
        metadata: Metadata,
        keep: fn(Quadtree<Class>) -> Quadtree<Class>,
    ) -> Result<Self> {
        let extent = source.extent();
        let level = tiles::level_for(&source);
        let free: LazyLock<u64> = LazyLock::new(free_memory);
        let mut tree = Quadtree::empty(extent);
        let graft = |strip: Strip, tiles: Vec<Quadtree<Class>>| {
            for (rect, tile) in strip.rects().zip(tiles) {
                tree.graft(rect.x, rect.y, &tile);
            }
            // The rows so far stand for the rest, with room for the rest being half as busy.
            let rows_read = u64::from(strip.rect().bottom());
            let rows_left = u64::from(extent.height()) - rows_read;
            // Bricks take less than their leaves would, and a growing tree has spare room.
            let bytes = limits::tree_bytes(tree.leaf_count()).min(tree.heap_bytes() as u64);
            limits::require_tree(bytes + bytes * rows_left / rows_read / 2, &free)
        };
        tiles::process(source, level, |_, tile| keep(tile), graft)?;
        tree.shrink_to_fit();
        Ok(Self { tree, metadata })
    }

    /// The class that is likely to stand for nothing, in a map whose border has no empty pixels.
    ///
    /// Of exactly two classes, it is the one that holds most of the border. In an image that has
    /// more and no place on the ground, such as one of labels, it is 0 if that holds more of the
    /// border than any other.
    pub fn likely_background(&self) -> Option<Class> {
        let borders = self.borders();
        if borders.contains_key(&Class::EMPTY) {
            return None;
        }
        let (&longest, _) = borders
            .iter()
            .max_by_key(|&(&class, &length)| (length, Reverse(class)))?;
        let is_labels =
            borders.len() > 2 && self.metadata.georef.is_none() && longest == Class::from(0);
        (borders.len() == 2 || is_labels).then_some(longest)
    }

    /// How much of the map's border each class holds. Those that hold none are listed only until
    /// three classes are known.
    fn borders(&self) -> BTreeMap<Class, u64> {
        let extent = self.tree.extent();
        let mut borders = BTreeMap::new();
        self.tree.root().descend(|node| {
            let Some(rect) = node.block().rect().intersection(extent.rect()) else {
                return false;
            };
            let length = length_on_border(rect, extent);
            if let Some(class) = node.value() {
                *borders.entry(class).or_default() += length;
            }
            length > 0 || borders.len() <= 2
        });
        borders
    }
}

/// How much of the outline of a square lies on the border of a map.
fn length_on_border(square: Rect, extent: Extent) -> u64 {
    let touches = [
        square.x == 0,
        square.y == 0,
        square.right() == extent.width(),
        square.bottom() == extent.height(),
    ];
    let sides: u64 = touches.into_iter().map(u64::from).sum();
    sides * u64::from(square.width)
}
