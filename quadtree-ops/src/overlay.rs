//! Set operations on two maps, and the map of what has changed between them.

use quadtree_core::{Extent, Offset, Result, Tiles, Value};

use crate::pair::Pair;
use crate::{Frame, Given, Rule};

/// A set operation on the non-empty pixels of two maps.
///
/// A kept pixel has A's class if it has one, or else B's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub enum Overlay {
    /// The pixels in either.
    #[default]
    Union,
    /// The pixels in both.
    Intersection,
    /// The pixels in A and not in B.
    Difference,
    /// The pixels in exactly one.
    Xor,
}

quadtree_core::names!(Overlay {
    Union => "union",
    Intersection => "intersection",
    Difference => "difference",
    Xor => "xor",
});

impl Overlay {
    /// Whether the result can have pixels that only B has, and so B's classes.
    pub fn keeps_b(self) -> bool {
        matches!(self, Self::Union | Self::Xor)
    }

    /// Where the result lies in A's coordinates: over both maps for union and xor, or else over A.
    ///
    /// # Errors
    /// Fails if that is larger than a map can be.
    pub fn frame(self, a: Extent, b: Extent, offset: Offset) -> Result<Frame> {
        if self.keeps_b() {
            Frame::from(a.rect()).union(Frame::new(offset, b))
        } else {
            Ok(a.rect().into())
        }
    }
}

impl<T: Value> Rule<T> for Overlay {
    #[inline]
    fn apply(&self, a: T, b: T) -> T {
        let in_a = !a.is_empty();
        let in_b = !b.is_empty();
        let kept = match self {
            Self::Union => true,
            Self::Intersection => in_a & in_b,
            Self::Difference => in_a & !in_b,
            Self::Xor => in_a ^ in_b,
        };
        match (kept, in_a) {
            (true, true) => a,
            (true, false) => b,
            (false, _) => T::default(),
        }
    }

    fn given_a(&self, a: T) -> Given<T> {
        match (self, a.is_empty()) {
            (Self::Union | Self::Xor, true) => Given::Other,
            (Self::Union, false) | (Self::Intersection | Self::Difference, true) => {
                Given::Always(a)
            }
            _ => Given::Unknown,
        }
    }

    fn given_b(&self, b: T) -> Given<T> {
        match (self, b.is_empty()) {
            (Self::Intersection, true) | (Self::Difference, false) => Given::Always(T::default()),
            (Self::Intersection, false) | (_, true) => Given::Other,
            _ => Given::Unknown,
        }
    }
}

/// Overlays `b`, whose top left pixel is at `offset` in `a`, on `a`. O(leaves).
///
/// The result lies at [`Overlay::frame`].
///
/// ```
/// use quadtree_core::{Offset, Quadtree};
/// use quadtree_ops::{Overlay, overlay};
///
/// let a = Quadtree::from_fn(2, 1, |_, _| 1);
/// let b = Quadtree::from_fn(2, 1, |_, _| 2);
/// let union = Quadtree::from_tiles(overlay(Overlay::Union, &a, &b, Offset::new(1, 0))?)?;
/// assert_eq!(union.to_raster().pixels(), [1, 1, 2]);
/// # Ok::<(), quadtree_core::Error>(())
/// ```
pub fn overlay<A: Tiles, B: Tiles<Value = A::Value>>(
    operation: Overlay,
    a: A,
    b: B,
    offset: Offset,
) -> Result<impl Tiles<Value = A::Value>> {
    let frame = operation.frame(a.extent(), b.extent(), offset)?;
    Ok(Pair::new(a, b, offset, frame).combined(operation))
}

/// The pixels of `before` that `after` has changed, over `before`'s extent. O(leaves).
///
/// A changed pixel has its new class, or its old one if it has become empty.
pub fn changes<A: Tiles, B: Tiles<Value = A::Value>>(
    before: A,
    after: B,
    offset: Offset,
) -> impl Tiles<Value = A::Value> {
    let frame = before.extent().rect().into();
    Pair::new(before, after, offset, frame).combined(change::<A::Value>)
}

/// The rule of [`changes`].
#[inline]
pub(crate) fn change<T: Value>(old: T, new: T) -> T {
    if old == new {
        T::default()
    } else if new.is_empty() {
        old
    } else {
        new
    }
}

/// Both maps as one, whose pixels hold a value of each. It lies at `frame` in `a`. O(leaves).
pub fn paired<A: Tiles, B: Tiles<Value = A::Value>>(
    a: A,
    b: B,
    offset: Offset,
    frame: Frame,
) -> impl Tiles<Value = [A::Value; 2]> {
    let a = a.map_values(|a| [a, Default::default()]);
    let b = b.map_values(|b| [Default::default(), b]);
    Pair::new(a, b, offset, frame).combined(|[a, _]: [A::Value; 2], [_, b]: [A::Value; 2]| [a, b])
}

/// The mask of a map's empty pixels. O(leaves).
pub fn complement(source: impl Tiles) -> impl Tiles<Value = bool> {
    source.map_values(|value| value.is_empty())
}
