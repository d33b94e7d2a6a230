use quadtree_core::{Block, Direction, Error, Extent, Growth, Quadtree, Result, Tiles, Value};

use super::{Point, Ring};
use crate::{Connectivity, Labeller};

/// A closed boundary as a start and a series of moves along pixel edges, with the region on the right.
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

impl<T> ChainCode<T> {
    /// The code of one ring of a polygon.
    fn of_ring(class: T, ring: &Ring) -> Option<Self> {
        let link = |(from, to): (&Point, &Point)| Link {
            direction: match (to.x.cmp(&from.x), to.y > from.y) {
                (std::cmp::Ordering::Greater, _) => Direction::East,
                (std::cmp::Ordering::Less, _) => Direction::West,
                (_, true) => Direction::South,
                (_, false) => Direction::North,
            },
            length: to.x.abs_diff(from.x) + to.y.abs_diff(from.y),
        };
        Some(Self {
            class,
            start: *ring.first()?,
            links: ring
                .iter()
                .zip(ring.iter().cycle().skip(1))
                .map(link)
                .collect(),
        })
    }
}

/// The boundary of every 4-connected patch and of each of its holes, in the order of the patches' ids.
///
/// O(leaves + corners x log corners).
///
/// ```
/// use quadtree_core::{Direction::*, Quadtree};
/// use quadtree_ops::{chain_codes, from_chain_codes};
///
/// let map = Quadtree::from_fn(3, 2, |x, _| x > 0);
/// let codes = chain_codes(&map)?;
/// let moves: Vec<_> = codes[0].links.iter().map(|link| (link.direction, link.length)).collect();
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
    let codes = outlines.iter().flat_map(|outline| {
        let rings = outline
            .polygons
            .iter()
            .flat_map(|polygon| [&polygon.shell].into_iter().chain(&polygon.holes));
        rings.filter_map(|ring| ChainCode::of_ring(outline.patch.class, ring))
    });
    Ok(codes.collect())
}

/// The map in which a pixel has a class if an odd number of that class's codes run round it.
///
/// Fails if a code is not closed, moves diagonally or leaves the map, or if two classes claim one pixel.
/// O(links x depth), with a sort at each level.
pub fn from_chain_codes<T: Value + Ord>(
    extent: Extent,
    codes: &[ChainCode<T>],
) -> Result<Quadtree<T>> {
    let mut flips = Vec::new();
    for code in codes.iter().filter(|code| !code.class.is_empty()) {
        let mut at = code.start;
        for Link { direction, length } in &code.links {
            let step = |from: u32, sign: i32, limit: u32| {
                u32::try_from(i64::from(from) + i64::from(sign) * i64::from(*length))
                    .ok()
                    .filter(|&to| to <= limit)
            };
            let to = step(at.x, direction.dx(), extent.width()).zip(step(
                at.y,
                direction.dy(),
                extent.height(),
            ));
            let Some((x, y)) = to.filter(|_| direction.dx() * direction.dy() == 0) else {
                return Err(Error::Invalid(format!(
                    "a chain code leaves the map or the grid at {}, {}",
                    at.x, at.y
                )));
            };
            if direction.dx() == 0 {
                flips.extend([at.y, y].map(|y| Flip {
                    x,
                    y,
                    class: code.class,
                }));
            }
            at = Point { x, y };
        }
        if at != code.start {
            return Err(Error::Invalid(format!(
                "the chain code from {}, {} is not closed",
                code.start.x, code.start.y
            )));
        }
    }
    let mut clash = None;
    let map = Quadtree::grow(extent, flips, |block, flips| {
        let flips = seen_from(block, &flips);
        if flips
            .iter()
            .any(|flip| (flip.x, flip.y) != (block.x(), block.y()))
        {
            return Growth::Split(block.children().map(|child| seen_from(child, &flips)));
        }
        clash = clash.or((flips.len() > 1).then_some(block));
        Growth::Leaf(flips.first().map_or_else(T::default, |flip| flip.class))
    });
    match clash {
        Some(block) => Err(Error::Invalid(format!(
            "two classes claim the pixel {}, {}",
            block.x(),
            block.y()
        ))),
        None => Ok(map),
    }
}

/// An end of a vertical side. It turns its class on or off for every pixel to its south-east.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Flip<T> {
    x: u32,
    y: u32,
    class: T,
}

/// The fewest flips that do the same to `block`: those outside move to its edge, where equal ones cancel.
fn seen_from<T: Value + Ord>(block: Block, flips: &[Flip<T>]) -> Vec<Flip<T>> {
    let rect = block.rect();
    let reaching = flips
        .iter()
        .filter(|flip| flip.x < rect.right() && flip.y < rect.bottom());
    let mut moved: Vec<_> = reaching
        .map(|flip| Flip {
            x: flip.x.max(rect.x),
            y: flip.y.max(rect.y),
            ..*flip
        })
        .collect();
    moved.sort_unstable();
    moved
        .chunk_by(PartialEq::eq)
        .filter(|equal| equal.len() % 2 == 1)
        .map(|equal| equal[0])
        .collect()
}
