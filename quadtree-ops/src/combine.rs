//! Any function of two maps, pixel by pixel, worked out block by block.

use quadtree_core::{Growth, Quadtree, Value, dense};

/// What is known of a rule's result from one of its two pixels alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Given<T> {
    /// It is this value, so the other tree need not be looked at.
    Always(T),
    /// It is the other pixel, so the other tree can be copied.
    Other,
    /// Nothing.
    Unknown,
}

/// A function of two pixels. Any closure is one, and a type of your own can add shortcuts.
pub trait Rule<T> {
    /// The result for a pixel of the first map and one of the second.
    fn apply(&self, a: T, b: T) -> T;

    /// What follows from the first map's pixel.
    fn given_a(&self, _a: T) -> Given<T> {
        Given::Unknown
    }

    /// What follows from the second map's pixel.
    fn given_b(&self, _b: T) -> Given<T> {
        Given::Unknown
    }
}

impl<T, F: Fn(T, T) -> T> Rule<T> for F {
    fn apply(&self, a: T, b: T) -> T {
        self(a, b)
    }
}

/// Walks two trees in step and applies `rule`.
///
/// The result has `a`'s extent, and `b` is aligned with its top left. O(leaves of both), less the
/// subtrees that the rule's shortcuts skip.
///
/// ```
/// use quadtree_core::Quadtree;
///
/// let a = Quadtree::from_fn(2, 1, |x, _| x + 1);
/// let b = Quadtree::from_fn(2, 1, |x, _| 2 - x);
/// assert_eq!(quadtree_ops::combine(&a, &b, &|a, b| a + b).to_raster().pixels(), [3, 3]);
/// ```
pub fn combine<T: Value>(a: &Quadtree<T>, b: &Quadtree<T>, rule: &impl Rule<T>) -> Quadtree<T> {
    let b = b.resized(a.extent());
    if let Some(tile) = dense::zip(a, &b, &|a, b| rule.apply(a, b)) {
        return tile;
    }
    let roots = (a.root().id(), b.root().id());
    Quadtree::grow(a.extent(), roots, |block, (in_a, in_b)| {
        let given = match (in_a.is_gray(), in_b.is_gray()) {
            (false, false) => {
                return Growth::Leaf(rule.apply(a.value_of(in_a), b.value_of(in_b)));
            }
            (false, true) => rule.given_a(a.value_of(in_a)),
            (true, false) => rule.given_b(b.value_of(in_b)),
            (true, true) => Given::Unknown,
        };
        match given {
            Given::Always(value) => Growth::Leaf(value),
            Given::Other if in_a.is_gray() => Growth::Copy(a.node_at(in_a, block)),
            Given::Other => Growth::Copy(b.node_at(in_b, block)),
            Given::Unknown => {
                let a = a.quarters_of(in_a);
                let b = b.quarters_of(in_b);
                Growth::Split([(a[0], b[0]), (a[1], b[1]), (a[2], b[2]), (a[3], b[3])])
            }
        }
    })
}
