use quadtree_core::{Block, Direction, Extent, Leaf, Rect, Result, Value};

use crate::Insertion;

/// A quadtree's leaves in Morton order, wherever they are kept. They tile its whole square.
///
/// An implementation supplies a search and a splice. `INSERT` and the builders are written on top
/// of those.
pub trait LeafList {
    /// What a pixel holds.
    type Value: Value;

    /// The map's width and height.
    fn extent(&self) -> Extent;

    /// The leaf that holds the pixel with this Morton code, which must lie in the tree's square.
    ///
    /// # Errors
    /// Fails if the code is outside the square, or the list's storage cannot be read.
    fn search(&mut self, code: u64) -> Result<Leaf<Self::Value>>;

    /// Puts `leaves` in place of the leaves in `block`. Both the old and the new ones tile the
    /// block exactly, in Morton order.
    ///
    /// This does not keep blocks maximal: call [`insert`](Self::insert) to change a map.
    fn splice(&mut self, block: Block, leaves: &[Leaf<Self::Value>]) -> Result<()>;

    /// The leaf that holds a pixel, unless that is outside the map. One search.
    fn leaf_at(&mut self, x: u32, y: u32) -> Result<Option<Leaf<Self::Value>>> {
        if !self.extent().contains(x, y) {
            return Ok(None);
        }
        self.search(Block::containing(x, y, 0).morton()).map(Some)
    }

    /// The leaf that touches `block` in `direction`, unless that is outside the tree's square. One
    /// search.
    ///
    /// Where several smaller leaves line that side, this is the northern or western one.
    fn neighbour(
        &mut self,
        block: Block,
        direction: Direction,
    ) -> Result<Option<Leaf<Self::Value>>> {
        let Some(next) = block.neighbour(direction, self.extent().depth()) else {
            return Ok(None);
        };
        let nearest = |start: u32, step: i32| {
            if step < 0 {
                start + next.side() - 1
            } else {
                start
            }
        };
        let x = nearest(next.x(), direction.dx());
        let y = nearest(next.y(), direction.dy());
        let pixel = Block::containing(x, y, 0);
        self.search(pixel.morton()).map(Some)
    }

    /// The paper's `INSERT`: gives a block one value, splitting and merging to keep blocks maximal.
    ///
    /// # Errors
    /// Fails if that would put anything but the empty value outside the map, if the block is
    /// outside the tree's square, or if the list's storage cannot be read or written.
    fn insert(&mut self, leaf: Leaf<Self::Value>) -> Result<Insertion> {
        crate::insert::insert(self, leaf)
    }

    /// Sets the pixels of `rect` that are on the map, by inserting the rectangle's maximal blocks.
    ///
    /// # Errors
    /// Fails if the list's storage cannot be read or written. Some blocks may be painted by then.
    fn paint(&mut self, rect: Rect, value: Self::Value) -> Result<()> {
        let Some(rect) = rect.intersection(self.extent().rect()) else {
            return Ok(());
        };
        let mut pending = vec![self.extent().root()];
        while let Some(block) = pending.pop() {
            if rect.covers(block.rect()) {
                self.insert(Leaf { block, value })?;
            } else if rect.intersection(block.rect()).is_some() {
                pending.extend(block.children().into_iter().rev());
            }
        }
        Ok(())
    }
}
