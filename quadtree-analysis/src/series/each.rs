//! A map of every band of every file.

use std::path::{Path, PathBuf};

use quadtree_core::parallel;
use quadtree_io::{ImageBand, files_in};

use super::names::{are_distinct, file_names, words};
use crate::command::Reading;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::plan::Recipe;
use crate::steps::{Band, Name};

impl Reading {
    /// A recipe for every band, page and channel of some files, and of every file of a folder or a
    /// pattern in natural order. With a `band`, there is one for each file.
    ///
    /// Each is named by its file's stem, or if that has several bands by its description or as
    /// `STEM_N`. A file that cannot be read has one recipe, which will say why.
    pub fn each(&self, paths: &[PathBuf], monitor: &Monitor) -> Result<Vec<Recipe>> {
        let mut files = Vec::new();
        for path in paths {
            files.extend(listed(path, monitor)?.unwrap_or_else(|| vec![path.clone()]));
        }
        let stems = file_names(&Vec::from_iter(files.iter().map(PathBuf::as_path)));
        let of_file = |(file, stem): (&PathBuf, String)| {
            let bands = self.bands_of(file, monitor).unwrap_or_default();
            if bands.len() < 2 {
                return vec![self.recipe(file).then(Name(stem))];
            }
            let descriptions = bands
                .iter()
                .map(|(_, own)| own.as_deref())
                .collect::<Option<Vec<_>>>();
            let are_named = descriptions.is_some_and(|all| are_distinct(&all));
            let of_band = |(band, description): &(u16, Option<String>)| {
                let name = match description.as_ref().filter(|_| are_named) {
                    Some(description) if files.len() == 1 => description.clone(),
                    Some(description) => format!("{stem}_{description}"),
                    None => format!("{stem}_{band}"),
                };
                let mut reading = self.clone();
                reading.options.band = Some(*band);
                reading.recipe(file).then(Band {
                    name,
                    of: bands.len() as u16,
                })
            };
            bands.iter().map(of_band).collect()
        };
        let recipes = parallel::map(files.iter().zip(stems), of_file).concat();
        monitor.progress().check()?;
        Ok(recipes)
    }

    /// The number and the description of each band, unless one has been chosen.
    fn bands_of(
        &self,
        file: &Path,
        monitor: &Monitor,
    ) -> quadtree_core::Result<Vec<(u16, Option<String>)>> {
        if self.options.band.is_some() {
            return Ok(Vec::new());
        }
        let bands = ImageBand::each(file, &self.options, monitor.progress())?;
        let describe = |band: ImageBand| (band.number(), band.description().map(String::from));
        // A band that is damaged keeps its number, and says what is wrong when it is read.
        Ok(bands
            .zip(1..)
            .map(|(band, number)| band.map_or((number, None), describe))
            .collect())
    }
}

/// The maps of a folder or a pattern in natural order, or nothing if the path is neither.
pub(super) fn listed(path: &Path, monitor: &Monitor) -> Result<Option<Vec<PathBuf>>> {
    let Some((mut files, warnings)) = files_in(path)? else {
        return Ok(None);
    };
    monitor.new_page().set(path, warnings);
    files.sort_by_cached_key(|file| words(file));
    Ok(Some(files))
}
