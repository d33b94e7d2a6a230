//! Windows and shifts, which put a map on another grid of blocks.
//!
//! Each block of the result lies over two by two blocks of its own size in the source:
//!
//! ```text
//!   +-------+-------+
//!   |nw +---|---+ ne|     If those that it overlaps are leaves of one value, so is the block.
//!   +---|---+---|---+     If it lies exactly on the first, it is a copy of that.
//!   |sw +---|---+ se|     Otherwise it is split, and so are they.
//!   +-------+-------+
//! ```
//!
//! Where the source has [bricks](dense), their pixels are copied instead.

use quadtree_core::tiles::Strip;
use quadtree_core::{
    Block, Extent, Growth, Node, Offset, Quadrant, Quadtree, Rect, Result, Tiles, Value, dense,
    parallel,
};

/// A rectangle in a map's coordinates, which may reach outside the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(into = "StoredFrame", try_from = "StoredFrame")
)]
pub struct Frame {
    /// Where its top left pixel is.
    pub origin: Offset,
    /// Its width and height.
    pub extent: Extent,
}

impl Frame {
    /// The frame of `extent` whose top left pixel is at `origin`.
    pub fn new(origin: Offset, extent: Extent) -> Self {
        Self { origin, extent }
    }

    /// The smallest frame round both.
    ///
    /// # Errors
    /// Fails if that is larger than a map can be.
    pub fn union(self, other: Self) -> Result<Self> {
        let left = self.origin.dx.min(other.origin.dx);
        let top = self.origin.dy.min(other.origin.dy);
        let right = self.far_corner().dx.max(other.far_corner().dx);
        let bottom = self.far_corner().dy.max(other.far_corner().dy);
        let extent = Extent::try_new(right.abs_diff(left), bottom.abs_diff(top))?;
        Ok(Self::new(Offset::new(left, top), extent))
    }

    fn far_corner(self) -> Offset {
        self.origin + Offset::new(self.extent.width().into(), self.extent.height().into())
    }
}

/// The top left pixel alone.
impl Default for Frame {
    fn default() -> Self {
        Self::new(Offset::ZERO, Extent::new(1, 1))
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct StoredFrame {
    origin: Offset,
    width: u32,
    height: u32,
}

#[cfg(feature = "serde")]
impl From<Frame> for StoredFrame {
    fn from(Frame { origin, extent }: Frame) -> Self {
        Self {
            origin,
            width: extent.width(),
            height: extent.height(),
        }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<StoredFrame> for Frame {
    type Error = quadtree_core::Error;

    fn try_from(stored: StoredFrame) -> Result<Self> {
        Ok(Self::new(
            stored.origin,
            Extent::try_new(stored.width.into(), stored.height.into())?,
        ))
    }
}

impl From<Rect> for Frame {
    fn from(rect: Rect) -> Self {
        Self::new(rect.origin(), rect.extent())
    }
}

/// The part of a map inside `frame`, empty where the frame leaves the map.
///
/// Only the tiles under it are read. As Shaffer and Samet's conclusion describes, the largest
/// blocks are placed first: a block is split only if the up to four blocks of its size that it
/// overlaps in the source differ. O(leaves in and out).
///
/// ```
/// use quadtree_core::{Extent, Offset, Quadtree};
/// use quadtree_ops::{Frame, window};
///
/// let map = Quadtree::from_fn(3, 1, |x, _| x + 1);
/// let frame = Frame::new(Offset::new(1, 0), Extent::new(3, 1));
/// let part = Quadtree::from_tiles(window(&map, frame))?;
/// assert_eq!(part.to_raster().pixels(), [2, 3, 0]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn window<S: Tiles>(source: S, frame: Frame) -> Window<S> {
    Window {
        source,
        frame,
        recent: Vec::new(),
    }
}

/// A map moved by `offset` within its own extent.
///
/// What moves out is lost, and what moves in is empty.
pub fn shift<S: Tiles>(source: S, offset: Offset) -> Window<S> {
    let frame = Frame::new(-offset, source.extent());
    window(source, frame)
}

/// The stream made by [`window`] and [`shift`].
#[derive(derive_more::Debug)]
#[debug("Window({frame:?})")]
pub struct Window<S: Tiles> {
    source: S,
    frame: Frame,
    /// The one or two strips of the source under the latest strip. The next needs the lower one.
    recent: Vec<SourceStrip<S::Value>>,
}

struct SourceStrip<T> {
    strip: Strip,
    tiles: Vec<Quadtree<T>>,
}

impl<S: Tiles> Window<S> {
    /// Makes `recent` the strips of the source that lie under `strip`.
    fn read_under(&mut self, strip: Strip) -> Result<()> {
        let extent = self.source.extent();
        let origin = self.frame.origin + strip.rect().origin();
        let wanted: Vec<Strip> = match extent.overlap(strip.rect().extent(), origin) {
            Some(under) => Strip::covering(extent, strip.level(), under).collect(),
            None => Vec::new(),
        };
        self.recent.retain(|recent| wanted.contains(&recent.strip));
        for strip in wanted {
            if !self.recent.iter().any(|recent| recent.strip == strip) {
                let tiles = self.source.read(strip)?;
                self.recent.push(SourceStrip { strip, tiles });
            }
        }
        Ok(())
    }
}

impl<S: Tiles> Tiles for Window<S> {
    type Value = S::Value;

    fn extent(&self) -> Extent {
        self.frame.extent
    }

    fn tile_level(&self) -> u8 {
        self.source.tile_level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<S::Value>>> {
        self.read_under(strip)?;
        Ok(cut_strip(&self.recent, strip, self.frame.origin))
    }
}

/// The tiles of a strip of the window whose top left pixel is at `origin` in the source.
fn cut_strip<T: Value>(
    source: &[SourceStrip<T>],
    strip: Strip,
    origin: Offset,
) -> Vec<Quadtree<T>> {
    let tile = |rect: Rect| {
        let frame = Frame::new(origin + rect.origin(), rect.extent());
        cut_tile(source, strip.level(), frame)
    };
    parallel::map(strip.rects(), tile)
}

/// The tile under `frame`, from the up to four tiles of the source that it overlaps.
fn cut_tile<T: Value>(source: &[SourceStrip<T>], level: u8, frame: Frame) -> Quadtree<T> {
    let resized_tile_at = |at: Offset, extent: Extent| match tile_at(source, level, at) {
        Some(tile) => tile.resized(extent),
        None => Quadtree::empty(extent),
    };
    let side = 1_u32 << level;
    let shift = Shift {
        x: frame.origin.dx.rem_euclid(side.into()) as u32,
        y: frame.origin.dy.rem_euclid(side.into()) as u32,
    };
    if shift.x == 0 && shift.y == 0 {
        return resized_tile_at(frame.origin, frame.extent);
    }

    let two_by_two = Block::containing(0, 0, level + 1).children();
    let placed = |block: &Block| {
        let at = block.rect().origin();
        let tile = tile_at(source, level, frame.origin + at)?;
        Some((at + -Offset::new(shift.x.into(), shift.y.into()), tile))
    };
    let parts = Vec::from_iter(two_by_two.iter().filter_map(placed));
    if let Some(tile) = dense::collage(frame.extent, &parts) {
        return tile;
    }

    let square = Extent::new(side, side);
    let tiles =
        two_by_two.map(|block| resized_tile_at(frame.origin + block.rect().origin(), square));
    let mut overlap = Overlap(tiles.each_ref().map(Quadtree::root));
    // The root of a small tile is the top left corner of its square.
    for _ in frame.extent.depth()..level {
        overlap = overlap.quarters(shift)[0];
    }
    Quadtree::grow(frame.extent, overlap, |block, overlap| {
        let reaches_east = !shift.x.is_multiple_of(block.side());
        let reaches_south = !shift.y.is_multiple_of(block.side());
        let [nw, ne, sw, se] = overlap.0;
        if !reaches_east && !reaches_south {
            Growth::Copy(nw)
        } else if let Some(value) = nw.value()
            && (!reaches_east || ne.value() == Some(value))
            && (!reaches_south || sw.value() == Some(value))
            && (!reaches_east || !reaches_south || se.value() == Some(value))
        {
            Growth::Leaf(value)
        } else {
            Growth::Split(overlap.quarters(shift))
        }
    })
}

/// The tile of the source whose square holds a position, if there is one.
fn tile_at<T>(source: &[SourceStrip<T>], level: u8, at: Offset) -> Option<&Quadtree<T>> {
    let left = u32::try_from(at.dx >> level << level).ok()?;
    let top = u32::try_from(at.dy >> level << level).ok()?;
    let row = source
        .iter()
        .find(|row| row.strip.rect().contains(left, top))?;
    let index = (left - row.strip.rect().x) >> level;
    row.tiles.get(index as usize)
}

/// Where a tile of the window starts within a tile of the source.
#[derive(Clone, Copy)]
struct Shift {
    x: u32,
    y: u32,
}

/// The two by two source nodes under a block of their own size.
#[derive(Clone, Copy)]
struct Overlap<'a, T>([Node<'a, T>; 4]);

impl<T: Value> Overlap<'_, T> {
    /// The nodes under each quarter of the block, picked from the four by four children.
    #[inline]
    fn quarters(self, shift: Shift) -> [Self; 4] {
        let half = self.0[0].block().side() / 2;
        // The block starts in the first or the second column of children, and likewise the row.
        let first_column = usize::from(shift.x & half != 0);
        let first_row = usize::from(shift.y & half != 0);
        let children = self.0.map(Node::quarters);
        let child = |column: usize, row: usize| {
            let parent = row / 2 * 2 + column / 2;
            children[parent][row % 2 * 2 + column % 2]
        };
        Quadrant::ALL.map(|quadrant| {
            let x = first_column + usize::from(quadrant.is_east());
            let y = first_row + usize::from(quadrant.is_south());
            Self([
                child(x, y),
                child(x + 1, y),
                child(x, y + 1),
                child(x + 1, y + 1),
            ])
        })
    }
}
