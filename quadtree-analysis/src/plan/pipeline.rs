//! Runs a recipe.

use std::collections::BTreeMap;
use std::sync::Arc;

use quadtree_core::{Class, Offset, Quadtree};
use quadtree_io::Map as LoadedMap;

use super::recipe::{Node, Recipe};
use crate::error::Result;
use crate::map::{Context, Map, Mask, mask_of};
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
        Ok(self.holding(map.context, tree))
    }

    /// Takes `map` for what its recipe gives, which has data only where any `footprint` is not
    /// empty. Whatever else is needed is found by running the recipe.
    #[must_use]
    pub fn known_as(self, map: LoadedMap, footprint: Option<Quadtree<Class>>) -> Self {
        let mut context = Map::from(map.clone()).context;
        if let Node::File { path, reading } = &self.recipe.maps[0] {
            context = context.read_from(path, reading);
        }
        let by_running = |mask: fn(&Map) -> Mask| {
            let recipe = self.recipe.clone();
            Arc::new(move |monitor: &Monitor| mask(&recipe.open(&monitor.quiet())?)(monitor))
                as Mask
        };
        let is_clip = |node: &Node| matches!(node, Node::Step(_, Step::Clip(_)));
        context.study_area = self
            .recipe
            .maps
            .iter()
            .any(is_clip)
            .then(|| by_running(Map::study_area));
        context.footprint = Some(footprint.map_or_else(|| by_running(Map::footprint), mask_of));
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
        let mut all = Self::from(Recipe { maps: Vec::new() });
        let mut results = Vec::new();
        for Self { recipe, cache } in pipelines.iter().cloned() {
            let places = all.recipe.merge(recipe);
            all.cache
                .extend(cache.into_iter().map(|(place, map)| (places[place], map)));
            results.extend(places.last());
        }
        all.run(&results, monitor)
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
                (Some((context, tree)), _) => Context {
                    monitor,
                    ..context.clone()
                }
                .of_tree(tree.clone()),
                (_, Node::File { path, reading }) => Map::open_with(path, reading, &monitor)?,
                (_, Node::Memory(held)) => {
                    let mut map = Map::from_loaded(held.map(), &monitor);
                    map.context.footprint = held.footprint.clone().map(mask_of);
                    map
                }
                (_, Node::Step(input, step)) => step.apply(take(*input))?,
                (_, &Node::Like([a, b])) => take(a).like(&take(b))?,
                (_, &Node::With([a, b], offset, combination)) => {
                    combination.apply(take(a).with(take(b), offset)?)?
                }
            };
            slots[place].maps = map.shared(slots[place].uses);
        }
        Ok(results.iter().map(|&place| slots[place].take()).collect())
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
