//! Runs a recipe.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use quadtree_core::{Class, Offset, Quadtree};
use quadtree_io::{Fault, Map as LoadedMap, Metadata, MosaicGrid, ReadOptions};

use super::recipe::{Node, Recipe};
use crate::error::{Error, Result};
use crate::map::{Context, Emptiness, Map, Opener};
use crate::monitor::Monitor;
use crate::pairs::Combination;
use crate::steps::Step;

/// What runs a [`Recipe`]. It may hold some of the recipe's maps in memory, so that only the steps
/// after those are taken.
#[derive(Clone, Debug)]
pub struct Pipeline {
    recipe: Recipe,
    /// By their places in the recipe.
    cache: BTreeMap<usize, (Context, Quadtree<Class>)>,
}

impl From<Recipe> for Pipeline {
    fn from(recipe: Recipe) -> Self {
        Self {
            recipe,
            cache: BTreeMap::new(),
        }
    }
}

impl Recipe {
    /// Opens the sources and takes the steps.
    pub fn open(&self, monitor: &Monitor) -> Result<Map> {
        Pipeline::from(self.clone()).open(monitor)
    }
}

impl Pipeline {
    /// The recipe that it runs.
    pub fn recipe(&self) -> &Recipe {
        &self.recipe
    }

    /// As [`Recipe::then`].
    #[must_use]
    pub fn then(self, step: impl Into<Step>) -> Self {
        Self {
            recipe: self.recipe.then(step),
            ..self
        }
    }

    /// As [`Recipe::with`].
    #[must_use]
    pub fn with(self, other: Self, offset: Option<Offset>, combination: Combination) -> Self {
        self.join(other, |both| Node::With(both, offset, combination))
    }

    /// As [`Recipe::like`].
    #[must_use]
    pub fn like(self, other: Self) -> Self {
        self.join(other, Node::Like)
    }

    fn join(mut self, other: Self, node: impl FnOnce([usize; 2]) -> Node) -> Self {
        let places = self.recipe.join(other.recipe, node);
        self.cache.extend(
            other
                .cache
                .into_iter()
                .map(|(place, map)| (places[place], map)),
        );
        self
    }

    /// Makes its map now and holds it in memory, so that no file is read again.
    pub fn loaded(self, monitor: &Monitor) -> Result<Self> {
        let mut map = self.open(monitor)?;
        let tree = map.tree()?;
        let observed = map
            .shown_background()?
            .map(|own| LoadedMap::from_tiles(own, Metadata::default()));
        map.context.empty = match observed.transpose()? {
            Some(observed) => Emptiness::known(observed.tree, true),
            None => Emptiness::known(tree.clone(), false),
        };
        Ok(self.holding(map.context, tree))
    }

    /// Takes `map` for what its recipe gives. Whatever else is needed is found by running that.
    #[must_use]
    pub fn known_as(self, map: LoadedMap) -> Self {
        let mut context = Map::from(map.clone()).context;
        let mut empty = context.empty.clone();
        let by_running = |open: fn(Map) -> Result<Map>| {
            let recipe = self.recipe.clone();
            Arc::new(move |monitor: &Monitor| open(recipe.open(&monitor.quiet())?)) as Opener
        };
        // The pixels alone say what is empty, unless an option or a step knows better.
        let mut is_plain = self.recipe.maps[1..]
            .iter()
            .all(|node| matches!(node, Node::Step(_, Step::Paint(_))));
        if let Node::File { path, reading } = &self.recipe.maps[0] {
            context = context.read_from(path, reading);
            is_plain &= !reading.change_values() && reading.nodata.is_none();
        }
        if !is_plain {
            empty.is_current = false;
            empty.open = Some(by_running(|map| {
                let has_background = map.has_background()?;
                Ok(map.into_observed()?.with_background(has_background))
            }));
        }
        let is_clip = |node: &Node| matches!(node, Node::Step(_, Step::Clip(_)));
        let is_clipped = self.recipe.maps.iter().any(is_clip);
        context.study_area = is_clipped.then(|| by_running(|map| map.study_area()(map.monitor())));
        context.empty = empty;
        self.holding(context, map.tree)
    }

    fn holding(self, context: Context, tree: Quadtree<Class>) -> Self {
        Self {
            cache: [(self.recipe.last(), (context, tree))].into(),
            ..self
        }
    }

    /// As [`Recipe::open`].
    pub fn open(&self, monitor: &Monitor) -> Result<Map> {
        Ok(self.run(&[self.recipe.last()], monitor)?.remove(0))
    }

    /// Opens several, and reads once what they have in common.
    pub fn open_all(pipelines: &[Self], monitor: &Monitor) -> Result<Vec<Map>> {
        let (all, results) = Self::merged(pipelines);
        all.run(&results, monitor)
    }

    /// The map of a class's trajectories over some dates, as [`ChangeOptions`](crate::ChangeOptions)
    /// writes it.
    pub fn trajectories(dates: &[Self], class: Class) -> Self {
        let (mut all, results) = Self::merged(dates);
        all.recipe.maps.push(Node::Trajectories(results, class));
        all
    }

    /// One that makes the maps of them all, and the place of each one's result.
    fn merged(pipelines: &[Self]) -> (Self, Vec<usize>) {
        let mut all = Self::from(Recipe { maps: Vec::new() });
        let mut results = Vec::new();
        for Self { recipe, cache } in pipelines.iter().cloned() {
            let places = all.recipe.merge(recipe);
            all.cache
                .extend(cache.into_iter().map(|(place, map)| (places[place], map)));
            results.extend(places.last());
        }
        (all, results)
    }

    /// With another step in place of its last, if it ends with one.
    #[must_use]
    pub fn ending_with(mut self, step: impl Into<Step>) -> Self {
        self.cache.remove(&self.recipe.last());
        if let Some(Node::Step(_, last)) = self.recipe.maps.last_mut() {
            *last = step.into();
        }
        self
    }

    /// Makes the maps at some places.
    fn run(&self, results: &[usize], monitor: &Monitor) -> Result<Vec<Map>> {
        let mut slots = self.slots(results);
        for (place, node) in self.recipe.maps.iter().enumerate() {
            if slots[place].uses == 0 {
                continue;
            }
            // The warnings of a map that only lends its grid are of no interest.
            let monitor = if slots[place].is_read {
                monitor.clone()
            } else {
                monitor.quiet()
            };
            let mut take = |input: usize| slots[input].take();
            let map = match (self.cache.get(&place), node) {
                (Some((context, tree)), _) => {
                    let mut map = Context {
                        monitor,
                        ..context.clone()
                    }
                    .of_tree(tree.clone());
                    map.context.empty = context.empty.clone();
                    map
                }
                (_, Node::File { path, reading }) => {
                    self.open_file(place, path, reading, &monitor)?
                }
                (_, Node::Memory(held)) => held.open(&monitor),
                (_, Node::Numbers(band)) => band.open(&monitor),
                (_, Node::Step(input, step)) => step.apply(take(*input))?,
                (_, &Node::Like([a, b])) => take(a).like(&take(b))?,
                (_, &Node::With([a, b], offset, combination)) => {
                    combination.apply(take(a).with(take(b), offset)?)?
                }
                (_, Node::Trajectories(dates, class)) => {
                    Map::trajectories(dates.iter().map(|&date| take(date)).collect(), *class)?
                }
            };
            slots[place].maps = map.shared(slots[place].uses);
        }
        Ok(results.iter().map(|&place| slots[place].take()).collect())
    }

    /// Files that share no grid are one map only on the grid that they are to be put on next.
    fn open_file(
        &self,
        place: usize,
        path: &Path,
        reading: &ReadOptions,
        monitor: &Monitor,
    ) -> Result<Map> {
        let opened = Map::open_with(path, reading, monitor);
        if !matches!(&opened, Err(Error::File(error)) if matches!(error.fault, Fault::Grids(..))) {
            return opened;
        }
        let quiet = monitor.quiet();
        let lender = |node: &Node| match *node {
            Node::Step(input, Step::Like(ref like)) if input == place => {
                Some(Recipe::file(&like.0).open(&quiet))
            }
            Node::Like([input, other]) if input == place && other != place => {
                Some(self.run(&[other], &quiet).map(|mut own| own.remove(0)))
            }
            _ => None,
        };
        let lender = self.recipe.maps.iter().find_map(lender).transpose()?;
        let mut reading = reading.clone();
        reading.grid = lender.and_then(|own| {
            Some(MosaicGrid {
                georef: own.metadata().georef.clone()?,
                extent: own.extent(),
            })
        });
        if reading.grid.is_some() {
            Map::open_with(path, &reading, monitor)
        } else {
            opened
        }
    }

    /// How each map is used by those after it.
    fn slots(&self, results: &[usize]) -> Vec<Slot> {
        let mut slots = Vec::from_iter(self.recipe.maps.iter().map(|_| Slot::default()));
        for &place in results {
            slots[place].add_use(true);
        }
        for (place, node) in self.recipe.maps.iter().enumerate().rev() {
            let Slot { uses, is_read, .. } = slots[place];
            if uses > 0 && !self.cache.contains_key(&place) {
                for (index, &input) in node.inputs().iter().enumerate() {
                    let is_grid = index == 1 && matches!(node, Node::Like(_));
                    slots[input].add_use(is_read && !is_grid);
                }
            }
        }
        slots
    }
}

#[derive(Default)]
struct Slot {
    uses: usize,
    /// Whether any use reads its pixels.
    is_read: bool,
    /// One for each use that is still to come.
    maps: Vec<Map>,
}

impl Slot {
    fn add_use(&mut self, reads: bool) {
        self.uses += 1;
        self.is_read |= reads;
    }

    fn take(&mut self) -> Map {
        self.maps.swap_remove(0)
    }
}
