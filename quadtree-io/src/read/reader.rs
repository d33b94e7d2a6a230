//! A map file as a stream of tiles.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, OnceLock};

use quadtree_core::tiles::{Strip, TILE_LEVEL};
use quadtree_core::{Class, Extent, Progress, Quadtree, Rect, Result, Tiles};

use super::histogram::Histogram;
use super::noise::Noise;
use super::options::ReadOptions;
use super::{alpha, detect, mosaic};
use crate::colour::Palette;
use crate::error::{Fault, in_file};
use crate::files::input::Input;
use crate::formats::opened::Opened;
use crate::limits::{self, free_memory};
use crate::map::Map;
use crate::metadata::Metadata;
use crate::pixels::decoder::{Decoder, any_sample};
use crate::pixels::sample::Sample;
use crate::url;
use crate::warning::FileWarning;

/// An open map file, as a stream of [`Tiles`]. Its format is told by its content, and every error
/// names it.
#[derive(derive_more::Debug)]
#[debug("MapReader({path:?})")]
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
    files: usize,
    warnings: Vec<FileWarning>,
    /// Whether it is a store or has a palette, which says that its values are classes.
    holds_classes: bool,
    /// Whether some value could be no class.
    met_fraction: bool,
    noise: Noise,
}

impl MapReader {
    /// Opens a file, or a mosaic of files on one grid: a folder, a pattern, a zip or a VRT.
    ///
    /// Telling grey from colour and finding Otsu's threshold each read it once here.
    ///
    /// # Errors
    /// Fails if the file cannot be read, is damaged, is in no supported format or is over the
    /// limits, or if it lacks the band that was asked for.
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        Self::open_with_progress(path, options, &Progress::default())
    }

    /// As [`open`](Self::open), where that reading can be followed and cancelled.
    pub fn open_with_progress(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let path = &url::sealed(path.as_ref());
        let open = |view| mosaic::open(path, view, options, progress);
        alpha::open(&open, options.view(), progress)
            .and_then(|opened| Self::new(path, opened, options, progress))
            .map_err(in_file(path))
    }

    /// Opens a file that is in memory, which cannot be a store. `name` is for messages.
    pub fn from_bytes(
        name: &str,
        bytes: impl AsRef<[u8]> + Send + 'static,
        options: &ReadOptions,
    ) -> Result<Self> {
        let path = Path::new(name);
        let mut input = Input::from_bytes(bytes);
        input.variable.clone_from(&options.variable);
        alpha::open(
            &|view| detect::open(&input, view),
            options.view(),
            &Progress::default(),
        )
        .and_then(|opened| Self::new(path, opened, options, &Progress::default()))
        .map_err(in_file(path))
    }

    fn new(
        path: &Path,
        opened: Opened,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let Opened {
            mut decoder,
            mut metadata,
            mut warnings,
            is_colour,
            is_lossy,
            leaves,
            files,
            notes,
            ..
        } = opened;
        let has_hue = |sample| match sample {
            Sample::Colour { channels, .. } => channels != [channels[0]; 3],
            _ => false,
        };
        let is_colour = is_colour && any_sample(&mut *decoder, has_hue, progress)?;
        warnings.extend(options.doubt(&metadata.palette));
        warnings.extend(notes.scaling().map(|_| FileWarning::UnreadScale));
        warnings
            .extend((is_colour && metadata.georef.is_some()).then_some(FileWarning::ReadAsColour));
        let options = options.settled_for(&mut *decoder, progress)?;
        if is_colour {
            metadata.palette = Palette::Rgb;
        }
        let metadata = options.describe(metadata)?;
        let palette = &metadata.palette;
        let has_classes = matches!(palette, Palette::Table(_)) && !palette.is_white_to_black();
        Ok(Self {
            path: path.into(),
            decoder,
            holds_classes: has_classes || leaves.is_some(),
            metadata,
            options,
            is_colour,
            is_lossy,
            leaves,
            files,
            warnings,
            met_fraction: false,
            noise: Noise::default(),
        })
    }

    /// The path that it was opened with.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// How many files it is made of, which is more than one for a mosaic.
    pub fn file_count(&self) -> usize {
        self.files
    }

    /// Its place on the ground and its colours, as the reading options leave them.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// What the user should know about how the file was read. Some of it shows only once pixels
    /// have been read.
    pub fn warnings(&self) -> Vec<FileWarning> {
        let mut warnings = self.warnings.clone();
        let later = self.decoder.warnings().into_iter();
        warnings
            .extend(later.filter(|own| *own != FileWarning::Lossy && !self.warnings.contains(own)));
        if self.is_continuous() && !self.options.makes_classes() {
            warnings.push(if self.is_lossy() {
                FileWarning::Lossy
            } else {
                FileWarning::Continuous
            });
        }
        warnings
    }

    /// Whether, by what has been read so far, it holds a photograph or measurements and not
    /// classes.
    pub fn is_continuous(&self) -> bool {
        self.is_lossy() || self.met_fraction || self.noise.prevails()
    }

    fn is_lossy(&self) -> bool {
        self.is_lossy || self.decoder.warnings().contains(&FileWarning::Lossy)
    }

    /// The spread of the values that a threshold or breaks apply to. Reads the file twice.
    pub fn histogram(&mut self, progress: &Progress) -> Result<Histogram> {
        let histogram = Histogram::of(&mut *self.decoder, self.options.nodata, progress);
        self.decoder.forget();
        histogram.map_err(in_file(&self.path))
    }

    /// Whether the file is a mask: its pixels have one value between them, or else no data.
    ///
    /// It stops as soon as it has met two values, which for most maps is at once.
    pub fn is_mask(&mut self, progress: &Progress) -> Result<bool> {
        // Most show two in their first tile or their first rows, which are far less to fetch and to
        // decode than a strip.
        let extent = self.extent();
        for width in [1 << TILE_LEVEL, 1 << 16] {
            let top = Rect::new(0, 0, extent.width().min(width), extent.height().min(4));
            let numbers = self.decoder.numbers(top).map_err(in_file(&self.path))?;
            let mut known = numbers.iter().filter(|own| !own.is_nan());
            if known
                .next()
                .is_some_and(|first| known.any(|own| own != first))
            {
                return Ok(false);
            }
        }
        let first = OnceLock::new();
        let has_empty = AtomicBool::new(false);
        let is_second = |sample| {
            has_empty.fetch_or(sample == Sample::Missing, Relaxed);
            sample != Sample::Missing && *first.get_or_init(|| sample) != sample
        };
        let has_two =
            any_sample(&mut *self.decoder, is_second, progress).map_err(in_file(&self.path))?;
        Ok(!has_two && first.get().is_some() && has_empty.into_inner())
    }

    /// Reads the whole map into memory. Fails as soon as it is clear that the tree will not fit.
    ///
    /// # Errors
    /// Fails if the pixels cannot be decoded, a value is no class, the tree needs more memory than
    /// is free, or `progress` is cancelled.
    pub fn load(&mut self, progress: &Progress) -> Result<Map> {
        let path = self.path.clone();
        // Any option may merge leaves, and the file's own count then says nothing.
        if let Some(leaves) = self.leaves
            && self.options == ReadOptions::default()
        {
            limits::require_tree(limits::tree_bytes(leaves), &LazyLock::new(free_memory))
                .map_err(in_file(&path))?;
        }
        let metadata = self.metadata.clone();
        Map::from_tiles(progress.watch(self), metadata).map_err(in_file(&path))
    }
}

impl Tiles for MapReader {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.decoder.extent()
    }

    fn tile_level(&self) -> u8 {
        self.decoder.tile_level()
    }

    fn read(&mut self, strip: Strip) -> Result<Vec<Quadtree<Class>>> {
        let in_this_file = in_file(&self.path);
        let classed = self
            .options
            .read_strip(&mut *self.decoder, strip, self.is_colour);
        let tiles = classed.map_err(in_this_file)?.map_err(|value| {
            self.met_fraction = true;
            in_this_file(Fault::NotAClass(value).into())
        })?;
        if !self.holds_classes {
            self.noise.sample(&tiles);
        }
        Ok(tiles)
    }
}

impl Map {
    /// Reads a file of any supported format, with no reading options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        MapReader::open(path, &ReadOptions::default())?.load(&Progress::default())
    }
}
