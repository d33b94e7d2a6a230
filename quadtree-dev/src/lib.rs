//! What the workspace's tests, benchmarks and samples share. It is not published.

pub mod dbf;
pub mod server;
pub mod strategies;
pub mod synthetic;
pub mod tiff;
pub mod tiling;
