//! The figure that the app keeps in a project.

use std::path::{Path, PathBuf};

use quadtree_io::{in_file, url};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Plan;
use crate::answers::Render;
use crate::error::{Error, Result};

impl Plan<Render> {
    /// The plan of the figure in a `.qtproj`, which writes no file yet. A figure of the app's canvas
    /// has none.
    pub fn of_project(path: &Path) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Project {
            figure: Option<Plan<Render>>,
            layers: Vec<Layer>,
        }
        #[derive(Deserialize)]
        struct Layer {
            figure: Option<IgnoredAny>,
        }

        let text = std::fs::read_to_string(path).map_err(|error| in_file(path)(error.into()))?;
        let Project { figure, layers } = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| {
                Error::refusing(path, format!("it is not a project, or is damaged: {cause}"))
            })?;
        if layers.iter().all(|layer| layer.figure.is_none()) {
            return Err(Error::refusing(
                path,
                "it has no figure: make one in the app".into(),
            ));
        }
        let Some(mut plan) = figure else {
            return Ok(None);
        };
        for own in plan.paths_mut() {
            // As in the app, someone else's project must not reach the network unasked.
            if let Some(host) = url::host(own) {
                return Err(Error::refusing(
                    path,
                    format!("it reads from {host}, which only the app can be allowed to"),
                ));
            }
            *own = path.parent().unwrap_or(path).join(&own);
        }
        url::ask_first();
        Ok(Some(plan))
    }

    /// Every file that it names, to be found again if it has moved.
    pub fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        let zones = self.query.zones.as_mut().and_then(|own| own.path_mut());
        self.maps
            .iter_mut()
            .flat_map(|map| map.paths_mut())
            .chain(zones)
            .collect()
    }
}
