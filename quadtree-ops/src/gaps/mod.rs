//! The distances between patches, from the centre of one's pixel to that of the other's.

mod boxes;
mod nearest;
mod packed;
mod within;

pub(crate) use self::boxes::Piece;
pub(crate) use self::nearest::NearestNeighbours;
pub(crate) use self::within::{Neighbours, is_within};
