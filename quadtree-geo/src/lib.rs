#![doc = include_str!("../README.md")]

mod circle;
mod crs;
mod definition;
mod georef;
mod ground;
mod placer;
mod projector;
mod transform;
mod transformer;
mod wording;

pub use circle::Circles;
pub use crs::Crs;
pub use georef::{Georef, Mismatch};
pub use ground::{Basis, NoGround, Surface};
pub use placer::Placer;
#[doc(hidden)]
pub use placer::rings::{polygon_of, rings_of, unwrapped};
pub use projector::Uncomputable;
pub use transform::{Position, Transform};
pub use transformer::Transformer;
pub use wording::keys::GeoKey;
