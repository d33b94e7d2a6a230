//! What is remembered between runs.

use std::path::PathBuf;

use super::units::Units;

const MAX_RECENT: usize = 10;

#[derive(Clone, serde::Serialize, serde::Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub(crate) is_dark: bool,
    /// The latest first.
    pub(crate) recent: Vec<PathBuf>,
    pub(crate) eight_neighbours: bool,
    pub(crate) lights_neighbours: bool,
    pub(crate) units: Units,
    /// Turned off for the run once the system's file dialog has failed to appear.
    #[serde(skip)]
    pub(crate) has_system_dialogs: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            is_dark: true,
            recent: Vec::new(),
            eight_neighbours: false,
            lights_neighbours: false,
            units: Units::default(),
            has_system_dialogs: !cfg!(test),
        }
    }
}

impl Settings {
    /// Puts a file at the top of the recent ones.
    pub(super) fn remember(&mut self, path: PathBuf) {
        let path = quadtree_io::url::absolute(&path).unwrap_or(path);
        // Settings are stored as text.
        if path.to_str().is_some() {
            self.recent.retain(|other| *other != path);
            self.recent.insert(0, path);
            self.recent.truncate(MAX_RECENT);
        }
    }
}
