//! The arguments that several commands share, and the parsers of their values.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Extent, Offset, Quadtree, Tiles, Watched};
use quadtree_io::vector::{PointOptions, Points};
use quadtree_io::{Map, MapReader, Metadata, ReadOptions, write_map};
use quadtree_ops::{Connectivity, Frame, Ground};

use crate::console::{Console, Warnings};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct MapArgument {
    /// An image, a GeoTIFF, an ASCII grid or a .qt store
    #[arg(value_name = "MAP")]
    pub(crate) path: PathBuf,
    #[command(flatten)]
    options: ReadOptions,
}

impl MapArgument {
    /// The map as a stream that reports its progress, and its metadata.
    pub(crate) fn stream(&self, console: &Console) -> Result<(Watched<Source>, Metadata)> {
        let source = Source::open(&self.path, &self.options, console)?;
        let metadata = source.reader.metadata().clone();
        Ok((console.progress.watch(source), metadata))
    }

    /// The same file as a mask of where it has data.
    pub(crate) fn footprint(&self) -> Self {
        Self {
            path: self.path.clone(),
            options: self.options.footprint(),
        }
    }

    /// The whole tree, for work that is global by nature.
    pub(crate) fn load(&self, console: &Console) -> Result<Map> {
        Ok(Source::open(&self.path, &self.options, console)?
            .reader
            .load(&console.progress)?)
    }
}

/// A file being read, which passes on its warnings when it is done with.
pub(crate) struct Source {
    reader: MapReader,
    warnings: Warnings,
}

impl Source {
    fn open(path: &Path, options: &ReadOptions, console: &Console) -> Result<Self> {
        Ok(Self {
            reader: MapReader::open_with_progress(path, options, &console.progress)?,
            warnings: console.warnings().clone(),
        })
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        self.warnings
            .about(self.reader.path(), self.reader.warnings());
    }
}

impl Tiles for Source {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.reader.extent()
    }

    fn read(&mut self, strip: Strip) -> quadtree_core::Result<Vec<Quadtree<Class>>> {
        self.reader.read(strip)
    }
}

#[derive(clap::Args)]
pub(crate) struct TwoMaps {
    /// The first map, whose grid the result is on
    a: PathBuf,
    /// The second map
    b: PathBuf,
    /// Put B's top left pixel here in A [default: by their coordinates, or else 0,0]
    #[arg(long, value_name = "DX,DY", value_parser = offset, allow_hyphen_values = true)]
    offset: Option<Offset>,
    #[command(flatten)]
    options: ReadOptions,
}

pub(crate) struct Pair {
    pub(crate) a: Watched<Source>,
    pub(crate) b: Watched<Source>,
    pub(crate) a_metadata: Metadata,
    pub(crate) b_metadata: Metadata,
    pub(crate) offset: Offset,
}

impl TwoMaps {
    pub(crate) fn open(&self, console: &Console) -> Result<Pair> {
        let stream = |path: &PathBuf| {
            MapArgument {
                path: path.clone(),
                options: self.options.clone(),
            }
            .stream(console)
        };
        let ((a, a_metadata), (b, b_metadata)) = (stream(&self.a)?, stream(&self.b)?);
        let located = self
            .offset
            .map_or_else(|| a_metadata.locate(&b_metadata, b.extent()), Ok);
        let offset =
            located.with_context(|| format!("{} and {}", self.a.display(), self.b.display()))?;
        let doubt =
            a_metadata.placing_warning(a.extent(), &b_metadata, Frame::new(offset, b.extent()));
        console
            .warnings()
            .extend(doubt.filter(|_| self.offset.is_none()));
        Ok(Pair {
            a,
            b,
            a_metadata,
            b_metadata,
            offset,
        })
    }
}

#[derive(clap::Args)]
pub(crate) struct PointsArgument {
    /// A CSV table with coordinate columns, or GeoJSON points
    #[arg(value_name = "POINTS")]
    pub(crate) path: PathBuf,
    #[command(flatten)]
    options: PointOptions,
}

impl PointsArgument {
    pub(crate) fn load(&self, warnings: &Warnings) -> Result<Points> {
        let points = Points::open(&self.path, &self.options)?;
        warnings.about(&self.path, points.warnings());
        Ok(points)
    }
}

#[derive(clap::Args)]
pub(crate) struct MapOutput {
    /// The map to write: .tif, .png, .asc or .qt
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl MapOutput {
    pub(crate) fn write(
        &self,
        map: impl Tiles<Value = Class>,
        metadata: &Metadata,
    ) -> Result<Report> {
        let extent = map.extent();
        write_map(&self.output, map, metadata)?;
        Report::wrote(&self.output, extent)
    }
}

#[derive(clap::Args)]
pub(crate) struct ConnectivityArgument {
    /// Pixels touch by their 4 sides, or by their sides and corners
    #[arg(long, value_name = "N", default_value = "4", value_parser = one_of(&[Connectivity::Four, Connectivity::Eight], Connectivity::name))]
    pub(crate) connectivity: Connectivity,
}

/// The size of a map's pixels. If the map has a place and that is still not known, the user is told why.
pub(crate) fn ground(metadata: &Metadata, extent: Extent, console: &Console) -> Option<Ground> {
    let explain = |reason: &quadtree_core::Error| {
        if metadata.georef.is_some() {
            console
                .warnings()
                .add(format!("measures in metres are left out, because {reason}"));
        }
    };
    metadata.ground(extent).inspect_err(explain).ok()
}

/// Parses one of a library's choices by its name, and lists them all in the help.
pub(crate) fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = PossibleValuesParser::new(all.iter().map(|&choice| name(choice)));
    names.try_map(move |text| {
        all.iter()
            .copied()
            .find(|&choice| name(choice) == text)
            .context("not a choice")
    })
}

/// Exactly `N` values with commas between them.
pub(crate) fn list<T: FromStr, const N: usize>(text: &str) -> Result<[T; N]> {
    let values: Option<Vec<T>> = text
        .split(',')
        .map(|field| field.trim().parse().ok())
        .collect();
    values
        .and_then(|values| values.try_into().ok())
        .with_context(|| format!("expected {N} numbers with commas between them"))
}

pub(crate) fn offset(text: &str) -> Result<Offset> {
    list(text).map(|[dx, dy]| Offset::new(dx, dy))
}

/// A rectangle given as `X,Y,W,H`, which may start outside the map.
pub(crate) fn frame(text: &str) -> Result<Frame> {
    let [x, y, width, height]: [i64; 4] = list(text)?;
    let side = |side: i64| u64::try_from(side).context("the width and height cannot be negative");
    Ok(Frame::new(
        Offset::new(x, y),
        Extent::try_new(side(width)?, side(height)?)?,
    ))
}

/// The part of a map that a `--rect` leaves, or all of it.
pub(crate) fn within(frame: Option<Frame>, extent: Extent) -> Result<quadtree_core::Rect> {
    let part = frame.map_or(Some(extent.rect()), |frame| {
        extent.overlap(frame.extent, frame.origin)
    });
    part.with_context(|| format!("the rectangle lies outside the map of {extent} pixels"))
}
