//! The `quadtree` command that does what a plan does, built up a step at a time.

use std::path::PathBuf;

use quadtree_io::settings::Setting;
use quadtree_io::{ReadOptions, settings};

use crate::condition::Condition;
use crate::error::Result;
use crate::map::Map;

settings! {
    /// How each of a command's maps is read, and where it is put.
    pub struct Reading under "Reading a map" {
        /// How its values become classes.
        #[clap(flatten)]
        pub options: ReadOptions,
        /// Resample or reproject it onto this map's grid, by the nearest pixel.
        #[arg(value_name = "OTHER")]
        pub like: Option<PathBuf>,
        /// Keep the pixels within these polygons, and crop to them: .geojson, .shp, .zip or .gpkg.
        #[arg(value_name = "AREA")]
        pub clip: Option<PathBuf>,
        /// Clip to only the polygons whose field has this value.
        #[arg(value_name = "FIELD=VALUE", requires = "clip")]
        pub r#where: Option<Condition>,
        /// The layer of a GeoPackage or a zip that has several.
        #[arg(value_name = "NAME")]
        pub layer: Option<String>,
    }
}

/// A step of a recipe.
pub(crate) trait Operation {
    fn apply(&self, map: Map) -> Result<Map>;

    /// Adds it to a command, as its verb or as a reading option. It fails if the command cannot
    /// say it.
    fn spell(&self, command: &mut Command) -> Option<()>;

    /// Any file that it reads.
    fn path_mut(&mut self) -> Option<&mut PathBuf> {
        None
    }
}

/// A command reads all its maps alike, and then does one thing with them.
#[derive(Clone)]
pub(crate) struct Command {
    maps: Vec<PathBuf>,
    reading: Reading,
    /// The words before the maps, and the flags after them. It is empty until there is a verb.
    verb: Vec<String>,
    flags: Vec<String>,
    /// If it reads each band of its file: up to which so far, and how many there are.
    bands: Option<[u16; 2]>,
}

impl Command {
    pub(crate) fn new(map: PathBuf, options: ReadOptions) -> Self {
        Self {
            maps: vec![map],
            reading: Reading {
                options,
                ..Reading::default()
            },
            verb: Vec::new(),
            flags: Vec::new(),
            bands: None,
        }
    }

    /// How it reads, as long as that is all it does.
    pub(crate) fn reading(&mut self) -> Option<&mut Reading> {
        self.verb.is_empty().then_some(&mut self.reading)
    }

    /// How it reads its files, as long as it has not resampled or clipped them.
    pub(crate) fn read_options(&mut self) -> Option<&mut ReadOptions> {
        let reading = self.reading()?;
        (reading.like.is_none() && reading.clip.is_none()).then_some(&mut reading.options)
    }

    pub(crate) fn set_verb(&mut self, verb: &str, settings: &impl Setting) -> Option<()> {
        self.reading()?;
        self.verb = verb.split(' ').map(String::from).collect();
        self.flags = settings.words()?;
        // A command has one layer for all its files.
        let layer = self.flags.iter().position(|word| word == "--layer");
        if let Some((of_clip, at)) = self.reading.layer.as_ref().zip(layer) {
            (self.flags.drain(at..at + 2).next_back()? == *of_clip).then_some(())?;
        }
        Some(())
    }

    /// Notes that its band is one of so many that are each to be read.
    pub(crate) fn set_bands(&mut self, count: u16) -> Option<()> {
        self.bands = Some([self.reading()?.options.band.take()?, count]);
        Some(())
    }

    /// The command that reads the maps of them all, if they are read alike.
    pub(crate) fn of_all(all: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        let mut all = all.into_iter();
        let first = all
            .next()?
            .filter(|own| own.bands.is_none_or(|[band, _]| band == 1))?;
        all.try_fold(first, |so_far, next| so_far.and(next?))
    }

    /// The command that reads the maps of both, if they are read alike.
    fn and(mut self, mut other: Self) -> Option<Self> {
        self.adopt_grid_of(&other);
        other.adopt_grid_of(&self);
        (self.reading()? == other.reading()?).then_some(())?;
        match (&mut self.bands, other.bands) {
            (None, None) => self.maps.extend(other.maps),
            (Some([last, _]), Some([next, _])) if next == *last + 1 && self.maps == other.maps => {
                *last = next
            }
            _ => return None,
        }
        Some(self)
    }

    /// If `other` is put on the grid of its own map, it can say the same, which changes nothing.
    fn adopt_grid_of(&mut self, other: &Self) {
        if self
            .maps
            .iter()
            .all(|map| Some(map) == other.reading.like.as_ref())
        {
            self.reading.like = self.reading.like.take().or(other.reading.like.clone());
        }
    }

    /// Its arguments. With no verb, it exports its map.
    pub(crate) fn words(mut self) -> Option<Vec<String>> {
        if self.verb.is_empty() {
            self.verb.push("export".into());
        }
        let mut maps = Vec::from_iter(self.maps.iter().map(|map| argument(map)));
        if let Some([last, count]) = self.bands {
            (last == count).then(|| maps.push("--each".into()))?;
        } else if self.verb == ["accuracy"] && maps.len() == 2 {
            maps.insert(1, "--truth".into());
        }
        Some([self.verb, maps, self.reading.words()?, self.flags].concat())
    }
}

/// A path as an argument that cannot be taken for a flag.
pub fn argument(path: &std::path::Path) -> String {
    let text = path.to_string_lossy();
    if text.starts_with('-') {
        format!("./{text}")
    } else {
        text.into()
    }
}
