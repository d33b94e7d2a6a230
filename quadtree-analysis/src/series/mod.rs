//! Several maps that are asked one thing: the dates of a place, or a batch of images.

mod date;
mod each;
mod names;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use quadtree_core::parallel;
use quadtree_io::tables::{Table, TableFiles, holds_rows};

pub use self::date::Date;
use self::each::listed;
pub use self::names::short_names;
use self::names::{are_distinct, are_plainly_alike, file_names, numbered, pair};
pub(crate) use self::names::{map_column, map_names};
use crate::error::{Error, Result};
use crate::map::Map;
use crate::monitor::Monitor;
use crate::plan::Pipeline;
use crate::sink::Sink;
use crate::warning::Warning;

/// Maps of up to so many pixels are worked on side by side. A larger one has all the threads.
const SMALL_PIXELS: u64 = 1 << 23;
/// So many maps are open at once for each thread.
const MAPS_PER_THREAD: usize = 4;

/// Maps with their names, each opened only when it is worked on. A [`Query`](crate::Query) is asked
/// of one.
///
/// ```
/// use quadtree_analysis::{Monitor, PatchOptions, Reading, Series};
///
/// let monitor = Monitor::default();
/// let years = ["../assets/samples/land-use-20*.tif".into()];
/// let series = Series::new(Reading::default().each(&years, &monitor)?, &monitor);
/// assert_eq!(series.names(), ["land-use-2000", "land-use-2020"]);
/// assert!(series.patches(&PatchOptions::default())?.column("map").is_some());
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Series {
    maps: Vec<Pipeline>,
    names: Vec<String>,
    monitor: Monitor,
}

/// One map of a series, as a piece of work gets it.
pub(crate) struct Member<'a> {
    pub(crate) index: usize,
    pub(crate) name: &'a str,
    pub(crate) map: Map,
    /// The outputs that are of it alone.
    pub(crate) files: Vec<PathBuf>,
}

impl Series {
    /// Maps that are called by the [names](crate::Name) that they have, or else by their files.
    pub fn new(maps: impl IntoIterator<Item = impl Into<Pipeline>>, monitor: &Monitor) -> Self {
        let maps = Vec::from_iter(maps.into_iter().map(Into::into));
        let mut series = Self {
            maps,
            names: Vec::new(),
            monitor: monitor.clone(),
        };
        let named = series.maps.iter().zip(file_names(&series.files()));
        let names =
            Vec::from_iter(named.map(|(map, stem)| map.recipe().name().map_or(stem, String::from)));
        series.names = if are_distinct(&names) {
            names
        } else {
            numbered(&names)
        };
        series
    }

    /// What tables call each map.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Whether its tables say which map each row is of. Those of one map that has no name need not.
    pub fn is_several(&self) -> bool {
        self.maps.len() > 1 || self.maps.iter().any(|map| map.recipe().name().is_some())
    }

    /// Opens all the maps, and reads once what they have in common.
    pub fn open_all(&self) -> Result<Vec<Map>> {
        let mut maps = Pipeline::open_all(&self.maps, &self.monitor)?;
        for (map, name) in maps.iter_mut().zip(&self.names) {
            map.context.name = self.is_several().then(|| name.clone());
        }
        Ok(maps)
    }

    /// Writes each map to each of the sink's files, and gives those that were written with the map's
    /// extent. For several maps, every file has `{map}` in its name.
    pub fn save(&self, sink: &Sink) -> Result<Vec<(PathBuf, quadtree_core::Extent)>> {
        let shared = sink.shared();
        if let ([path, ..], 2..) = (&shared[..], self.maps.len()) {
            return Err(Error::OneFile(path.clone()));
        }
        let write = || {
            self.each(
                sink,
                |_| Ok(()),
                |(), Member { mut map, files, .. }| {
                    let save =
                        |path: &PathBuf| map.save(path).map(|()| (path.clone(), map.extent()));
                    shared
                        .iter()
                        .chain(&files)
                        .map(save)
                        .collect::<Result<Vec<_>>>()
                },
            )
        };
        Ok(self.fill(sink, write)?.1.concat())
    }

    pub(crate) fn fill<R>(&self, sink: &Sink, work: impl FnOnce() -> Result<R>) -> Result<R> {
        sink.fill(&self.names, &self.monitor, work)
    }

    fn files(&self) -> Vec<&Path> {
        self.maps
            .iter()
            .map(|map| map.recipe().path().unwrap_or(Path::new("map")))
            .collect()
    }

    /// The maps of a query that takes exactly `N`.
    pub(crate) fn exactly<const N: usize>(&self) -> Result<[Map; N]> {
        let wrong =
            |maps: Vec<Map>| Error::invalid(format!("this takes {N} maps, and not {}", maps.len()));
        self.open_all()?.try_into().map_err(wrong)
    }

    /// The image of each map. Those of a folder or a pattern go with the maps of several files by
    /// their names, and any other goes with all.
    pub fn images(&self, values: Option<&Path>) -> Result<Vec<Option<PathBuf>>> {
        let files = self.files();
        let mut distinct = files.clone();
        distinct.dedup();
        let is_one_stack = distinct.len() == 1 && files.len() > 1;
        let listing = values
            .filter(|_| self.is_several() && !is_one_stack)
            .map(|path| listed(path, &self.monitor));
        let Some(mut images) = listing.transpose()?.flatten() else {
            return Ok(vec![values.map(Into::into); files.len()]);
        };
        // Masks often lie among their images, with a word more in their names.
        let masks = BTreeSet::from_iter(&distinct);
        if images.iter().any(|image| !masks.contains(&image.as_path())) {
            images.retain(|image| !masks.contains(&image.as_path()));
        }
        let images = pair(&distinct, &images)?;
        if !are_plainly_alike(distinct[0], images[0]) {
            self.monitor.warn(Warning::Paired {
                mask: distinct[0].into(),
                image: images[0].into(),
            });
        }
        let of_files = files.chunk_by(|a, b| a == b).zip(images);
        Ok(of_files
            .flat_map(|(bands, image)| vec![Some(image.into()); bands.len()])
            .collect())
    }

    /// Does some `work` on each map, with what `prepare` has made of the first that opens.
    ///
    /// A map on which that fails is left out with a [warning](Warning::LeftOut), unless all do.
    pub(crate) fn each<P: Sync, R: Send>(
        &self,
        sink: &Sink,
        prepare: impl Fn(&Map) -> Result<P>,
        work: impl Fn(&P, Member<'_>) -> Result<R> + Sync,
    ) -> Result<(P, Vec<R>)> {
        self.check_outputs(sink)?;
        let count = self.maps.len();
        let mut prepared = None;
        let mut results = Vec::new();
        for indices in
            Vec::from_iter(0..count).chunks(MAPS_PER_THREAD * rayon::current_num_threads())
        {
            let monitors =
                Vec::from_iter(indices.iter().map(|&index| self.monitor.part(index, count)));
            let opened = parallel::map(indices.iter().zip(&monitors), |(&index, monitor)| {
                self.member(index, sink, monitor)
            });
            if let (None, Some(first)) = (&prepared, opened.iter().flatten().next()) {
                prepared = Some(prepare(&first.map)?);
            }
            let are_small = opened
                .iter()
                .flatten()
                .all(|own| own.map.extent().area() <= SMALL_PIXELS);
            let run = |member: Result<Member<'_>>| {
                member.and_then(|own| work(prepared.as_ref().ok_or(Error::NoMap)?, own))
            };
            results.extend(if are_small {
                parallel::map(opened, run)
            } else {
                opened.into_iter().map(run).collect()
            });
            monitors
                .iter()
                .flat_map(Monitor::warnings)
                .for_each(|own| self.monitor.warn(own));
            if count > 1 {
                self.monitor.progress().check()?;
            }
        }
        let done = self.without_failures(results)?;
        Ok((prepared.ok_or(Error::NoMap)?, done))
    }

    /// A map's own files may replace it, but no other map, and no other's files.
    fn check_outputs(&self, sink: &Sink) -> Result<()> {
        let real = |path: &Path| path.canonicalize().ok();
        let files = Vec::from_iter(self.files().into_iter().map(real));
        let mut written = BTreeSet::new();
        for (name, own) in self.names.iter().zip(&files) {
            for path in sink.of(name) {
                let there = real(&path);
                if there.is_some() && there != *own && files.contains(&there) {
                    return Err(Error::refusing(
                        &path,
                        format!("it is being read, and the result of {name} would replace it"),
                    ));
                } else if !written.insert(path.clone()) {
                    return Err(Error::refusing(
                        &path,
                        format!("both {name} and another map would be written to it"),
                    ));
                }
            }
        }
        Ok(())
    }

    /// Every file that a sink would write.
    pub(crate) fn outputs(&self, sink: &Sink) -> Vec<PathBuf> {
        self.names
            .iter()
            .flat_map(|name| sink.of(name))
            .chain(sink.shared())
            .collect()
    }

    fn member(&self, index: usize, sink: &Sink, monitor: &Monitor) -> Result<Member<'_>> {
        let name = &self.names[index];
        let mut map = self.maps[index].open(monitor)?;
        map.context.name = self.is_several().then(|| name.clone());
        Ok(Member {
            index,
            name,
            map,
            files: sink.of(name),
        })
    }

    fn without_failures<R>(&self, results: Vec<Result<R>>) -> Result<Vec<R>> {
        if results.iter().all(Result::is_err) {
            return results.into_iter().collect();
        }
        let leave_out = |(result, name): (Result<R>, &String)| {
            let warn = |error: Error| {
                self.monitor.warn(Warning::LeftOut {
                    map: name.clone(),
                    cause: error.to_string(),
                })
            };
            result.map_err(warn).ok()
        };
        Ok(results
            .into_iter()
            .zip(&self.names)
            .filter_map(leave_out)
            .collect())
    }

    /// As [`each`](Self::each), for work that writes a table which may be too long to hold. Each
    /// map's rows wait in a temporary file, so that the shared tables have only those of the maps
    /// that were finished.
    pub(crate) fn tabulate<P: Sync, R: Send>(
        &self,
        sink: &Sink,
        prepare: impl Fn(&Map) -> Result<P>,
        work: impl Fn(&P, Member<'_>) -> Result<R> + Sync,
    ) -> Result<Vec<(String, R)>> {
        let mut own = sink.shared();
        let tables =
            Vec::from_iter(own.extract_if(.., |path| self.is_several() && holds_rows(path)));
        if let ([path, ..], 2..) = (&own[..], self.maps.len()) {
            return Err(Error::OneFile(path.clone()));
        }
        // A folder that cannot be written is found now, and not after all the work.
        drop(TableFiles::create(&tables, &Table::default())?);
        let folder = (!tables.is_empty())
            .then(tempfile::tempdir)
            .transpose()
            .map_err(quadtree_core::Error::from)?;
        let part = |index: usize, table: &Path| {
            let name = Path::new(&index.to_string())
                .with_extension(table.extension()?.to_ascii_lowercase());
            Some(folder.as_ref()?.path().join(name))
        };
        let (_, done) = self.each(sink, prepare, |prepared, mut member| {
            let parts =
                BTreeSet::from_iter(tables.iter().filter_map(|table| part(member.index, table)));
            member.files.extend(own.iter().cloned().chain(parts));
            Ok((member.index, work(prepared, member)?))
        })?;
        for table in &tables {
            let parts = done
                .iter()
                .filter_map(|&(index, _)| Some((self.names[index].as_str(), part(index, table)?)));
            TableFiles::stack(table, "map", &Vec::from_iter(parts))?;
        }
        Ok(done
            .into_iter()
            .map(|(index, result)| (self.names[index].clone(), result))
            .collect())
    }
}

/// The table with a first column that names its map.
pub(crate) fn of_map(name: &str, table: Table, are_several: bool) -> Table {
    let mut named = Table::from_iter([map_column(vec![name; table.row_count()], are_several)]);
    named.extend(table.columns().iter().cloned());
    named
}
