//! The distances between patches, from the centre of one's pixel to that of the other's.

mod boxes;
mod within;

pub(crate) use self::boxes::{Bounds, Content, Node, Piece, both};
pub(crate) use self::within::{Neighbours, is_within};
