//! Boundaries as chain codes, and the map that such codes describe.

use quadtree_core::{Block, Direction, Error, Extent, Growth, Quadtree, Result, Tiles, Value};

use super::{Point, Ring};
use crate::{Connectivity, Labeller};

/// A closed boundary as a start and moves along pixel edges, with the region on the right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChainCode<T> {
    /// The class of the region that it bounds.
    pub class: T,
    /// Where it starts and ends.
    pub start: Point,
    /// The moves.
    pub links: Vec<Link>,
}

/// A run of equal unit moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    /// North, east, south or west.
    pub direction: Direction,
    /// How many pixel edges it covers.
    pub length: u32,
}

impl Link {
    /// The move between two points that share a row or a column.
    fn between(from: Point, to: Point) -> Self {
        let direction = if to.x > from.x {
            Direction::East
        } else if to.x < from.x {
            Direction::West
        } else if to.y > from.y {
            Direction::South
        } else {
            Direction::North
        };
        let length = to.x.abs_diff(from.x) + to.y.abs_diff(from.y);
        Self { direction, length }
    }

    /// Where it leads from `start`, unless it is diagonal or leaves the map.
    fn end(self, start: Point, extent: Extent) -> Option<Point> {
        let is_diagonal = self.direction.dx() != 0 && self.direction.dy() != 0;
        if is_diagonal {
            return None;
        }
        let step = |from: u32, sign: i32, limit: u32| {
            let to = i64::from(from) + i64::from(sign) * i64::from(self.length);
            u32::try_from(to).ok().filter(|&to| to <= limit)
        };
        Some(Point {
            x: step(start.x, self.direction.dx(), extent.width())?,
            y: step(start.y, self.direction.dy(), extent.height())?,
        })
    }
}

impl<T> ChainCode<T> {
    /// The code of one ring of a polygon.
    fn of_ring(class: T, ring: &Ring) -> Option<Self> {
        let sides = ring.iter().zip(ring.iter().cycle().skip(1));
        Some(Self {
            class,
            start: *ring.first()?,
            links: sides.map(|(&from, &to)| Link::between(from, to)).collect(),
        })
    }
}

/// The boundary of every 4-connected patch and of each of its holes, in the order of their ids.
///
/// O(leaves + corners x log corners).
///
/// ```
/// use quadtree_core::{Direction::*, Quadtree};
/// use quadtree_ops::{chain_codes, from_chain_codes};
///
/// let map = Quadtree::from_fn(3, 2, |x, _| x > 0);
/// let codes = chain_codes(&map)?;
/// let links = codes[0].links.iter();
/// let moves: Vec<_> = links.map(|link| (link.direction, link.length)).collect();
/// assert_eq!(moves, [(East, 2), (South, 2), (West, 2), (North, 2)]);
/// assert_eq!(from_chain_codes(map.extent(), &codes)?, map);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn chain_codes<S: Tiles<Value: Ord>>(source: S) -> Result<Vec<ChainCode<S::Value>>> {
    let mut outlines = Vec::new();
    Labeller::new(Connectivity::Four).outlines(source, |finished| {
        outlines.extend(finished);
        Ok(())
    })?;
    outlines.sort_by_key(|outline| outline.patch.id);
    let mut codes = Vec::new();
    for outline in &outlines {
        for polygon in &outline.polygons {
            let rings = std::iter::once(&polygon.shell).chain(&polygon.holes);
            codes.extend(rings.filter_map(|ring| ChainCode::of_ring(outline.patch.class, ring)));
        }
    }
    Ok(codes)
}

/// The map in which a pixel has a class if an odd number of that class's codes run round it.
///
/// O(links x depth), with a sort at each level.
///
/// # Errors
/// Fails if a code is not closed, moves diagonally or leaves the map, or if two classes claim one
/// pixel.
pub fn from_chain_codes<T: Value + Ord>(
    extent: Extent,
    codes: &[ChainCode<T>],
) -> Result<Quadtree<T>> {
    let mut flips = Vec::new();
    for code in codes.iter().filter(|code| !code.class.is_empty()) {
        add_flips(code, extent, &mut flips)?;
    }
    let mut first_clash = None;
    let map = Quadtree::grow(extent, flips, |block, flips| {
        let flips = seen_from(block, &flips);
        let covers_block = |flip: &Flip<T>| flip.x == block.x() && flip.y == block.y();
        if !flips.iter().all(covers_block) {
            return Growth::Split(block.children().map(|child| seen_from(child, &flips)));
        }
        if flips.len() > 1 && first_clash.is_none() {
            first_clash = Some(block);
        }
        Growth::Leaf(flips.first().map_or_else(T::default, |flip| flip.class))
    });
    if let Some(block) = first_clash {
        let message = format!("two classes claim the pixel {}, {}", block.x(), block.y());
        return Err(Error::Invalid(message));
    }
    Ok(map)
}

/// An end of a vertical side. It turns its class on or off for every pixel to its south-east.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Flip<T> {
    x: u32,
    y: u32,
    class: T,
}

/// Follows a code round, and checks it on the way.
fn add_flips<T: Value>(
    code: &ChainCode<T>,
    extent: Extent,
    flips: &mut Vec<Flip<T>>,
) -> Result<()> {
    let flip = |Point { x, y }| Flip {
        x,
        y,
        class: code.class,
    };
    let mut at = code.start;
    for link in &code.links {
        let Some(end) = link.end(at, extent) else {
            let Point { x, y } = at;
            let message = format!("a chain code leaves the map or the grid at {x}, {y}");
            return Err(Error::Invalid(message));
        };
        if link.direction.dx() == 0 {
            flips.extend([flip(at), flip(end)]);
        }
        at = end;
    }
    if at != code.start {
        let Point { x, y } = code.start;
        let message = format!("the chain code from {x}, {y} is not closed");
        return Err(Error::Invalid(message));
    }
    Ok(())
}

/// The fewest flips that do the same to `block`.
///
/// Those to its north or west move to its edge, where equal ones cancel.
fn seen_from<T: Value + Ord>(block: Block, flips: &[Flip<T>]) -> Vec<Flip<T>> {
    let rect = block.rect();
    let mut moved: Vec<_> = flips
        .iter()
        .filter(|flip| flip.x < rect.right() && flip.y < rect.bottom())
        .map(|flip| Flip {
            x: flip.x.max(rect.x),
            y: flip.y.max(rect.y),
            class: flip.class,
        })
        .collect();
    moved.sort_unstable();
    moved
        .chunk_by(PartialEq::eq)
        .filter(|equal| equal.len() % 2 == 1)
        .map(|equal| equal[0])
        .collect()
}
