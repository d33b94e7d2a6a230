//! Morphological spatial pattern analysis.

use egui::{DragValue, Ui};
use quadtree_analysis::Mspa;
use quadtree_io::text;

use super::habitat::Habitat;
use super::input::Input;
use super::plan::Plan;
use super::tool::Tool;
use crate::model::report::Inquiry;
use crate::widgets;

#[derive(Default)]
pub(super) struct PatternTool {
    habitat: Habitat,
    options: Mspa,
}

impl Tool for PatternTool {
    fn name(&self) -> &'static str {
        "Cores and corridors (MSPA)"
    }

    fn about(&self) -> &'static str {
        "Sorts a class into core, edge, perforation, bridge, loop, branch and islet, with the colours of \
         GuidosToolbox."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        self.habitat.form(ui, input);
        let width = DragValue::new(&mut self.options.edge_width)
            .range(1..=100)
            .speed(0.1);
        widgets::field(ui, "Edge width", width.suffix(" px"));
        if let Some(pixel) = input.raster.middle_pixel() {
            widgets::fact(
                ui,
                "On the ground",
                text::length(f64::from(self.options.edge_width) * pixel.width),
            );
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let habitat = self.habitat.alone(input)?;
        let name = format!("MSPA of {}", self.habitat.name(input)?.to_lowercase());
        let layer = (name, habitat.clone().then(self.options));
        Ok(Plan::report(
            input,
            Inquiry::Pattern(self.options),
            vec![habitat],
            Some(layer),
        ))
    }
}
