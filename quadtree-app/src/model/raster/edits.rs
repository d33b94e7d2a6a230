//! What the user has done to a map.

use std::path::PathBuf;

use quadtree_analysis::{Adjust, Background, ClassRange, Clip, Like, Paint, Recipe};
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Edits {
    pub(super) paint: Vec<Paint>,
    pub(crate) adjust: Adjust,
    /// The classes that count as background.
    pub(crate) hidden: Vec<ClassRange>,
    /// The map on whose grid it is put.
    pub(crate) like: Option<Like>,
}

impl Edits {
    pub(super) fn painted(&self, recipe: Recipe) -> Recipe {
        self.paint.iter().cloned().fold(recipe, Recipe::then)
    }

    /// All that comes after the paint, in the order of the command's options.
    pub(super) fn finished(
        &self,
        mut recipe: Recipe,
        hidden: &[ClassRange],
        area: Option<&Clip>,
    ) -> Recipe {
        if self.adjust != Adjust::default() {
            recipe = recipe.then(self.adjust.clone());
        }
        if !hidden.is_empty() {
            recipe = recipe.then(Background(hidden.into()));
        }
        recipe = self.like.iter().cloned().fold(recipe, Recipe::then);
        area.into_iter().cloned().fold(recipe, Recipe::then)
    }

    pub(in crate::model) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let like = self.like.as_mut().map(|like| &mut like.0);
        self.adjust.path_mut().into_iter().chain(like)
    }
}
