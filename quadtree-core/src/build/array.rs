use super::Built;
use crate::arena::{Arena, RecentSlots, Slot};
use crate::{Block, Extent, Progress, Quadtree, Result, Value};

/// Blocks of this level and above report progress.
const REPORT_LEVEL: u8 = 8;

/// `CONSTRUCT` from Samet, "Region Representation: Quadtrees from Binary Arrays" (1980). O(pixels).
///
/// It reads each pixel once, in Morton order, and makes only nodes that are sure to be in the tree.
pub fn array<T: Value>(
    extent: Extent,
    pixel: impl FnMut(u32, u32) -> T,
    progress: &Progress,
) -> Result<Built<T>> {
    let mut builder = Constructor {
        extent,
        pixel,
        progress,
        arena: Arena::new(),
        recent: RecentSlots::default(),
        pixels_read: 0,
    };
    let root = builder.construct(extent.root());
    progress.check()?;
    let nodes_made = 4 * builder.arena.gray_count() as u64 + 1;
    Ok(Built {
        tree: Quadtree::from_arena(extent, builder.arena, root),
        nodes_made,
        merges: 0,
    })
}

struct Constructor<'a, T, F> {
    extent: Extent,
    pixel: F,
    progress: &'a Progress,
    arena: Arena<T>,
    recent: RecentSlots<T>,
    pixels_read: u64,
}

impl<T: Value, F: FnMut(u32, u32) -> T> Constructor<'_, T, F> {
    /// A slot is the paper's pair: a colour with no node yet, or a pointer to a gray node.
    #[inline(always)]
    fn construct(&mut self, block: Block) -> Slot {
        if !self.extent.touches(block) {
            Slot::EMPTY
        } else if block.level() == 0 {
            self.pixels_read += 1;
            let value = (self.pixel)(block.x(), block.y());
            self.recent.get(value, |value| self.arena.leaf(value))
        } else {
            self.construct_sons(block)
        }
    }

    fn construct_sons(&mut self, block: Block) -> Slot {
        if block.level() >= REPORT_LEVEL {
            let report = self.progress.report(self.pixels_read, self.extent.area());
            // The caller finds the error again, which spares every pixel a `Result`.
            if report.is_err() {
                return Slot::EMPTY;
            }
        }
        let [nw, ne, sw, se] = block.children();
        let sons = [
            self.construct(nw),
            self.construct(ne),
            self.construct(sw),
            self.construct(se),
        ];
        self.arena.join(sons)
    }
}

impl<T: Value> Quadtree<T> {
    /// Asks `pixel(x, y)` once for each pixel, in Morton order.
    ///
    /// # Panics
    /// As [`Extent::new`].
    pub fn from_fn(width: u32, height: u32, pixel: impl FnMut(u32, u32) -> T) -> Self {
        match array(Extent::new(width, height), pixel, &Progress::default()) {
            Ok(built) => built.tree,
            Err(_) => unreachable!("nothing can cancel a private Progress"),
        }
    }
}
