//! The figure that the app keeps in a project.

use std::path::{Path, PathBuf};

use quadtree_io::{in_file, url};
use serde::Deserialize;

use super::Plan;
use crate::answers::Render;
use crate::error::{Error, Result};

impl Plan<Render> {
    /// The plan of the figure in a `.qtproj`, which writes no file yet.
    pub fn of_project(path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Project {
            figure: Option<Plan<Render>>,
        }

        let text = std::fs::read_to_string(path).map_err(|error| in_file(path)(error.into()))?;
        let Project { figure } = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|cause| {
                Error::refusing(path, format!("it is not a project, or is damaged: {cause}"))
            })?;
        let cause =
            "it has no figure of a map or its dates, and only the app draws one of the canvas";
        let mut plan = figure.ok_or_else(|| Error::refusing(path, cause.into()))?;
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
        Ok(plan)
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
