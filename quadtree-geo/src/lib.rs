#![doc = include_str!("../README.md")]

mod circle;
mod crs;
mod definition;
mod formats;
mod georef;
mod ground;
mod projector;
mod transform;
mod transformer;
mod world_maps;
mod world_to_pixel;

#[doc(hidden)]
pub use circle::Circles;
pub use crs::Crs;
#[doc(hidden)]
pub use formats::keys::GeoKey;
pub use georef::{Georef, Mismatch};
pub use ground::{Basis, NoGround, Surface};
pub use projector::Uncomputable;
pub use transform::{Position, Transform};
pub use transformer::Transformer;
pub use world_to_pixel::Placer;
#[doc(hidden)]
pub use world_to_pixel::rings::{polygon_of, rings_of, unwrapped};
