use std::path::{Path, PathBuf};

use quadtree_io::tables::{Table, with_geometry};
use quadtree_io::{MapFormat, make_cloud_optimized};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::warning::Warning;

/// Stands for each map's name in the name of an output.
const MAP: &str = "{map}";

/// Where an answer goes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sink {
    /// The files to write, each in the format that its extension names. One that has `{map}` in its
    /// name is written for each map, with that map's name there.
    pub files: Vec<PathBuf>,
    /// Of a table that may be too long to hold, only so many rows are kept in the answer.
    pub kept_rows: Option<usize>,
    /// Whether each GeoTIFF among them is cloud-optimized.
    #[serde(default)]
    pub cog: bool,
}

impl Sink {
    /// A sink that writes these files.
    pub fn files(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            files: files.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }

    /// Sets `cog`.
    #[must_use]
    pub fn cog(self, cog: bool) -> Self {
        Self { cog, ..self }
    }

    /// With each `.parquet` among its files as GeoParquet, if `geometry`.
    #[must_use]
    pub fn geometry(mut self, geometry: bool) -> Self {
        if geometry {
            self.files = self.files.into_iter().map(with_geometry).collect();
        }
        self
    }

    /// Does some `work` that writes the files of maps with these names, and then gives those their
    /// last form.
    ///
    /// # Errors
    /// Fails as `work` does, or before it if `cog` applies to no file.
    pub fn fill<R>(
        &self,
        names: &[String],
        monitor: &Monitor,
        work: impl FnOnce() -> Result<R>,
    ) -> Result<R> {
        let is_tiff = |path: &PathBuf| matches!(MapFormat::of(path), Ok(MapFormat::Tiff));
        if !self.cog {
            return work();
        } else if !self.files.iter().any(is_tiff) {
            return Err(Error::invalid(
                "only a .tif can be cloud-optimized, and no output is one",
            ));
        }
        let answer = work()?;
        let warnings = monitor.warnings();
        let is_written = |name: &&String| {
            !warnings
                .iter()
                .any(|own| matches!(own, Warning::LeftOut { map, .. } if map == *name))
        };
        let written = names
            .iter()
            .filter(is_written)
            .flat_map(|name| self.of(name))
            .chain(self.shared());
        written
            .filter(is_tiff)
            .try_for_each(|path| make_cloud_optimized(path, monitor.progress()))?;
        Ok(answer)
    }

    pub(crate) fn save(&self, table: &Table) -> Result<()> {
        Ok(self
            .of_all()?
            .iter()
            .try_for_each(|path| table.save(path))?)
    }

    /// The files of an answer that is not one for each map.
    pub(crate) fn of_all(&self) -> Result<&[PathBuf]> {
        match self.files.iter().find(|path| is_for_each(path)) {
            Some(path) => Err(Error::refusing(
                path,
                format!("this answer is of all the maps, so {MAP} names none"),
            )),
            None => Ok(&self.files),
        }
    }

    /// The files that all the maps share.
    pub(crate) fn shared(&self) -> Vec<PathBuf> {
        self.files
            .iter()
            .filter(|path| !is_for_each(path))
            .cloned()
            .collect()
    }

    /// The files of the map that has this name.
    pub(crate) fn of(&self, name: &str) -> Vec<PathBuf> {
        // A name may come from within a file, and must not lead to another folder.
        let is_unsafe = |sign: char| sign.is_control() || r#"/\:*?"<>|"#.contains(sign);
        let is_dots = name.chars().all(|sign| sign == '.');
        let name = name.replace(|sign| is_dots || is_unsafe(sign), "_");
        let own = self.files.iter().filter(|path| is_for_each(path));
        own.map(|path| path.to_string_lossy().replace(MAP, &name).into())
            .collect()
    }
}

/// Refuses to write over a file that is read beside the map, and that the result does not stand for.
pub(crate) fn spare<'a>(outputs: &[PathBuf], inputs: impl Iterator<Item = &'a Path>) -> Result<()> {
    let existing = Vec::from_iter(outputs.iter().filter_map(|path| path.canonicalize().ok()));
    let is_output = |input: &&Path| {
        input
            .canonicalize()
            .is_ok_and(|own| existing.contains(&own))
    };
    match inputs.take_while(|_| !existing.is_empty()).find(is_output) {
        Some(input) => Err(Error::refusing(
            input,
            "it is being read, and would be lost: choose another name".into(),
        )),
        None => Ok(()),
    }
}

fn is_for_each(path: &Path) -> bool {
    path.to_str().is_some_and(|text| text.contains(MAP))
}
