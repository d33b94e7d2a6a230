//! Points and polygons in and out, and meshes out.

mod archive;
mod arcs;
mod collection;
mod decimal;
mod features;
#[cfg(feature = "flatgeobuf")]
mod flatgeobuf;
mod geopackage;
#[cfg(feature = "parquet")]
mod geoparquet;
mod header;
mod kml;
mod layer;
mod layer_file;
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
mod wkb;

pub use open::Vectors;
pub use options::PointOptions;
#[doc(hidden)]
pub use placed::place_outline;
pub use points::Points;
pub use polygons::Polygons;
pub use properties::Properties;

pub use crate::mesh::write_mesh;
