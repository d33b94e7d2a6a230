use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Progress, Quadtree, Result, Tiles};

use super::detect;
use super::histogram::Histogram;
use super::options::{ReadOptions, Threshold};
use crate::colour::Palette;
use crate::error::{Fault, in_file};
use crate::files::input::Input;
use crate::formats::opened::Opened;
use crate::limits::{self, free_memory};
use crate::map::Map;
use crate::metadata::Metadata;
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::Sample;
use crate::warning::{FileWarning, in_words};

/// An open map file, as a stream of [`Tiles`]. Its format is told by its content, and every error names it.
pub struct MapReader {
    path: PathBuf,
    decoder: Box<dyn Decoder>,
    metadata: Metadata,
    options: ReadOptions,
    /// Whether it is stored as colour, and some pixel is not grey.
    is_colour: bool,
    is_lossy: bool,
    /// The leaves of the whole tree, if the file says.
    leaves: Option<u64>,
    warnings: Vec<FileWarning>,
    met_fraction: bool,
    /// How many of the tiles sampled were not uniform, and how many of those looked like a photograph.
    busy_tiles: u64,
    noisy_tiles: u64,
}

impl MapReader {
    /// Opens a file. Telling grey from colour and finding Otsu's threshold each read it once here.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::open_with_progress(path, options, &Progress::default())
    }

    /// As [`open`](Self::open), where that reading can be followed and cancelled.
    pub fn open_with_progress(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let path = path.as_ref();
        Input::open(path)
            .and_then(|input| Self::new(path, &input, options, progress))
            .map_err(in_file(path))
    }

    /// Opens a file that is in memory, which cannot be a store. `name` is for messages.
    pub fn from_bytes(
        name: &str,
        bytes: impl AsRef<[u8]> + Send + 'static,
        options: &ReadOptions,
    ) -> Result<Self> {
        let path = Path::new(name);
        Self::new(
            path,
            &Input::from_bytes(bytes),
            options,
            &Progress::default(),
        )
        .map_err(in_file(path))
    }

    fn new(path: &Path, input: &Input, options: &ReadOptions, progress: &Progress) -> Result<Self> {
        let Opened {
            mut decoder,
            mut metadata,
            mut warnings,
            is_colour,
            is_lossy,
            leaves,
        } = detect::open(input, options.band)?;
        let is_colour = is_colour && has_colour(&mut *decoder, progress)?;
        warnings.extend(options.doubt(&metadata.palette));
        let mut options = options.clone();
        if options.threshold == Some(Threshold::Otsu) {
            options.threshold = Some(Threshold::Value(
                Histogram::of(&mut *decoder, options.nodata, progress)?.otsu(),
            ));
        }
        if is_colour {
            metadata.palette = Palette::Rgb;
        }
        let (path, metadata) = (path.into(), options.describe(metadata));
        let (met_fraction, busy_tiles, noisy_tiles) = Default::default();
        Ok(Self {
            path,
            decoder,
            metadata,
            options,
            is_colour,
            is_lossy,
            leaves,
            warnings,
            met_fraction,
            busy_tiles,
            noisy_tiles,
        })
    }

    /// The path that it was opened with.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Its place on the ground and its colours, as the reading options leave them.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// What the user should know about how the file was read. Some of it shows only once pixels
    /// have been read.
    #[must_use]
    pub fn file_warnings(&self) -> Vec<FileWarning> {
        let mut warnings = self.warnings.clone();
        if self.is_continuous() && !self.options.makes_classes() {
            warnings.push(if self.is_lossy {
                FileWarning::Lossy
            } else {
                FileWarning::Continuous
            });
        }
        warnings
    }

    /// The [warnings](Self::file_warnings) in words.
    #[must_use]
    pub fn warnings(&self) -> Vec<String> {
        in_words(&self.file_warnings())
    }

    /// Whether, by what has been read so far, it holds a photograph or measurements and not classes.
    pub fn is_continuous(&self) -> bool {
        self.is_lossy || self.met_fraction || 2 * self.noisy_tiles > self.busy_tiles
    }

    /// The spread of the values that a threshold or breaks apply to. Reads the file twice.
    pub fn histogram(&mut self, progress: &Progress) -> Result<Histogram> {
        let histogram = Histogram::of(&mut *self.decoder, self.options.nodata, progress);
        self.decoder.forget();
        histogram.map_err(in_file(&self.path))
    }

    /// Reads the whole map into memory. Fails as soon as it is clear that the tree will not fit.
    pub fn load(&mut self, progress: &Progress) -> Result<Map> {
        let (path, metadata) = (self.path.clone(), self.metadata.clone());
        let known = self
            .leaves
            .filter(|_| self.options == ReadOptions::default())
            .unwrap_or(0);
        limits::require_tree(known, &LazyLock::new(free_memory))
            .and_then(|()| Map::from_tiles(progress.watch(self), metadata))
            .map_err(in_file(&path))
    }
}

impl Tiles for MapReader {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.decoder.extent()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        let (unclassed, options, is_colour) = (OnceLock::new(), &self.options, self.is_colour);
        let classify = |sample| {
            options.classify(sample, is_colour).unwrap_or_else(|value| {
                unclassed.get_or_init(|| value);
                Class::EMPTY
            })
        };
        let tiles = self
            .decoder
            .read(strip, &classify)
            .map_err(in_file(&self.path))?;
        if let Some(&value) = unclassed.get() {
            self.met_fraction = true;
            return Err(in_file(&self.path)(Fault::NotAClass(value).into()));
        }
        if self.leaves.is_none() && !matches!(self.metadata.palette, Palette::Table(_)) {
            // A few tiles of each strip are sample enough.
            for tile in tiles
                .iter()
                .filter(|tile| tile.root().is_gray())
                .step_by(1 + tiles.len() / 4)
            {
                self.busy_tiles += 1;
                self.noisy_tiles += u64::from(is_noisy(tile));
            }
        }
        Ok(tiles)
    }
}

/// Whether most blocks are single pixels, and a sample of them has many values.
fn is_noisy(tile: &Quadtree<Class>) -> bool {
    let (extent, mut values) = (tile.extent(), Vec::new());
    if 2 * tile.leaf_count() > extent.area() {
        values.extend((0..256).map(|step| {
            tile.get(
                extent.width() * (step % 16) / 16,
                extent.height() * (step / 16) / 16,
            )
        }));
        values.sort_unstable();
        values.dedup();
    }
    values.len() > 24
}

/// Whether any opaque pixel is not grey. It stops at the first strip that has one.
fn has_colour(decoder: &mut dyn Decoder, progress: &Progress) -> Result<bool> {
    let (found, extent) = (AtomicBool::new(false), decoder.extent());
    for strip in Strip::all(extent, TILE_LEVEL).take_while(|_| !found.load(Relaxed)) {
        progress.report(strip.rect().y.into(), extent.height().into())?;
        decoder.read(strip, &|sample| {
            if matches!(sample, Sample::Colour { channels: [r, g, b], .. } if r != g || g != b) {
                found.store(true, Relaxed);
            }
            Class::EMPTY
        })?;
    }
    decoder.forget();
    Ok(found.into_inner())
}

impl Map {
    /// Reads a file of any supported format, with no reading options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        MapReader::open(path, &ReadOptions::default())?.load(&Progress::default())
    }
}
