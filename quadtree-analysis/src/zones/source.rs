use std::path::PathBuf;

use quadtree_io::Radius;
use quadtree_io::vector::PointOptions;
use serde::{Deserialize, Serialize};

/// Where some zones come from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ZoneSource(pub(super) Source);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Source {
    File {
        path: PathBuf,
        options: PointOptions,
        id: Option<String>,
        radii: Vec<Radius>,
    },
    Grid(Radius),
}

impl ZoneSource {
    /// The polygons of a GeoJSON file, a shapefile or a GeoPackage, numbered from 0.
    pub fn polygons(path: impl Into<PathBuf>) -> Self {
        Self::circles(path, Vec::new())
    }

    /// A circle of each radius round each point of a file, numbered from 0.
    pub fn circles(path: impl Into<PathBuf>, radii: Vec<Radius>) -> Self {
        let options = PointOptions::default();
        Self(Source::File {
            path: path.into(),
            options,
            id: None,
            radii,
        })
    }

    /// Squares of this side from the top left of the map, called `ROW_COLUMN`.
    #[must_use]
    pub fn grid(side: Radius) -> Self {
        Self(Source::Grid(side))
    }

    /// With a file's zones called by one of its fields.
    #[must_use]
    pub fn id(mut self, field: impl Into<String>) -> Self {
        if let Source::File { id, .. } = &mut self.0 {
            *id = Some(field.into());
        }
        self
    }

    /// With a file's layer, encoding or columns.
    #[must_use]
    pub fn reading(mut self, how: PointOptions) -> Self {
        if let Source::File { options, .. } = &mut self.0 {
            *options = how;
        }
        self
    }
}
