//! Points and polygons from CSV and GeoJSON, and meshes out.

mod decimal;
mod features;
mod header;
mod lenient;
mod open;
mod options;
pub(crate) mod outlines;
mod points;
mod polygons;
mod quotes;
mod table;
mod text;

pub use open::Vectors;
pub use options::PointOptions;
pub use points::Points;
pub use polygons::Polygons;

pub use crate::mesh::write_mesh;
