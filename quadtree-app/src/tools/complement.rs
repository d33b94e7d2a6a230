//! A mask of what is empty.

use egui::Ui;
use quadtree_core::{Class, Result, Tiles};
use quadtree_ops::complement;

use super::input::Input;
use super::plan::{Plan, collect};
use super::tool::Tool;
use crate::model::RasterLayer;
use crate::shell::CommandLine;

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
        let command = command(input.raster);
        let plan = Plan::layer(input, "complement", command, |map, progress| {
            let mask = complement(map.tree).map_values(Class::from);
            collect(mask, map.metadata.place_only(), progress)
        });
        Ok(plan)
    }
}

/// There is none for a map that was inverted as it was read.
fn command(raster: &RasterLayer) -> Option<CommandLine> {
    let (_, options) = raster.arguments()?;
    if options.invert {
        return None;
    }
    Some(raster.command("export")?.flag("--invert", true))
}
