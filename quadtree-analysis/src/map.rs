//! The lazy map. Its steps and answers are in files of their own.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use quadtree_core::tiles::Strip;
use quadtree_core::{Class, Extent, Offset, Progress, Quadtree, Rect, Tiles};
use quadtree_io::{
    Map as LoadedMap, MapReader, Metadata, Palette, ReadOptions, check_overwrite, keeps_crs, url,
    write_maps,
};
use quadtree_ops::Frame;

use crate::error::{Error, Result};
use crate::features::Features;
use crate::monitor::Monitor;
use crate::numbers::Numbers;
use crate::pixels::{Backing, Pixels};
use crate::placing::Grid;
use crate::shared::readers;
use crate::warning::Warning;

/// A map's classes as a stream of [`Tiles`], with its place on the ground and its legend.
///
/// Opening one reads little more than a header. It can be read any number of times.
///
/// ```
/// use quadtree_analysis::{Connectivity, Map, Sieve};
///
/// let map = Map::open("../assets/samples/land-use-2020.tif")?;
/// let mut clean = map.sieve(Sieve::new(20).fill(true))?;
/// assert!(clean.summary(Connectivity::Four)?.totals.patches < 527);
/// # Ok::<(), quadtree_analysis::Error>(())
/// ```
#[derive(Debug)]
pub struct Map {
    pub(crate) pixels: Pixels,
    pub(crate) context: Context,
}

/// All of a map but its pixels. A step hands these on, with the changes that it makes.
#[derive(Clone, derive_more::Debug)]
#[debug("Context({file:?})")]
pub(crate) struct Context {
    pub(crate) metadata: Metadata,
    /// The file that it first came from, for messages.
    pub(crate) file: Option<PathBuf>,
    /// Every file or mosaic that it is made of, with any one band that is read of it.
    pub(crate) sources: BTreeSet<(PathBuf, Option<u16>)>,
    /// The polygons that it has been clipped to.
    pub(crate) clips: Vec<Features>,
    /// Whether some of what it is made of is read by another map too.
    pub(crate) is_shared: bool,
    /// How many files it came from.
    pub(crate) files: usize,
    /// Where its top left pixel is in that file.
    pub(crate) corner: Offset,
    /// Whether that file was read with its alpha as any other band.
    pub(crate) no_alpha: bool,
    /// Whether its numbers are amounts, such as distances, and not classes.
    pub(crate) holds_amounts: bool,
    /// Whether an option or a step has made it a mask, whose background stands for 0.
    pub(crate) is_mask: bool,
    /// What options and steps have made of each class of its file.
    pub(crate) rule: Rule,
    /// The extent of what it was cut from.
    pub(crate) whole: Option<Extent>,
    /// What a series calls it.
    pub(crate) name: Option<String>,
    pub(crate) empty: Emptiness,
    /// The real numbers that it stands for, unless those are its classes.
    pub(crate) numbers: Option<Numbers>,
    /// Opens the mask of the polygons that it was clipped to, if it was.
    pub(crate) study_area: Option<Opener>,
    pub(crate) monitor: Monitor,
}

/// What is known of a map's empty pixels.
#[derive(Clone, Default)]
pub(crate) struct Emptiness {
    /// Opens the map as it was observed. Without it, no pixel is known to be background.
    pub(crate) open: Option<Opener>,
    /// Whether that has the map's own classes. After a step that it cannot follow, such as a sieve,
    /// it says only where there is data.
    pub(crate) is_current: bool,
    /// Whether something has made background. The map that `open` gives may know of more.
    pub(crate) has_background: bool,
}

/// Gives a class another, by a rule that tells the two kinds of empty apart.
pub(crate) type Rule = Arc<dyn Fn(Class) -> Class + Send + Sync>;

/// Opens another map on a map's grid, for work that reports to a monitor.
pub(crate) type Opener = Arc<dyn Fn(&Monitor) -> Result<Map> + Send + Sync>;

pub(crate) fn mask_of(tree: Quadtree<Class>) -> Opener {
    Arc::new(move |monitor| Ok(Context::new(Metadata::default(), monitor).of_tree(tree.clone())))
}

impl Map {
    /// Opens a file of any supported format, or a mosaic: a folder, a pattern or a VRT.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &ReadOptions::default(), &Monitor::default())
    }

    /// Opens a file with reading options. All work on it, and on what is made of it, reports to
    /// `monitor`.
    pub fn open_with(
        path: impl AsRef<Path>,
        options: &ReadOptions,
        monitor: &Monitor,
    ) -> Result<Self> {
        let path = &url::sealed(path.as_ref());
        let reader = MapReader::open_with_progress(path, options, monitor.progress())?;
        let mut map = Self::of_reader(reader, monitor);
        if let Backing::File(_, page) = &map.pixels.source
            && !options.change_values()
        {
            map.context.numbers = Some(Numbers::Stored(
                path.into(),
                Box::new(options.clone()),
                page.clone(),
            ));
        }
        map.context = map.context.read_from(path, options);
        Ok(map)
    }

    pub(crate) fn of_reader(reader: MapReader, monitor: &Monitor) -> Self {
        let page = monitor.new_page();
        page.set(reader.path(), reader.warnings());
        let mut context = Context::new(reader.metadata().clone(), monitor);
        context.files = reader.file_count();
        context.over(Backing::File(Box::new(reader), page))
    }

    /// A map that is in memory. A ramp for its palette says that it holds amounts.
    pub fn from_loaded(map: LoadedMap, monitor: &Monitor) -> Self {
        let mut context = Context::new(map.metadata, monitor);
        if matches!(context.metadata.palette, Palette::Ramp(_)) {
            context = context.for_amounts();
        }
        let empty = Emptiness::of_tree(map.tree.clone());
        let mut map = context.of_tree(map.tree);
        map.context.empty = empty;
        map
    }

    /// The width and height.
    pub fn extent(&self) -> Extent {
        self.pixels.extent()
    }

    /// Its place on the ground, and the names and colours of its classes.
    pub fn metadata(&self) -> &Metadata {
        &self.context.metadata
    }

    /// Where its top left pixel is in the file that it was cut from.
    pub fn corner(&self) -> Offset {
        self.context.corner
    }

    /// The progress and the warnings of the work on it.
    pub fn monitor(&self) -> &Monitor {
        &self.context.monitor
    }

    /// Reads the whole map into memory, and keeps it there for any further work.
    ///
    /// # Errors
    /// Fails if it cannot be read, or as soon as it is clear that its tree will not fit.
    pub fn load(&mut self) -> Result<LoadedMap> {
        Ok(LoadedMap {
            tree: self.tree()?,
            metadata: self.context.metadata.clone(),
        })
    }

    /// Writes the map as `.tif`, `.png`, `.asc` or `.qt`, whole or not at all.
    ///
    /// Real numbers that a step has made are written as by [`Raster::save`](crate::Raster::save).
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<()> {
        if let Some(saved) = self.save_numbers(path.as_ref()) {
            return saved;
        }
        let Self { pixels, context } = self;
        context.check_output(path.as_ref())?;
        Ok(write_maps(
            &[path],
            pixels,
            &context.metadata,
            context.monitor.progress(),
        )?)
    }

    /// As [`load`](Self::load), in the colours to show it in: its own, or for amounts a ramp up to
    /// the highest.
    ///
    /// A file never gets that ramp, since many programs would read its colours and not the amounts.
    pub fn load_to_show(&mut self) -> Result<LoadedMap> {
        let mut map = self.load()?;
        if self.context.holds_amounts {
            let highest = map.tree.leaves().map(|leaf| leaf.value).max();
            let highest = highest.and_then(Class::number).unwrap_or(1);
            map.metadata.palette = Palette::Ramp(highest as u32);
        }
        Ok(map)
    }

    /// The part of the map under a frame.
    ///
    /// # Errors
    /// Fails with [`Error::OutsideMap`] if there is none.
    pub fn part_under(&self, frame: Frame) -> Result<Rect> {
        let extent = self.extent();
        extent
            .overlap(frame.extent, frame.origin)
            .ok_or(Error::OutsideMap(extent))
    }

    /// The whole tree, for work that is global by nature.
    pub(crate) fn tree(&mut self) -> Result<Quadtree<Class>> {
        let tree = self
            .pixels
            .load()
            .map_err(|error| self.context.blame(error))?;
        self.pixels.source = Backing::Tree(tree.clone());
        Ok(tree)
    }

    pub(crate) fn grid(&self) -> Grid {
        self.context.grid(self.extent())
    }

    /// What messages call it.
    pub(crate) fn file(&self) -> &Path {
        self.context.file.as_deref().unwrap_or(Path::new("map"))
    }

    pub(crate) fn progress(&self) -> &Progress {
        &self.pixels.progress
    }

    /// The mask of all of it that is studied, whatever its pixels hold.
    pub(crate) fn study_area(&self) -> Opener {
        let everywhere = || mask_of(Quadtree::filled(self.extent(), Class::ONE));
        self.context.study_area.clone().unwrap_or_else(everywhere)
    }

    /// The map after a step that moves pixels and changes none. All that is known of them moves too.
    pub(crate) fn moved_surely(
        self,
        step: impl Fn(Self) -> Self + Clone + Send + Sync + 'static,
    ) -> Self {
        let Ok(map) = self.moved::<Infallible>(move |own| Ok(step(own)));
        map
    }

    /// As [`moved_surely`](Self::moved_surely), for a step that may fail.
    pub(crate) fn moved<E: Into<Error>>(
        self,
        step: impl Fn(Self) -> Result<Self, E> + Clone + Send + Sync + 'static,
    ) -> Result<Self, E> {
        let follow = |open: Opener| {
            let step = step.clone();
            Arc::new(move |monitor: &Monitor| step(open(monitor)?).map_err(Into::into)) as Opener
        };
        let Context {
            mut empty,
            numbers,
            study_area,
            ..
        } = self.context.clone();
        empty.open = empty.open.map(follow);
        let study_area = study_area.map(follow);
        let mut map = step(self)?;
        map.context = Context {
            empty,
            numbers,
            study_area,
            ..map.context
        };
        Ok(map)
    }

    /// So many maps that all give its pixels, which are read once between them.
    pub(crate) fn shared(self, count: usize) -> Vec<Self> {
        if count == 1 {
            return vec![self];
        }
        let Self {
            pixels,
            mut context,
        } = self;
        if let Backing::Tree(tree) = &pixels.source {
            return (0..count)
                .map(|_| context.clone().of_tree(tree.clone()))
                .collect();
        }

        context.is_shared = true;
        let readers = readers(pixels).take(count);
        let share = |own| {
            let mut map = context.clone().of(own);
            map.context.numbers.clone_from(&context.numbers);
            map
        };
        readers.map(share).collect()
    }
}

impl Context {
    pub(crate) fn new(metadata: Metadata, monitor: &Monitor) -> Self {
        Self {
            metadata,
            file: None,
            sources: BTreeSet::new(),
            is_shared: false,
            clips: Vec::new(),
            files: 0,
            corner: Offset::ZERO,
            no_alpha: false,
            holds_amounts: false,
            is_mask: false,
            rule: Arc::new(|class| class),
            whole: None,
            name: None,
            empty: Emptiness::default(),
            numbers: None,
            study_area: None,
            monitor: monitor.clone(),
        }
    }

    pub(crate) fn grid(&self, extent: Extent) -> Grid {
        Grid {
            metadata: self.metadata.place_only(),
            extent,
            corner: self.corner,
            monitor: self.monitor.clone(),
        }
    }

    /// Notes the file that the map came from.
    pub(crate) fn read_from(mut self, path: &Path, options: &ReadOptions) -> Self {
        self.sources = [(path.into(), options.band)].into();
        self.file = Some(path.into());
        self.no_alpha = options.no_alpha;
        self.is_mask = options.make_mask();
        if let Ok(rule) = options.rule() {
            self.rule = Arc::new(rule);
        }
        self.empty = Emptiness::of_file(path, options);
        self
    }

    /// The map with this context and these pixels.
    pub(crate) fn of(self, tiles: impl Tiles<Value = Class> + 'static) -> Map {
        self.over(Backing::Stream(Box::new(tiles)))
    }

    pub(crate) fn of_tree(self, tree: Quadtree<Class>) -> Map {
        self.over(Backing::Tree(tree))
    }

    /// Nothing is yet known of how the pixels follow from what was observed, or from any numbers.
    fn over(mut self, source: Backing) -> Map {
        self.empty.is_current = false;
        self.numbers = None;
        self.whole = self.whole.or(Some(source.tiles().extent()));
        let progress = self.monitor.progress().clone();
        Map {
            pixels: Pixels {
                source,
                progress,
                is_shared: self.is_shared,
            },
            context: self,
        }
    }

    /// For a mask in the same place, to which the names and colours no longer apply.
    pub(crate) fn for_mask(self) -> Self {
        Self {
            metadata: self.metadata.place_only(),
            holds_amounts: false,
            is_mask: true,
            ..self
        }
    }

    /// For a map of amounts in the same place, such as distances.
    pub(crate) fn for_amounts(self) -> Self {
        Self {
            holds_amounts: true,
            is_mask: false,
            ..self.for_mask()
        }
    }

    /// Refuses a file whose unread parts would be lost, and warns if it cannot hold the CRS.
    pub(crate) fn check_output(&self, path: &Path) -> Result<()> {
        if let Some(crs) = self.metadata.crs().filter(|crs| !keeps_crs(path, crs)) {
            self.monitor.warn(Warning::CrsLeftOut {
                path: path.into(),
                crs: crs.clone(),
            });
        }
        self.check_overwrite(path)
    }

    pub(crate) fn check_overwrite(&self, path: &Path) -> Result<()> {
        self.clips
            .iter()
            .try_for_each(|own| own.check_overwrite(path))?;
        let check = |(source, band): &(PathBuf, _)| check_overwrite(source, *band, path);
        Ok(self.sources.iter().try_for_each(check)?)
    }

    /// Makes an error name the map's file, if it has one.
    pub(crate) fn blame(&self, error: quadtree_core::Error) -> Error {
        match &self.file {
            Some(file) => Error::about(file, error),
            None => error.into(),
        }
    }
}

impl Tiles for Map {
    type Value = Class;

    fn extent(&self) -> Extent {
        self.pixels.extent()
    }

    fn tile_level(&self) -> u8 {
        self.pixels.tile_level()
    }

    fn is_shared(&self) -> bool {
        self.pixels.is_shared
    }

    fn read(&mut self, strip: Strip) -> quadtree_core::Result<Vec<Quadtree<Class>>> {
        self.pixels.read(strip)
    }
}

impl From<LoadedMap> for Map {
    fn from(map: LoadedMap) -> Self {
        Self::from_loaded(map, &Monitor::default())
    }
}
