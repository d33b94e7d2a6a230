//! Tiles that stay pixels where they are busy.
//!
//! Below about 85 pixels a leaf, nodes take longer to build and walk than pixels do. So the trees
//! that this module makes keep a busy tile of up to 256 x 256 as a *brick*, and work out its nodes
//! when they are asked for. Such a tree is the same maximal quadtree as any other.
//!
//! A brick takes a byte for each pixel, with up to 254 values beside empty. [`drawn`] makes one
//! of two bytes, for more. One tree holds up to 32,768 bricks, and further tiles as nodes.
//!
//! A brick lasts through [`map`](Quadtree::map), [`graft`](Quadtree::graft),
//! [`subtree`](Quadtree::subtree) and [`Growth::Copy`](crate::Growth::Copy). Painting on it turns
//! it into nodes. A loop that is quicker over pixels can ask a node for its [`Cells`].
//!
//! ```
//! use quadtree_core::{Extent, Quadtree, dense};
//!
//! let pixels: Vec<u8> = (0..256 * 256).map(|index| (index % 3) as u8).collect();
//! let brick = dense::tile_of_bytes(Extent::new(256, 256), &pixels, 256, |pixel| pixel);
//! let nodes = Quadtree::from_fn(256, 256, |x, y| pixels[(y * 256 + x) as usize]);
//! assert_eq!(brick, nodes);
//! assert!(brick.root().cells().is_some() && 4 * brick.heap_bytes() < nodes.heap_bytes());
//! ```

mod cells;

use fearless_simd::{Level, dispatch};

pub use self::cells::Cells;
use crate::arena::Arena;
use crate::bits::{WIDTH, compare_start};
use crate::brick::{self, Bitmap, Brick, BrickBuilder, SIDE};
use crate::{Extent, Offset, Quadtree, Rect, Value, build};

/// How far apart the rows of a brick's cells start.
pub const STRIDE: usize = SIDE;

/// One row in so many is looked at, to guess whether pixels are busy.
const ROWS_PER_SAMPLE: usize = 16;
/// They are if a row and the one below it change so often, on average.
const BUSY_CHANGES: u32 = 2;

/// A long tile with no more rows than this has nodes enough along its border alone.
const FEW_ROWS: usize = 8;

/// As [`build::tile`], but pixels that are busy stay pixels, if their values are few enough.
///
/// # Panics
/// If `pixels` is too short for the extent.
pub fn tile<P: Value, T: Value>(
    extent: Extent,
    pixels: &[P],
    stride: usize,
    mut classify: impl FnMut(P) -> T,
) -> Quadtree<T> {
    tile_by(
        BrickBuilder::draw_pixels,
        extent,
        pixels,
        stride,
        &mut classify,
    )
}

/// As [`tile`], and quicker.
///
/// # Panics
/// If `pixels` is too short for the extent.
pub fn tile_of_bytes<T: Value>(
    extent: Extent,
    pixels: &[u8],
    stride: usize,
    mut classify: impl FnMut(u8) -> T,
) -> Quadtree<T> {
    tile_by(
        BrickBuilder::draw_bytes,
        extent,
        pixels,
        stride,
        &mut classify,
    )
}

/// As [`tile`], for pixels of one bit: eight to a byte with the leftmost highest, in rows that
/// start `stride` bytes apart.
///
/// # Panics
/// If the extent is larger than a brick, or `bytes` is too short for it.
pub fn tile_of_bits<T: Value>(
    extent: Extent,
    bytes: &[u8],
    stride: usize,
    mut classify: impl FnMut(bool) -> T,
) -> Quadtree<T> {
    assert!(brick::fits(extent), "{extent} is larger than a brick");
    let bitmap = Bitmap {
        extent,
        bytes,
        stride,
    };
    if let Some(bit) = bitmap.only_bit() {
        return Quadtree::filled(extent, classify(bit));
    }
    let mut arena = Arena::new();
    let cells = [false, true].map(|bit| arena.cell_for(classify(bit)) as u8);
    tree_of(arena, bitmap.to_brick(cells))
}

type Draw<P> = fn(&mut BrickBuilder, Rect, &[P], usize, &mut dyn FnMut(P) -> usize);

fn tile_by<P: Value, T: Value>(
    draw: Draw<P>,
    extent: Extent,
    pixels: &[P],
    stride: usize,
    classify: &mut dyn FnMut(P) -> T,
) -> Quadtree<T> {
    if brick::fits(extent) && look_busy(extent, pixels, stride) {
        let mut arena = Arena::new();
        let mut builder = BrickBuilder::new(extent);
        let mut cell_of = |pixel| arena.cell_for(classify(pixel));
        draw(&mut builder, extent.rect(), pixels, stride, &mut cell_of);
        if let Some(brick) = builder.finish() {
            return tree_of(arena, brick);
        }
    }
    build::tile(extent, pixels, stride, classify)
}

/// A guess from a few rows. A wrong one costs only time.
fn look_busy<P: Value>(extent: Extent, pixels: &[P], stride: usize) -> bool {
    let width = extent.width() as usize;
    let last_row = extent.height() as usize - 1;
    if last_row < FEW_ROWS && width > WIDTH {
        return true;
    }
    let samples = (0..last_row + 1).step_by(ROWS_PER_SAMPLE);
    let enough = BUSY_CHANGES * samples.len() as u32;
    let mut changes = 0;
    dispatch!(Level::new(), simd => for y in samples {
        let row = &pixels[y * stride..];
        let below = &pixels[last_row.min(y + 1) * stride..];
        for left in (0..width).step_by(WIDTH) {
            let in_row = u64::MAX >> WIDTH.saturating_sub(width - left);
            let across = compare_start(simd, &row[left..], &row[left + 1..]) & in_row >> 1;
            let down = compare_start(simd, &row[left..], &below[left..]) & in_row;
            changes += across.count_ones() + down.count_ones();
        }
    });
    changes >= enough
}

/// The tile that `draw` makes. It gets a cell for each of `values`, and rows to fill with those,
/// which start [`STRIDE`] apart.
///
/// It suits thousands of values, such as ids. Each of them must be drawn, unless it is empty. The
/// first `unique` of them must be unlike empty and all the others, which saves looking them up.
///
/// # Panics
/// If the extent is larger than a brick. Drawing anything but those cells may panic later.
pub fn drawn<T: Value>(
    extent: Extent,
    values: &[T],
    unique: usize,
    draw: impl FnOnce(&[u16], &mut [u16]),
) -> Quadtree<T> {
    assert!(brick::fits(extent), "{extent} is larger than a brick");
    let mut cells = brick::blank_cells(extent);
    let rows = &mut cells[..extent.height() as usize * STRIDE];
    let mut arena = Arena::new();
    if let Some(table) = arena.cells_for(values, unique) {
        draw(&table, rows);
        return tree_of(arena, Brick::of_wide(extent, cells, &table));
    }
    // With empty they are too many for a brick, so each is drawn as its index.
    let indices = Vec::from_iter((0..values.len()).map(|index| index as u16));
    draw(&indices, rows);
    let pixel = |x, y| values[usize::from(rows[y as usize * STRIDE + x as usize])];
    Quadtree::from_fn(extent.width(), extent.height(), pixel)
}

/// The tile that `parts` make up, each with the place of its top left pixel. They may reach past
/// its sides, and must not overlap.
///
/// Returns `None` unless some part is a brick, and the tile has the size and the few values to be
/// one. Walking the nodes is then the better way.
pub fn collage<T: Value>(extent: Extent, parts: &[(Offset, &Quadtree<T>)]) -> Option<Quadtree<T>> {
    let has_brick = parts.iter().any(|(_, part)| part.root().cells().is_some());
    if !has_brick || !brick::fits(extent) {
        return None;
    }
    let mut arena = Arena::new();
    let mut builder = BrickBuilder::new(extent);
    for &(at, part) in parts {
        if let Some(to) = extent.overlap(part.extent(), at)
            && let Some(from) = part.extent().overlap(extent, -at)
        {
            builder.draw_tree(to, part, from, &mut |value| arena.cell_for(value));
        }
    }
    Some(tree_of(arena, builder.finish()?))
}

/// The tile with `rule` applied to each pair of pixels, if both are bricks of one extent and of few
/// values.
pub fn zip<T: Value>(
    a: &Quadtree<T>,
    b: &Quadtree<T>,
    rule: &dyn Fn(T, T) -> T,
) -> Option<Quadtree<T>> {
    let extent = a.extent();
    let [a_cells, b_cells] = [a.root().cells()?, b.root().cells()?];
    if extent != b.extent() {
        return None;
    }
    let pixels = a_cells.bytes()?.iter().zip(b_cells.bytes()?);
    let kinds = b_cells.kinds();
    let mut arena = Arena::new();
    let mut cell_of = |pair: usize| {
        let value = rule(a_cells.value(pair / kinds), b_cells.value(pair % kinds));
        arena.cell_for(value)
    };
    let mut builder = BrickBuilder::new(extent);
    if a_cells.kinds() * kinds <= 1 << u8::BITS {
        let pairs = Vec::from_iter(pixels.map(|(&a, &b)| a * kinds as u8 + b));
        builder.draw_bytes(extent.rect(), &pairs, STRIDE, &mut |pair| {
            cell_of(pair.into())
        });
    } else {
        let pairs =
            Vec::from_iter(pixels.map(|(&a, &b)| u16::from(a) * kinds as u16 + u16::from(b)));
        builder.draw_pixels(extent.rect(), &pairs, STRIDE, &mut |pair| {
            cell_of(pair.into())
        });
    }
    Some(tree_of(arena, builder.finish()?))
}

/// The tree of one brick, whose cells were given out by `arena`.
fn tree_of<T: Value>(mut arena: Arena<T>, brick: Brick) -> Quadtree<T> {
    let extent = brick.extent();
    let root = arena.lay_first(brick);
    Quadtree::from_arena(extent, arena, root)
}

impl<T: Value> Quadtree<T> {
    /// The same tile as nodes, if it is a brick that they would be smaller than.
    ///
    /// That is for a tile that is to be kept. One that is only passed along is quicker as it is.
    #[must_use]
    pub fn compact(self) -> Self {
        let Some(cells) = self
            .root()
            .cells()
            .filter(|cells| cells.outweighs_its_nodes())
        else {
            return self;
        };
        build::from_brick(cells.brick(), |cell| cells.value(cell.into()))
    }
}

impl BrickBuilder {
    /// Fills `to` from the part of `tree` that is under `from`.
    pub(crate) fn draw_tree<T: Value>(
        &mut self,
        to: Rect,
        tree: &Quadtree<T>,
        from: Rect,
        cell_of: &mut dyn FnMut(T) -> usize,
    ) {
        if let Some(cells) = tree.root().cells()
            && let Some(bytes) = cells.bytes()
        {
            let bytes = &bytes[from.y as usize * SIDE + from.x as usize..];
            return self.draw_bytes(to, bytes, SIDE, &mut |old| cell_of(cells.value(old.into())));
        }
        let (cells, has_overflowed) = self.cells_from(to);
        tree.expand(from, cells, SIDE, |value| {
            brick::as_byte(cell_of(value), has_overflowed)
        });
    }
}
