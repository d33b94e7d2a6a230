use std::path::PathBuf;

use quadtree_io::vector::{PointOptions, Points};
use quadtree_spatial::Mesh;

use crate::error::{Error, Result};
use crate::monitor::Monitor;

/// A table or a file of features that holds points. Each operation reads it.
#[derive(Clone, Debug)]
pub struct PointFile {
    pub(super) path: PathBuf,
    pub(super) options: PointOptions,
    pub(super) monitor: Monitor,
}

impl PointFile {
    /// Names the file and how to read it. Work on it reports to `monitor`.
    pub fn new(path: impl Into<PathBuf>, options: PointOptions, monitor: &Monitor) -> Self {
        Self {
            path: path.into(),
            options,
            monitor: monitor.clone(),
        }
    }

    /// Triangulates a square round the points, with each distinct one as a vertex.
    pub fn mesh(&self) -> Result<Mesh> {
        let points = self.read()?;
        let positions = points.positions().iter().flatten().copied();
        Mesh::of(positions, self.monitor.progress()).map_err(|error| self.blame(error))
    }

    pub(super) fn read(&self) -> Result<Points> {
        let points = Points::open(&self.path, &self.options)?;
        self.monitor.new_page().set(&self.path, points.warnings());
        Ok(points)
    }

    pub(super) fn blame(&self, error: quadtree_core::Error) -> Error {
        Error::about(&self.path, error)
    }
}
