use egui::Ui;
use quadtree_core::{Class, Result, Tiles};
use quadtree_ops::complement;

use super::{Input, Plan, Tool, collect};

#[derive(Default)]
pub(super) struct ComplementTool;

impl Tool for ComplementTool {
    fn name(&self) -> &'static str {
        "Complement"
    }

    fn about(&self) -> &'static str {
        "Makes a mask of the pixels that are empty."
    }

    fn form(&mut self, _: &mut Ui, _: Input<'_>) {}

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let is_inverted = input
            .raster
            .arguments()
            .is_some_and(|(_, options)| options.invert);
        let command = input
            .raster
            .command("export")
            .filter(|_| !is_inverted)
            .map(|command| command.flag("--invert", true));
        Ok(Plan::layer(
            input,
            "complement",
            command,
            |map, progress| {
                collect(
                    complement(map.tree).map_values(Class::from),
                    map.metadata.place_only(),
                    progress,
                )
            },
        ))
    }
}
