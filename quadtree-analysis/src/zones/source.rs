use quadtree_io::Radius;
use serde::{Deserialize, Serialize};

use crate::call::Call;
use crate::features::Features;

/// Where some zones come from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ZoneSource(pub(super) Source);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Source {
    Features {
        features: Features,
        id: Option<String>,
        radii: Vec<Radius>,
    },
    Grid(Radius),
}

impl ZoneSource {
    /// The polygons of a GeoJSON file, a shapefile or a GeoPackage, numbered from 0.
    pub fn polygons(polygons: impl Into<Features>) -> Self {
        Self::circles(polygons, Vec::new())
    }

    /// A circle of each radius round each point of a file, numbered from 0.
    pub fn circles(points: impl Into<Features>, radii: Vec<Radius>) -> Self {
        Self(Source::Features {
            features: points.into(),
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
        if let Source::Features { id, .. } = &mut self.0 {
            *id = Some(field.into());
        }
        self
    }

    /// A call with these zones among its settings.
    pub(crate) fn call(&self, before: Call) -> Option<Call> {
        let (features, id, radii) = match &self.0 {
            Source::Grid(side) => return Some(before.setting("grid", side)),
            Source::Features {
                features,
                id,
                radii,
            } => (features, id, radii),
        };
        let options = features.options()?;
        let call = features
            .call(before, "zones")?
            .optional("id", id.as_ref())
            .list("radius", radii)
            .optional("x", options.x.as_ref())
            .optional("y", options.y.as_ref())
            .optional("encoding", options.encoding.as_ref());
        Some(call)
    }
}
