#![doc = include_str!("../README.md")]

mod geometry;
mod mesh;
mod points;
mod polygons;
mod query;

pub use geo_types::{Coord, LineString, MultiPolygon, Polygon, Rect};
pub use mesh::Mesh;
pub use points::{
    CompressedQuadtree, Entry, PointIndex, PointQuadtree, PointTreeKind, PrQuadtree, Search,
};
pub use polygons::{PolygonQuadtree, Splitting};
pub use query::{Circle, GreatCircle, Metric, PointTree, Region, Relation};

// The crates above need these, and users do not.
#[doc(hidden)]
pub use self::{polygons::label_place, query::Sight};
