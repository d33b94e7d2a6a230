#![doc = include_str!("../README.md")]

mod build;
mod builder;
mod compare;
mod insert;
mod list;
#[cfg(feature = "store")]
mod store;
mod tree;

pub use build::{Step, Work, fast_build, naive_build};
pub use builder::Builder;
pub use compare::{Contest, Timing};
pub use insert::{Effect, Insertion};
pub use list::LeafList;
#[cfg(feature = "store")]
pub use store::{Store, StoreOptions, Traffic};
pub use tree::LinearQuadtree;
