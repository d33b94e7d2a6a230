//! Tables by zone.
//!
//! A [`ZoneSource`] says where the zones come from. [`Zones`] are those once they have been read,
//! and are put on each map that they are asked about, so the maps need not share a grid.

mod circles;
mod grid;
mod set;
mod source;
mod zonal;

pub(crate) use grid::whole_map;
pub use set::Zones;
pub use source::ZoneSource;

pub use zonal::{Zonal, ZoneAreas};
