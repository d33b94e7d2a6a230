//! Four ways from pixels to a pointer quadtree. All make the same tree.
//!
//! | Builder | Source | Reads | Nodes made only to be merged |
//! | --- | --- | --- | --- |
//! | [`tiled`] | The default | 64 pixels at a time, on all cores | None |
//! | [`array()`] | Samet 1980 | Pixels in Morton order | None |
//! | [`bottom_up`] | Samet 1981 | A stream of rows | One for every pixel in a larger block |
//! | [`top_down`] | Shaffer and Samet 1987 | A stream of rows | None |

mod array;
mod bottom_up;
mod masks;
mod path;
mod square;
mod tiled;
mod top_down;

pub use array::array;
pub use bottom_up::bottom_up;
pub(crate) use tiled::from_brick;
pub use tiled::{tile, tiled};
pub use top_down::top_down;

use crate::Quadtree;

/// A tree from one of the papers' builders, with the work that it took.
#[derive(Clone, derive_more::Debug)]
#[non_exhaustive]
pub struct Built<T> {
    /// The result.
    pub tree: Quadtree<T>,
    /// The nodes that were made, leaves included, whether or not they lasted.
    pub nodes_made: u64,
    /// How often four leaves were replaced by one.
    pub merges: u64,
}
