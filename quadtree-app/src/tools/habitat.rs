//! The choice of the one class that a tool is about.

use egui::Ui;
use quadtree_analysis::{Class, Pipeline};

use super::input::Input;
use crate::model::series::ranges;
use crate::widgets;

#[derive(Default)]
pub(super) struct Habitat(Option<Class>);

impl Habitat {
    /// As chosen, or else any that is called forest, or else the likely one.
    pub(super) fn class(&self, input: Input<'_>) -> Result<Class, String> {
        let chosen = self
            .0
            .filter(|class| input.state.classes_of_dates(input.layer).contains(class));
        let is_forest = |class: &Class| {
            !input.raster.is_hidden(*class)
                && input.raster.name_of(*class).eq_ignore_ascii_case("forest")
        };
        chosen
            .or_else(|| input.raster.classes().find(is_forest))
            .or(input.raster.likely_class())
            .ok_or("The map has no class yet.".into())
    }

    pub(super) fn name(&self, input: Input<'_>) -> Result<String, String> {
        Ok(input.raster.name_of(self.class(input)?))
    }

    /// The map with every other class as background.
    pub(super) fn alone(&self, input: Input<'_>) -> Result<Pipeline, String> {
        let class = self.class(input)?;
        let others = ranges(&Vec::from_iter(input.raster.classes()), |own| own != class);
        Ok(input.raster.pipeline_hiding(&others))
    }

    pub(super) fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        let current = self.class(input).map(|class| input.raster.label(class));
        let labelled = input.state.classes_to_pick(input.layer);
        self.0 = widgets::pick(ui, "Of class", &current.unwrap_or_default(), labelled).or(self.0);
        widgets::note(ui, "To take several as one, merge them under Edit classes.");
    }
}
