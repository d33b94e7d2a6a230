//! A map's patches as tables, polygons and maps of ids.

use std::path::Path;

use quadtree_core::{Class, Extent, Progress, Result, Tiles};
use quadtree_ops::{Connectivity, Labeller, Outputs, Patch, Summary};

use super::cached::Cached;
use super::map::{self, ClassTiles};
use crate::error::wrong_extension;
use crate::files::copies::Copies;
use crate::files::extension;
use crate::formats::map_format::MapFormat;
use crate::metadata::Metadata;
use crate::pixels::band::Survey;
use crate::tables::{Table, TableFiles};
use crate::vector::outlines::PatchFeatures;
use crate::vector::patch_package::PatchPackage;

const EXTENSIONS: &[&str] = &[
    "csv",
    "parquet",
    "geojson",
    "gpkg",
    "geoparquet",
    "tif",
    "png",
    "asc",
    "qt",
];

/// Gives the rows of some patches.
type Rows<'a> = &'a (dyn Fn(&[Patch<Class>]) -> Result<Table> + Sync);

/// Labels a map and writes its patches as the extension says: a table, polygons or a map
/// of ids. Its columns are those of [`Table::of_patches`], and `quadtree-analysis` adds more.
pub fn write_patches(
    path: impl AsRef<Path>,
    source: impl Tiles<Value = Class>,
    metadata: &Metadata,
    connectivity: Connectivity,
) -> Result<Summary<Class>> {
    let (paths, progress) = ([path], Progress::default());
    let labeller = Labeller::new(connectivity).on(metadata.ground(source.extent()).ok());
    let rows = |patches: &[_]| Ok(Table::of_patches(patches, labeller.ground().is_some()));
    let mut files = PatchFiles::create(&paths, source.extent(), metadata, &rows, &progress)?;
    let summary = labeller.run(&mut files.cached(source), files.outputs())?;
    files.commit().and(Ok(summary))
}

/// Files that take the outputs of one labelling, each in the format that its extension names.
#[derive(derive_more::Debug)]
#[debug("PatchFiles")]
pub struct PatchFiles<'a> {
    tables: Option<TableFiles>,
    features: Option<PatchFeatures>,
    packages: Vec<PatchPackage>,
    ids: Vec<&'a Path>,
    metadata: &'a Metadata,
    rows: Rows<'a>,
    progress: &'a Progress,
}

impl<'a> PatchFiles<'a> {
    /// Starts the files of a map of `extent`, whose columns are those that `rows` gives.
    pub fn create(
        paths: &'a [impl AsRef<Path>],
        extent: Extent,
        metadata: &'a Metadata,
        rows: Rows<'a>,
        progress: &'a Progress,
    ) -> Result<Self> {
        let header = rows(&[])?;
        let (mut tables, mut packages, mut ids) = (Vec::new(), Vec::new(), Vec::new());
        let mut texts = Copies::default();
        for path in paths.iter().map(AsRef::as_ref) {
            match extension(path).as_str() {
                "csv" | "parquet" => tables.push(path),
                "geojson" | "json" => texts.add(path)?,
                "gpkg" | "geoparquet" => {
                    packages.push(PatchPackage::create(path, metadata, &header)?)
                }
                _ if MapFormat::of(path).is_ok() => ids.push(path),
                _ => return Err(wrong_extension(path, "patches are written as", EXTENSIONS)),
            }
        }
        let tables = (!tables.is_empty()).then(|| TableFiles::create(&tables, &header));
        let features = (!texts.is_empty()).then(|| PatchFeatures::begin(texts, metadata, extent));
        Ok(Self {
            tables: tables.transpose()?,
            features: features.transpose()?,
            packages,
            ids,
            metadata,
            rows,
            progress,
        })
    }

    /// The map to label. Polygons and ids read it twice, so for those it is kept if it is small.
    pub fn cached<'s>(
        &self,
        source: impl Tiles<Value = Class> + 's,
    ) -> Box<dyn Tiles<Value = Class> + 's> {
        if self.features.is_none() && self.packages.is_empty() && self.ids.is_empty() {
            return Box::new(source);
        }
        // The cache answers the second pass, so `source` is not there to notice a cancellation.
        Box::new(self.progress.watch(Cached::new(source)))
    }

    /// What a labeller is to hand over.
    pub fn outputs(&mut self) -> Outputs<'_, Class> {
        let Self {
            rows,
            progress,
            metadata,
            ..
        } = *self;
        let mut outputs = Outputs::default();
        if let Some(tables) = &mut self.tables {
            outputs = outputs.patches(move |patches| {
                progress.check()?;
                tables.append(patches.len(), &|range| rows(&patches[range]))
            });
        }
        if self.features.is_some() || !self.packages.is_empty() {
            outputs = outputs.outlines(|outlines| {
                let patches = Vec::from_iter(outlines.iter().map(|outline| outline.patch));
                let rows = self.rows;
                if let Some(features) = &mut self.features {
                    features.write(&outlines, &|range| rows(&patches[range]))?;
                }
                let write = |package: &mut PatchPackage| package.write(&outlines, &rows(&patches)?);
                self.packages.iter_mut().try_for_each(write)
            });
        }
        if let paths @ [_, ..] = &self.ids[..] {
            outputs =
                outputs.ids(move |summary, ids| write_ids(paths, ids, summary, metadata, progress));
        }
        outputs
    }

    /// Gives the tables and the polygons their names.
    pub fn commit(self) -> Result<()> {
        self.progress.check()?;
        self.tables.map_or(Ok(()), TableFiles::commit)?;
        self.features.map_or(Ok(()), PatchFeatures::commit)?;
        self.packages.into_iter().try_for_each(PatchPackage::commit)
    }
}

fn write_ids(
    paths: &[&Path],
    ids: ClassTiles<'_>,
    summary: &Summary<Class>,
    metadata: &Metadata,
    progress: &Progress,
) -> Result<()> {
    // The labeller has refused any more than fit.
    let highest = (summary.patches + summary.left_out) as u32;
    let filled: u64 = summary.classes.iter().map(|class| class.area).sum();
    let survey = Survey::of_ids(highest, filled < ids.extent().area());
    let metadata = Metadata {
        nodata: Some(0),
        ..metadata.place_only()
    };
    map::write_all(paths, ids, &metadata, Some(&survey), progress)
}
