#![doc = include_str!("../README.md")]

mod crs;
mod ellipsoid;
mod fingerprint;
mod georef;
mod ground;
mod keys;
mod projection;
mod transform;
mod wkt;

pub use crs::Crs;
pub use georef::{Georef, Mismatch};
pub use ground::NoGround;
pub use keys::GeoKey;
pub use transform::{Position, Transform};
