use crate::arena::{Arena, Slot};
use crate::brick::SIDE;
use crate::dense::Cells;
use crate::tiles::TILE_LEVEL;
use crate::{Block, Node, Quadtree, Raster, Rect, Value};

const BRICK_SIDE: u32 = SIDE as u32;

impl<T: Value> Quadtree<T> {
    /// The map as an array of pixels.
    pub fn to_raster(&self) -> Raster<T> {
        let mut raster = Raster::empty(self.extent);
        let stride = self.extent.width() as usize;
        self.expand(self.extent.rect(), raster.pixels_mut(), stride, |value| {
            value
        });
        raster
    }

    /// Writes the pixels of `rect` into `pixels`, whose rows start `stride` apart, converting
    /// about once for each leaf, or less often.
    ///
    /// Places outside the map are left as they are.
    ///
    /// # Panics
    /// If `pixels` is too short for the rectangle.
    pub fn expand<U: Copy>(
        &self,
        rect: Rect,
        pixels: &mut [U],
        stride: usize,
        convert: impl FnMut(T) -> U,
    ) {
        let Some(rect) = rect.intersection(self.extent.rect()) else {
            return;
        };
        let mut canvas = Canvas {
            rect,
            pixels,
            stride,
            convert,
        };
        canvas.draw_clipped(self.root());
    }
}

/// The pixels of `rect`, as they are being written.
struct Canvas<'a, U, F> {
    rect: Rect,
    pixels: &'a mut [U],
    stride: usize,
    convert: F,
}

impl<U: Copy, F> Canvas<'_, U, F> {
    /// Draws the part of a node that is on the canvas.
    fn draw_clipped<T: Value>(&mut self, node: Node<'_, T>)
    where
        F: FnMut(T) -> U,
    {
        let Some(part) = node.block().rect().intersection(self.rect) else {
            return;
        };
        if let Some(value) = node.value() {
            self.fill(part, value);
        } else if let Some(cells) = node.cells() {
            self.draw_cells(cells, node.block(), part);
        } else if part == node.block().rect() {
            self.draw_whole(node.arena(), node.slot(), part.x, part.y, part.width / 2);
        } else {
            for child in node.quarters() {
                self.draw_clipped(child);
            }
        }
    }

    /// Draws a gray node that is wholly on the canvas, and whose children have the side `half`.
    ///
    /// Small leaves are most leaves, so their loops get constant bounds.
    fn draw_whole<T: Value>(&mut self, arena: &Arena<T>, gray: Slot, x: u32, y: u32, half: u32)
    where
        F: FnMut(T) -> U,
    {
        let children = (0_u32..).zip(arena.children(gray));
        if half == 1 {
            for (index, slot) in children {
                let pixel = Rect::new(x + index % 2, y + index / 2, 1, 1);
                self.fill(pixel, arena.value(slot).unwrap_or_default());
            }
            return;
        }
        for (index, slot) in children {
            let x = x + index % 2 * half;
            let y = y + index / 2 * half;
            match (arena.value(slot), half) {
                (None, BRICK_SIDE) => {
                    let block = Block::containing(x, y, TILE_LEVEL);
                    self.draw_clipped(Node::new(arena, slot, block));
                }
                (None, _) => self.draw_whole(arena, slot, x, y, half / 2),
                (Some(value), 2) => self.fill(Rect::new(x, y, 2, 2), value),
                (Some(value), 4) => self.fill(Rect::new(x, y, 4, 4), value),
                (Some(value), 8) => self.fill(Rect::new(x, y, 8, 8), value),
                (Some(value), _) => self.fill(Rect::new(x, y, half, half), value),
            }
        }
    }

    /// Draws `part` of the map from the brick that lies over `block`.
    fn draw_cells<T: Value>(&mut self, cells: Cells<'_, T>, block: Block, part: Rect)
    where
        F: FnMut(T) -> U,
    {
        let own = Rect {
            x: part.x - block.x(),
            y: part.y - block.y(),
            ..part
        };
        // Only what is drawn is converted. The first pixel stands in for the rest.
        let stand_in = (self.convert)(cells.value(cells.at(own.x, own.y)));
        let is_drawn = cells.brick().cells_in(own, cells.kinds());
        let mut table = vec![stand_in; cells.kinds()];
        for cell in (0..cells.kinds()).filter(|&cell| is_drawn[cell]) {
            table[cell] = (self.convert)(cells.value(cell));
        }
        let first = (part.y - self.rect.y) as usize * self.stride + (part.x - self.rect.x) as usize;
        cells
            .brick()
            .draw(own, &table, &mut self.pixels[first..], self.stride);
    }

    #[inline(always)]
    fn fill<T>(&mut self, part: Rect, value: T)
    where
        F: FnMut(T) -> U,
    {
        let pixel = (self.convert)(value);
        let first = (part.y - self.rect.y) as usize * self.stride + (part.x - self.rect.x) as usize;
        for row in 0..part.height as usize {
            self.pixels[first + row * self.stride..][..part.width as usize].fill(pixel);
        }
    }
}
