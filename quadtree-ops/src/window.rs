//! Windows and shifts, which put a map on another grid of blocks.

use quadtree_core::tiles::Strip;
use quadtree_core::{
    Block, Extent, Growth, Node, Offset, Quadrant, Quadtree, Rect, Result, Tiles, Value,
};
use rayon::prelude::*;

/// A rectangle in a map's coordinates, which may reach outside the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// The smallest frame round both. Fails if that is larger than a map can be.
    pub fn union(self, other: Self) -> Result<Self> {
        let far = |frame: Self| {
            frame.origin + Offset::new(frame.extent.width().into(), frame.extent.height().into())
        };
        let origin = Offset::new(
            self.origin.dx.min(other.origin.dx),
            self.origin.dy.min(other.origin.dy),
        );
        let (right, bottom) = (
            far(self).dx.max(far(other).dx),
            far(self).dy.max(far(other).dy),
        );
        Ok(Self {
            origin,
            extent: Extent::try_new(right.abs_diff(origin.dx), bottom.abs_diff(origin.dy))?,
        })
    }
}

impl From<Rect> for Frame {
    fn from(rect: Rect) -> Self {
        Self::new(rect.origin(), rect.extent())
    }
}

/// The part of a map inside `frame`, empty where the frame leaves the map. Only the tiles under it are read.
///
/// As Shaffer and Samet's conclusion describes, the largest blocks are placed first: a block is split only if the
/// up to four blocks of its size that it overlaps in the source differ. O(leaves in and out).
///
/// ```
/// use quadtree_core::{Extent, Offset, Quadtree};
/// use quadtree_ops::{Frame, window};
///
/// let map = Quadtree::from_fn(3, 1, |x, _| x + 1);
/// let part = Quadtree::from_tiles(window(&map, Frame::new(Offset::new(1, 0), Extent::new(3, 1))))?;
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

/// A map moved by `offset` within its own extent. What moves out is lost, and what moves in is empty.
pub fn shift<S: Tiles>(source: S, offset: Offset) -> Window<S> {
    let frame = Frame::new(-offset, source.extent());
    window(source, frame)
}

/// The stream made by [`window`] and [`shift`].
pub struct Window<S: Tiles> {
    source: S,
    frame: Frame,
    /// The one or two strips of the source under the latest strip. The lower one is needed again for the next.
    recent: Vec<SourceStrip<S::Value>>,
}

struct SourceStrip<T> {
    strip: Strip,
    tiles: Vec<Quadtree<T>>,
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
        let (extent, origin) = (self.source.extent(), self.frame.origin);
        let under = extent.overlap(strip.rect().extent(), origin + strip.rect().origin());
        let wanted: Vec<Strip> = under
            .into_iter()
            .flat_map(|rect| Strip::covering(extent, strip.level(), rect))
            .collect();
        self.recent.retain(|recent| wanted.contains(&recent.strip));
        for strip in wanted {
            if !self.recent.iter().any(|recent| recent.strip == strip) {
                self.recent.push(SourceStrip {
                    strip,
                    tiles: self.source.read(strip)?,
                });
            }
        }
        let recent = &self.recent;
        Ok(strip
            .par_rects()
            .map(|rect| {
                cut(
                    recent,
                    strip.level(),
                    Frame::new(origin + rect.origin(), rect.extent()),
                )
            })
            .collect())
    }
}

/// The tile under `frame`, from the up to four tiles of the source that it overlaps.
fn cut<T: Value>(strips: &[SourceStrip<T>], level: u8, frame: Frame) -> Quadtree<T> {
    let tile_at = |at: Offset| {
        let (x, y) = (
            u32::try_from(at.dx >> level << level).ok()?,
            u32::try_from(at.dy >> level << level).ok()?,
        );
        let row = strips.iter().find(|row| row.strip.rect().contains(x, y))?;
        row.tiles.get(((x - row.strip.rect().x) >> level) as usize)
    };
    let side = 1_u32 << level;
    let shift =
        [frame.origin.dx, frame.origin.dy].map(|distance| distance.rem_euclid(side.into()) as u32);
    if shift == [0, 0] {
        return tile_at(frame.origin).map_or_else(
            || Quadtree::empty(frame.extent),
            |tile| tile.resized(frame.extent),
        );
    }
    let square = Extent::new(side, side);
    let tiles = Block::containing(0, 0, level + 1).children().map(|block| {
        tile_at(frame.origin + block.rect().origin())
            .map_or_else(|| Quadtree::empty(square), |tile| tile.resized(square))
    });
    let mut overlap = Overlap(tiles.each_ref().map(Quadtree::root));
    for _ in frame.extent.depth()..level {
        overlap = overlap.quarters(shift)[0];
    }
    Quadtree::grow(frame.extent, overlap, |block, overlap| {
        let [east, south] = shift.map(|distance| distance % block.side() != 0);
        let [nw, ne, sw, se] = overlap.0;
        let value = nw.value();
        if !east && !south {
            Growth::Copy(nw)
        } else if value.is_some()
            && (!east || ne.value() == value)
            && (!south || sw.value() == value)
            && (!east || !south || se.value() == value)
        {
            Growth::Leaf(value.unwrap_or_default())
        } else {
            Growth::Split(overlap.quarters(shift))
        }
    })
}

/// The two by two source nodes under a block of their own size.
#[derive(Clone, Copy)]
struct Overlap<'a, T>([Node<'a, T>; 4]);

impl<T: Value> Overlap<'_, T> {
    /// The same for each quarter of the block, picked from the four by four children.
    #[inline]
    fn quarters(self, shift: [u32; 2]) -> [Self; 4] {
        let half = self.0[0].block().side() / 2;
        let [skip_x, skip_y] = shift.map(|distance| usize::from(distance & half != 0));
        let children = self.0.map(Node::quarters);
        let child = |column: usize, row: usize| {
            children[row / 2 * 2 + column / 2][row % 2 * 2 + column % 2]
        };
        Quadrant::ALL.map(|quadrant| {
            let (x, y) = (
                skip_x + usize::from(quadrant.is_east()),
                skip_y + usize::from(quadrant.is_south()),
            );
            Self([
                child(x, y),
                child(x + 1, y),
                child(x, y + 1),
                child(x + 1, y + 1),
            ])
        })
    }
}
