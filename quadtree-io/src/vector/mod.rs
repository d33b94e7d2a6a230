//! Points and polygons from CSV, GeoJSON, shapefiles and GeoPackages, and meshes out.

mod archive;
mod collection;
mod decimal;
mod features;
mod geopackage;
mod header;
mod layer;
mod lenient;
mod nesting;
mod open;
mod options;
pub(crate) mod outlines;
pub(crate) mod patch_package;
mod placed;
mod points;
mod polygons;
mod properties;
mod quotes;
mod schema;
mod shapefile;
mod table;

pub use open::Vectors;
pub use options::PointOptions;
#[doc(hidden)]
pub use placed::place_outline;
pub use points::Points;
pub use polygons::Polygons;
pub use properties::Properties;

pub use crate::mesh::write_mesh;
