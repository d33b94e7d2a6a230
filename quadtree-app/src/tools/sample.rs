//! Random points in each class, to be checked against the truth.

use egui::{DragValue, Ui};
use quadtree_analysis::Sample;

use super::input::Input;
use super::plan::{Outcome, Plan};
use super::tool::Tool;
use crate::model::Export;
use crate::widgets;

pub(super) struct SampleTool {
    count: u32,
    seed: u64,
}

impl Default for SampleTool {
    fn default() -> Self {
        Self { count: 50, seed: 0 }
    }
}

impl Tool for SampleTool {
    fn name(&self) -> &'static str {
        "Draw a sample"
    }

    fn about(&self) -> &'static str {
        "Saves and shows random points in each class. Add a column with each one's true class, open the file again, \
         and Tools > Accuracy says how good the map is."
    }

    fn form(&mut self, ui: &mut Ui, _: Input<'_>) {
        widgets::field(
            ui,
            "Points in each class",
            DragValue::new(&mut self.count).range(1..=100_000),
        );
        widgets::field(ui, "Seed", DragValue::new(&mut self.seed).speed(0.1));
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let sample = Sample::default().draw(Some(self.count)).seed(self.seed);
        let command = input
            .raster
            .command(sample.clone())
            .map(|own| own.output("sample.csv"));
        let name = format!("{}-sample", input.layer.stem());
        let mut export = Export::answer(
            name,
            &["csv", "gpkg", "geojson"],
            vec![input.raster.pipeline()],
            sample,
        );
        export.is_opened = true;
        Ok(Plan::new(command, |_| {
            Ok(Outcome::new(|state| state.export(export)))
        }))
    }
}
