//! A map's patches as tables, polygons and maps of ids, all from one labelling.

use std::io::{self, Write};
use std::path::Path;

use quadtree_core::{Class, Progress, Result, Tiles};
use quadtree_ops::{Connectivity, Labeller, Outputs, Summary};

use super::cached::Cached;
use super::map::{self, Source};
use crate::error::{in_file, invalid, wrong_extension};
use crate::files::extension;
use crate::files::staged::Staged;
use crate::formats::map_format::MapFormat;
use crate::metadata::Metadata;
use crate::pixels::band::Survey;
use crate::tables::csv;
use crate::tables::table::Table;
use crate::vector::outlines::PatchFeatures;
use crate::vector::patch_package::PatchPackage;

const EXTENSIONS: &[&str] = &["csv", "geojson", "gpkg", "tif", "png", "asc", "qt"];

/// Labels a map and writes its patches as the extension says: `.csv`, `.geojson`, `.gpkg`, or
/// a map of ids.
///
/// # Errors
/// As [`write_patch_files`].
pub fn write_patches(
    path: impl AsRef<Path>,
    source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    connectivity: Connectivity,
) -> Result<Summary<Class>> {
    let labeller = Labeller::new(connectivity).on(metadata.try_ground(source.extent()).ok());
    write_patch_files(&[path], source, metadata, &labeller, &Progress::default())
}

/// Labels a map and writes its patches to any number of files, as [`write_patches`] does to one.
///
/// Tables take one pass over `source`. Polygons and ids, however many files of them, take one more.
///
/// # Errors
/// If an extension names nothing that can hold patches, there are more ids than a map can hold,
/// `source` fails, `progress` is cancelled, or a file cannot be written.
pub fn write_patch_files(
    paths: &[impl AsRef<Path>],
    mut source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    labeller: &Labeller,
    progress: &Progress,
) -> Result<Summary<Class>> {
    let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
    let write = |to: Targets<'_>| to.write(&mut source, metadata, labeller, progress);
    let written = Targets::new(&paths).and_then(write);
    written.map_err(|error| match paths.first() {
        Some(path) => in_file(path)(error),
        None => error,
    })
}

/// The files to write, by what they hold.
#[derive(Default)]
struct Targets<'a> {
    tables: Copies<'a>,
    polygons: Copies<'a>,
    packages: Vec<&'a Path>,
    ids: Vec<&'a Path>,
}

impl<'a> Targets<'a> {
    fn new(paths: &[&'a Path]) -> Result<Self> {
        let mut targets = Self::default();
        for &path in paths {
            match extension(path).as_str() {
                "csv" => targets.tables.add(path)?,
                "geojson" | "json" => targets.polygons.add(path)?,
                "gpkg" => targets.packages.push(path),
                _ if MapFormat::of(path).is_ok() => targets.ids.push(path),
                _ => return Err(wrong_extension(path, "patches are written as", EXTENSIONS)),
            }
        }
        Ok(targets)
    }

    fn write(
        self,
        source: Source<'_>,
        metadata: &Metadata,
        labeller: &Labeller,
        progress: &Progress,
    ) -> Result<Summary<Class>> {
        let Self {
            mut tables,
            mut polygons,
            packages,
            ids,
        } = self;
        let extent = source.extent();
        let has_ground = labeller.ground().is_some();
        let tabulate = |patches: &[_]| Table::of_patches(patches, has_ground);
        let create = |&path: &&'a Path| PatchPackage::create(path, metadata, &tabulate(&[]));
        let mut packages = packages.iter().map(create).collect::<Result<Vec<_>>>()?;
        let has_outlines = !polygons.is_empty() || !packages.is_empty();
        let reads_twice = has_outlines || !ids.is_empty();

        let mut features = None;
        let mut outputs = Outputs::default();
        if !tables.is_empty() {
            csv::write_header(&mut tables, &tabulate(&[]))?;
            outputs = outputs.patches(|patches| {
                progress.check()?;
                csv::write_list(&mut tables, patches, &tabulate)
            });
        }
        if !polygons.is_empty() {
            features = Some(PatchFeatures::begin(&mut polygons, metadata, extent)?);
        }
        if has_outlines {
            outputs = outputs.outlines(|outlines| {
                if let Some(features) = &mut features {
                    features.write(&mut polygons, &outlines)?;
                }
                for package in &mut packages {
                    let patches: Vec<_> = outlines.iter().map(|outline| outline.patch).collect();
                    package.write(&outlines, &tabulate(&patches))?;
                }
                Ok(())
            });
        }
        if !ids.is_empty() {
            outputs =
                outputs.ids(|summary, tiles| write_ids(&ids, tiles, summary, metadata, progress));
        }
        let summary = if reads_twice {
            // The cache answers the second pass, so `source` is not there to notice a cancellation.
            labeller.run(progress.watch(Cached::new(source)), outputs)?
        } else {
            labeller.run(source, outputs)?
        };
        progress.check()?;
        PatchFeatures::end(&mut polygons)?;
        tables.commit()?;
        polygons.commit()?;
        packages.into_iter().try_for_each(PatchPackage::commit)?;
        Ok(summary)
    }
}

fn write_ids(
    paths: &[&Path],
    ids: &mut dyn Tiles<Value = u64>,
    summary: &Summary<Class>,
    metadata: &Metadata,
    progress: &Progress,
) -> Result<()> {
    let Ok(highest) = u32::try_from(summary.patches) else {
        let count = summary.patches;
        return Err(invalid(format!(
            "{count} ids are more than a map can hold: use .csv"
        )));
    };
    let filled: u64 = summary.classes.iter().map(|class| class.area).sum();
    let survey = Survey::of_ids(highest, filled < ids.extent().area());
    let metadata = Metadata {
        nodata: Some(0),
        ..metadata.place_only()
    };
    let mut classes = ids.map_values(|id| Class::nonzero(id as u32));
    map::write_all(paths, &mut classes, &metadata, Some(&survey), progress)
}

/// Staged files that all get the same bytes.
#[derive(Default)]
struct Copies<'a>(Vec<(&'a Path, Staged)>);

impl<'a> Copies<'a> {
    fn add(&mut self, path: &'a Path) -> Result<()> {
        self.0
            .push((path, Staged::new(path).map_err(in_file(path))?));
        Ok(())
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn commit(self) -> Result<()> {
        self.0
            .into_iter()
            .try_for_each(|(path, file)| file.commit().map_err(in_file(path)))
    }
}

impl Write for Copies<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for (path, file) in &mut self.0 {
            let written = file.append(bytes).map_err(in_file(path));
            written.map_err(io::Error::other)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
