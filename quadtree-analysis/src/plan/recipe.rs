//! How a map is made, as data.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use quadtree_core::{Class, Offset, Progress, Quadtree, Tiles};
use quadtree_io::vector::PointOptions;
use quadtree_io::{Array, Map as LoadedMap, Metadata, ReadOptions};
use serde::{Deserialize, Serialize};

use super::held::Held;
use crate::change::ChangeOptions;
use crate::command::{Command, Reading};
use crate::error::Result;
use crate::features::Features;
use crate::pairs::Combination;
use crate::raster::ValueBand;
use crate::steps::{Band, Clip, Like, Name, Step};

/// How a [`Map`](crate::Map) is made, as data: its sources, and the steps after them.
///
/// It can be stored, sent to another machine, or shown as a command. A map that it uses twice is
/// listed once, and read once.
///
/// ```
/// use quadtree_analysis::{Monitor, Recipe, Sieve};
///
/// let recipe = Recipe::file("../assets/samples/pebbles.tif").then(Sieve::new(20));
/// let stored = serde_json::to_string(&recipe)?;
/// let again: Recipe = serde_json::from_str(&stored)?;
/// assert_eq!(again.command().unwrap()[0], "sieve");
/// let clean = again.open(&Monitor::default())?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct Recipe {
    /// Each is made of some before it, and the last is the result.
    pub(super) maps: Vec<Node>,
}

/// One map of a recipe. The numbers are the places of the maps that it is made of.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub(super) enum Node {
    File {
        path: PathBuf,
        #[serde(default)]
        reading: Box<ReadOptions>,
    },
    Memory(Arc<Held>),
    Numbers(Box<ValueBand>),
    Step(usize, Step),
    /// The first map on the grid of the second.
    Like([usize; 2]),
    With([usize; 2], Option<Offset>, Combination),
    Trajectories(Vec<usize>, Class),
}

impl Node {
    pub(super) fn inputs(&self) -> &[usize] {
        match self {
            Self::File { .. } | Self::Memory(_) | Self::Numbers(_) => &[],
            Self::Step(input, _) => std::slice::from_ref(input),
            Self::Like(inputs) | Self::With(inputs, ..) => inputs,
            Self::Trajectories(inputs, _) => inputs,
        }
    }

    fn moved(mut self, places: &[usize]) -> Self {
        match &mut self {
            Self::File { .. } | Self::Memory(_) | Self::Numbers(_) => {}
            Self::Step(input, _) => *input = places[*input],
            Self::Like(inputs) | Self::With(inputs, ..) => *inputs = inputs.map(|own| places[own]),
            Self::Trajectories(inputs, _) => inputs.iter_mut().for_each(|own| *own = places[*own]),
        }
        self
    }
}

impl Recipe {
    /// A file, with no reading options.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::file_with(path, ReadOptions::default())
    }

    /// A file, with reading options.
    pub fn file_with(path: impl Into<PathBuf>, reading: ReadOptions) -> Self {
        Self::of(Node::File {
            path: quadtree_io::url::sealed(path),
            reading: Box::new(reading),
        })
    }

    /// A map that no file holds. Such a recipe has no command, and serializes with every leaf.
    pub fn memory(map: LoadedMap) -> Self {
        Self::of(Node::Memory(Held::new(map, None, false).into()))
    }

    /// The map of an array, which knows where it has data as a file does.
    pub fn array(
        array: &Array<'_>,
        metadata: Metadata,
        reading: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let mut reading = reading.clone();
        reading.shows_background = true;
        let mut map = LoadedMap::from_array(array, metadata, &reading, progress)?;
        let (observed, has_background) = (map.tree.clone(), reading.make_background());
        if has_background {
            map.tree = Quadtree::from_tiles((&observed).map_values(Class::foreground))?;
        }
        Ok(Self::of(Node::Memory(
            Held::new(map, Some(observed), has_background).into(),
        )))
    }

    /// Real numbers that no file holds. Its map has no classes, and gives a [`Raster`](crate::Raster).
    pub fn numbers(band: ValueBand) -> Self {
        Self::of(Node::Numbers(Box::new(band)))
    }

    /// The first file that it reads, if it starts with one.
    pub fn path(&self) -> Option<&Path> {
        match &self.maps[0] {
            Node::File { path, .. } => Some(path),
            _ => None,
        }
    }

    /// How that file is read.
    pub fn read_options(&self) -> Option<&ReadOptions> {
        match &self.maps[0] {
            Node::File { reading, .. } => Some(reading),
            _ => None,
        }
    }

    /// What a series calls it, if it has been told.
    pub fn name(&self) -> Option<&str> {
        self.maps.iter().rev().find_map(|node| match node {
            Node::Step(_, Step::Name(Name(name)) | Step::Band(Band { name, .. })) => {
                Some(name.as_str())
            }
            _ => None,
        })
    }

    fn of(source: Node) -> Self {
        Self { maps: vec![source] }
    }

    /// Adds a step.
    #[must_use]
    pub fn then(mut self, step: impl Into<Step>) -> Self {
        self.maps.push(Node::Step(self.last(), step.into()));
        self
    }

    /// Combines it with another map, which is placed as by [`Map::with`](crate::Map::with).
    #[must_use]
    pub fn with(mut self, other: Self, offset: Option<Offset>, combination: Combination) -> Self {
        self.join(other, |both| Node::With(both, offset, combination));
        self
    }

    /// Resamples it onto the grid of another map, as [`Map::like`](crate::Map::like) does.
    #[must_use]
    pub fn like(mut self, other: Self) -> Self {
        self.join(other, Node::Like);
        self
    }

    pub(super) fn last(&self) -> usize {
        self.maps.len() - 1
    }

    /// Adds a map that is made of both results. Returns where each map of `other` now is.
    pub(super) fn join(
        &mut self,
        other: Self,
        node: impl FnOnce([usize; 2]) -> Node,
    ) -> Vec<usize> {
        let own = self.last();
        let places = self.merge(other);
        self.maps.push(node([own, places[places.len() - 1]]));
        places
    }

    /// Adds the maps of `other` that it lacks, and returns where each of them now is.
    pub(super) fn merge(&mut self, other: Self) -> Vec<usize> {
        let mut places = Vec::new();
        for node in other.maps {
            let node = node.moved(&places);
            let after_inputs = node.inputs().iter().max().map_or(0, |last| last + 1);
            let known = (after_inputs..self.maps.len()).find(|&place| self.maps[place] == node);
            places.push(known.unwrap_or(self.maps.len()));
            self.maps.extend(known.is_none().then_some(node));
        }
        places
    }

    /// The arguments of the `quadtree` command that makes the same map, if one does.
    pub fn command(&self) -> Option<Vec<String>> {
        self.as_command()?.words()
    }

    pub(super) fn as_command(&self) -> Option<Command> {
        let mut commands: Vec<Command> = Vec::new();
        for node in &self.maps {
            commands.push(match *node {
                Node::File {
                    ref path,
                    ref reading,
                } => Command::new(path.clone(), (**reading).clone()),
                Node::Memory(_) | Node::Numbers(_) | Node::Like(_) => return None,
                Node::Step(input, ref step) => {
                    let mut command = commands[input].clone();
                    step.spell(&mut command).map(|()| command)?
                }
                Node::With([a, b], offset, combination) => {
                    let mut both = Command::of_all([a, b].map(|own| Some(commands[own].clone())))?;
                    combination.spell(&mut both, offset).map(|()| both)?
                }
                Node::Trajectories(ref dates, class) => {
                    let mut all =
                        Command::of_all(dates.iter().map(|&own| Some(commands[own].clone())))?;
                    all.set_verb("change", &ChangeOptions::default().class(Some(class)))
                        .map(|()| all)?
                }
            });
        }
        commands.pop()
    }

    /// The options that read its file as it does, if it does no more than a command can while reading.
    pub fn reading(&self) -> Option<Reading> {
        self.as_command()?.reading().cloned()
    }

    /// Its last step, if it ends with one.
    pub fn last_step(&self) -> Option<&Step> {
        match self.maps.last()? {
            Node::Step(_, step) => Some(step),
            _ => None,
        }
    }

    /// If it ends by combining two maps, what [`with`](Self::with) was given.
    pub fn operands(&self) -> Option<([Self; 2], Option<Offset>, Combination)> {
        let &Node::With(both, offset, combination) = self.maps.last()? else {
            return None;
        };
        Some((both.map(|place| self.up_to(place)), offset, combination))
    }

    /// The recipe of the map at a place, without the maps that it does not need.
    fn up_to(&self, place: usize) -> Self {
        let mut is_needed = vec![false; place + 1];
        is_needed[place] = true;
        for own in (0..=place).rev() {
            if is_needed[own] {
                self.maps[own]
                    .inputs()
                    .iter()
                    .for_each(|&input| is_needed[input] = true);
            }
        }
        let (mut maps, mut places) = (Vec::new(), Vec::new());
        for (node, is_needed) in self.maps.iter().zip(is_needed) {
            places.push(maps.len());
            maps.extend(is_needed.then(|| node.clone().moved(&places)));
        }
        Self { maps }
    }

    /// Every file that it names, to be found again if it has moved.
    pub fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        let mut paths = Vec::new();
        for node in &mut self.maps {
            match node {
                Node::File { path, reading } => {
                    paths.extend([path].into_iter().chain(reading.paths_mut()))
                }
                Node::Step(_, step) => paths.extend(step.path_mut()),
                _ => {}
            }
        }
        paths
    }
}

/// A recipe is a flag's value only where it is a file with no options.
impl quadtree_io::settings::Spelt for Recipe {
    fn spelt(&self) -> Option<String> {
        let path = self.path().filter(|&path| *self == Self::file(path))?;
        Some(path.display().to_string())
    }
}

impl Reading {
    /// Keeps what says which numbers a raster has. Gives the rest, for a map of classes beside it.
    #[must_use]
    pub fn split_off_classes(&mut self) -> Self {
        let mut of_classes = self.clone();
        self.options = ReadOptions::default();
        std::mem::swap(&mut self.options.band, &mut of_classes.options.band);
        std::mem::swap(&mut self.options.nodata, &mut of_classes.options.nodata);
        self.options.variable = of_classes.options.variable.take();
        self.options.no_alpha = of_classes.options.no_alpha;
        self.like = None;
        of_classes
    }
    /// The recipe of a map that is read in this way.
    pub fn recipe(&self, path: impl Into<PathBuf>) -> Recipe {
        let mut options = PointOptions::default();
        options.layer.clone_from(&self.layer);
        let clip = |area| Clip::new(Features::file(area, options)).only(self.r#where.clone());
        let file = Recipe::file_with(path, self.options.clone());
        let placed = self
            .like
            .clone()
            .map(Like)
            .into_iter()
            .fold(file, Recipe::then);
        self.clip
            .clone()
            .map(clip)
            .into_iter()
            .fold(placed, Recipe::then)
    }
}

/// A recipe as a list of maps, or as projects of version 1 have it: a source and its steps.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    #[serde(default)]
    maps: Vec<Node>,
    source: Option<Node>,
    #[serde(default)]
    steps: Vec<Stage>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum Stage {
    Step(Step),
    Like(Recipe),
    With {
        other: Recipe,
        offset: Option<Offset>,
        combination: Combination,
    },
}

impl TryFrom<Stored> for Recipe {
    type Error = &'static str;

    fn try_from(
        Stored {
            mut maps,
            source,
            steps,
        }: Stored,
    ) -> Result<Self, Self::Error> {
        maps.extend(source);
        let looks_ahead =
            |(place, node): (usize, &Node)| node.inputs().iter().any(|&own| own >= place);
        if maps.is_empty() || maps.iter().enumerate().any(looks_ahead) {
            return Err("a recipe needs a map that it does not have");
        }
        let take = |recipe: Self, stage| match stage {
            Stage::Step(step) => recipe.then(step),
            Stage::Like(other) => recipe.like(other),
            Stage::With {
                other,
                offset,
                combination,
            } => recipe.with(other, offset, combination),
        };
        Ok(steps.into_iter().fold(Self { maps }, take))
    }
}
