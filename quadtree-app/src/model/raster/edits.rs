//! What the user has done to a map.

use std::path::PathBuf;

use quadtree_analysis::{
    Adjust, Background, ClassRange, Clip, Like, Paint, Pipeline, ReadOptions, Recipe,
};
use serde::{Deserialize, Serialize};

use super::source::selects;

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
    /// The background is kept out of the reading if it can be, for the legend to bring back.
    pub(in crate::model) fn taken_from(reading: &mut ReadOptions) -> Self {
        let hidden = if selects(reading) {
            Vec::new()
        } else {
            std::mem::take(&mut reading.background)
        };
        Self {
            hidden,
            ..Self::default()
        }
    }

    pub(super) fn painted(&self, recipe: Recipe) -> Recipe {
        self.paint.iter().cloned().fold(recipe, Recipe::then)
    }

    /// All that comes after the paint, in the order of the command's options.
    pub(super) fn finished(
        &self,
        mut pipeline: Pipeline,
        hidden: &[ClassRange],
        area: Option<&Clip>,
    ) -> Pipeline {
        if self.adjust != Adjust::default() {
            pipeline = pipeline.then(self.adjust.clone());
        }
        if !hidden.is_empty() {
            pipeline = pipeline.then(Background(hidden.into()));
        }
        pipeline = self.like.iter().cloned().fold(pipeline, Pipeline::then);
        area.into_iter().cloned().fold(pipeline, Pipeline::then)
    }

    pub(in crate::model) fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let like = self.like.as_mut().map(|like| &mut like.0);
        self.adjust.path_mut().into_iter().chain(like)
    }
}
