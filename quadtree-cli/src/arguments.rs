//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use anyhow::Result;
use quadtree_analysis::{
    Features, Map, Monitor, Offset, Pair, PointFile, Query, Reading, Recipe, Series, Sink, Step,
};
use quadtree_io::settings::offset;
use quadtree_io::text;
use quadtree_io::vector::PointOptions;
use serde_json::json;

use crate::report::{Report, wrote};

/// Answers a query about some files, and writes the outputs.
pub(crate) fn ask<Q: Query>(
    paths: &[PathBuf],
    reading: &Reading,
    query: &Q,
    sink: &Sink,
    monitor: &Monitor,
) -> Result<Q::Answer> {
    let recipes = paths.iter().map(|path| reading.recipe(path));
    Ok(Series::new(recipes, monitor).ask(query, sink)?)
}

/// Gives `--layer` to the clip, to some other features or to both, whichever have it.
pub(crate) fn share_layer(reading: &mut Reading, features: Option<&mut Features>) {
    let Some(features) = features else { return };
    let mut options = PointOptions::default();
    options.layer.clone_from(&reading.layer);
    if let Some((area, zones)) = reading.clip.as_deref().zip(features.path()) {
        let of_area;
        [of_area, options] = options.shared_by([area, zones]);
        reading.layer = of_area.layer;
    }
    if let Some(own) = features.options_mut() {
        *own = options;
    }
}

#[derive(clap::Args)]
pub(crate) struct MapArgument {
    /// A GeoTIFF, NetCDF, .img, .npy, image, ASCII grid, .qt store or URL, or tiles: a folder, a 'pattern', a zip or a VRT
    #[arg(value_name = "MAP")]
    pub(crate) path: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
}
impl MapArgument {
    pub(crate) fn recipe(&self) -> Recipe {
        self.reading.recipe(&self.path)
    }

    pub(crate) fn open(&self, monitor: &Monitor) -> Result<Map> {
        Ok(self.recipe().open(monitor)?)
    }

    pub(crate) fn ask<Q: Query>(
        self,
        query: Q,
        outputs: impl IntoIterator<Item = PathBuf>,
        monitor: &Monitor,
    ) -> Result<Q::Answer> {
        ask(
            &[self.path],
            &self.reading,
            &query,
            &Sink::files(outputs),
            monitor,
        )
    }
}

#[derive(clap::Args)]
pub(crate) struct Maps {
    /// One map or several, such as one for each year. A folder, a 'pattern' or a VRT is one map of tiles
    #[arg(value_name = "MAP", required = true)]
    pub(crate) paths: Vec<PathBuf>,
    /// Make a map of every band, page and channel, and of every file of a folder or a pattern
    #[arg(long, help_heading = "Reading a map")]
    each: bool,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

impl Maps {
    pub(crate) fn recipes(&self, monitor: &Monitor) -> Result<Vec<Recipe>> {
        if self.each {
            return Ok(self.reading.each(&self.paths, monitor)?);
        }
        Ok(self
            .paths
            .iter()
            .map(|path| self.reading.recipe(path))
            .collect())
    }

    pub(crate) fn ask<Q: Query>(
        &self,
        query: &Q,
        sink: &Sink,
        monitor: &Monitor,
    ) -> Result<Q::Answer> {
        Ok(Series::new(self.recipes(monitor)?, monitor).ask(query, sink)?)
    }

    /// Writes each map, after any step.
    pub(crate) fn write(
        &self,
        step: Option<Step>,
        output: &Path,
        cog: Cog,
        monitor: &Monitor,
    ) -> Result<Report> {
        let stepped = |recipe| step.iter().cloned().fold(recipe, Recipe::then);
        let maps = Series::new(self.recipes(monitor)?.into_iter().map(stepped), monitor);
        let written = maps.save(&cog.sink([output]))?;
        if let ([(path, extent)], false) = (&written[..], maps.is_several()) {
            return Report::wrote(path, *extent);
        }
        let outputs = Vec::from_iter(written.iter().map(|(path, _)| path.to_string_lossy()));
        Report::new(
            wrote(output, &text::counted(written.len() as u64, "map", "maps")),
            &json!({"outputs": outputs}),
        )
    }
}

#[derive(clap::Args)]
pub(crate) struct TwoMaps {
    /// The first map, whose grid the result is on
    pub(crate) a: PathBuf,
    /// The second map
    pub(crate) b: PathBuf,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(clap::Args)]
pub(crate) struct PairArgument {
    #[command(flatten)]
    maps: TwoMaps,
    /// Put B's top left pixel here in A, and not by their coordinates or else at 0,0
    #[arg(long, value_name = "DX,DY", value_parser = offset, allow_hyphen_values = true)]
    offset: Option<Offset>,
}

impl PairArgument {
    pub(crate) fn open(&self, monitor: &Monitor) -> Result<Pair> {
        let open = |path| self.maps.reading.recipe(path).open(monitor);
        Ok(open(&self.maps.a)?.with(open(&self.maps.b)?, self.offset)?)
    }
}

#[derive(clap::Args)]
pub(crate) struct PointsArgument {
    /// A CSV table with coordinate columns, or points as .geojson, .shp, .gpkg, .kml, .kmz, .fgb, .parquet or .zip
    #[arg(value_name = "POINTS")]
    path: PathBuf,
    #[command(flatten)]
    options: PointOptions,
}

impl PointsArgument {
    pub(crate) fn file(self, monitor: &Monitor) -> PointFile {
        PointFile::new(self.path, self.options, monitor)
    }
}

#[derive(clap::Args)]
pub(crate) struct MapOutput {
    /// The map to write: .tif, .png, .asc or .qt, and for real numbers .tif. In its name, {map} stands for that of each map
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: PathBuf,
    #[command(flatten)]
    pub(crate) cog: Cog,
}

impl MapOutput {
    pub(crate) fn write(&self, mut map: Map) -> Result<Report> {
        let monitor = map.monitor().clone();
        self.cog
            .sink([&self.output])
            .fill(&[], &monitor, || map.save(&self.output))?;
        Report::wrote(&self.output, map.extent())
    }
}

#[derive(Clone, Copy, clap::Args)]
pub(crate) struct Cog {
    /// Make a .tif cloud-optimized, with overviews by the commonest class or the mean
    #[arg(long, requires = "output")]
    cog: bool,
}

impl Cog {
    pub(crate) fn sink(self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Sink {
        Sink::files(files).cog(self.cog)
    }
}

#[derive(Clone, Copy, clap::Args)]
pub(crate) struct Geometry {
    /// Write a .parquet as GeoParquet, which holds what a .gpkg would
    #[arg(long, requires = "output")]
    geometry: bool,
}

impl Geometry {
    pub(crate) fn add_to(self, sink: Sink) -> Sink {
        sink.geometry(self.geometry)
    }

    pub(crate) fn sink(self, files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Sink {
        self.add_to(Sink::files(files))
    }
}
