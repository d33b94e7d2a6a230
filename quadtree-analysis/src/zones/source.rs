//! Where some zones come from.

use quadtree_io::{Radius, settings};

use crate::features::Features;

settings! {
    /// Where some zones come from: a file's polygons, circles round its points, or a grid.
    pub struct ZoneSource under "Zones" {
        /// Polygons, or points with a radius: .geojson, .shp, .zip, .gpkg, or points in a .csv.
        #[arg(value_name = "FILE", value_parser = crate::parsers::features())]
        pub zones: Option<Features>,
        /// Call each zone by this field, and not by its number from 0.
        #[arg(value_name = "FIELD", requires = "zones")]
        pub id: Option<String>,
        /// Take circles round each point, as 500m,1km.
        #[arg(value_name = "R,...", value_delimiter = ',', requires = "zones")]
        pub radius: Vec<Radius>,
        /// Take squares of this side, as 10km or 256, from the top left.
        #[arg(value_name = "SIDE", conflicts_with = "zones")]
        pub grid: Option<Radius>,
        /// The column of x or longitude, if its name does not say so.
        #[arg(value_name = "COL", requires = "radius")]
        pub x: Option<String>,
        /// The column of y or latitude.
        #[arg(value_name = "COL", requires = "radius")]
        pub y: Option<String>,
        /// The text encoding, such as windows-1250, if the file does not say.
        #[arg(value_name = "NAME", requires = "zones")]
        pub encoding: Option<String>,
    }
}

impl ZoneSource {
    /// The polygons of a GeoJSON file, a shapefile or a GeoPackage, numbered from 0.
    pub fn polygons(polygons: impl Into<Features>) -> Self {
        Self::circles(polygons, Vec::new())
    }

    /// A circle of each radius round each point of a file, numbered from 0.
    pub fn circles(points: impl Into<Features>, radii: Vec<Radius>) -> Self {
        Self {
            zones: Some(points.into()),
            radius: radii,
            ..Self::default()
        }
    }

    /// Squares of this side from the top left of the map, called `ROW_COLUMN`.
    pub fn grid(side: Radius) -> Self {
        Self {
            grid: Some(side),
            ..Self::default()
        }
    }

    /// Calls a file's zones by one of its fields.
    #[must_use]
    pub fn id(self, field: impl Into<String>) -> Self {
        Self {
            id: Some(field.into()),
            ..self
        }
    }

    /// Its file, with the columns and the encoding that it names.
    pub(super) fn features(&self) -> Option<Features> {
        Some(
            self.zones
                .clone()?
                .with_columns([&self.x, &self.y], &self.encoding),
        )
    }
}
