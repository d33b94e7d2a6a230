use egui::Ui;
use quadtree_core::{Class, Quadtree, Result, Tiles};
use quadtree_io::{Map, Palette};
use quadtree_ops::{
    block_distances, from_medial_axis, medial_axis, medial_axis_map, pixel_distances,
};

use super::{Input, Plan, Tool, collect};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum DistanceTool {
    #[default]
    Pixels,
    Blocks,
    MedialAxis,
    Rebuilt,
}

impl Tool for DistanceTool {
    fn name(&self) -> &'static str {
        "Distance and medial axis"
    }

    fn about(&self) -> &'static str {
        "Measures how far it is to the nearest empty pixel, in king's moves. A block is given the side of the largest square round it."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        super::warn_if_full(ui, input);
        ui.radio_value(self, Self::Pixels, "The distance of each pixel");
        ui.radio_value(self, Self::Blocks, "The square of each block");
        ui.radio_value(self, Self::MedialAxis, "The medial axis");
        ui.radio_value(self, Self::Rebuilt, "The region rebuilt from its axis");
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let (choice, command) = (*self, |name| input.raster.command(name));
        let (what, command) = match choice {
            Self::Pixels => ("distance", command("distance")),
            Self::Blocks => ("block distance", None),
            Self::MedialAxis => ("medial axis", command("medial-axis")),
            Self::Rebuilt => ("rebuilt", None),
        };
        let plan = Plan::layer(
            input,
            what,
            command,
            move |Map { tree, metadata }, progress| {
                let (extent, metadata) = (tree.extent(), metadata.place_only());
                let numbers = |numbers: Quadtree<u32>| Map {
                    tree: numbers.map(Class::nonzero),
                    metadata: metadata.clone(),
                };
                let mut map = match choice {
                    Self::Pixels => collect(
                        pixel_distances(&tree).map_values(Class::nonzero),
                        metadata,
                        progress,
                    )?,
                    Self::Blocks => {
                        numbers(medial_axis_map(extent, &block_distances(&tree, progress)?))
                    }
                    Self::MedialAxis => {
                        numbers(medial_axis_map(extent, &medial_axis(&tree, progress)?))
                    }
                    Self::Rebuilt => {
                        return Ok(numbers(
                            from_medial_axis(extent, &medial_axis(&tree, progress)?).map(u32::from),
                        ));
                    }
                };
                let highest = map
                    .tree
                    .leaves()
                    .map(|leaf| leaf.value)
                    .max()
                    .and_then(Class::number);
                map.metadata.palette = Palette::Ramp(highest.unwrap_or(1) as u32);
                Ok(map)
            },
        );
        let as_table = input
            .raster
            .command("distance")
            .filter(|_| choice == Self::Blocks)
            .map(|command| command.output("blocks.csv"));
        Ok(Plan {
            command: as_table.or(plan.command),
            ..plan
        })
    }
}
