//! How far it is to what is empty, and the medial axis.

use egui::Ui;
use quadtree_core::{Class, Progress, Result, Tiles};
use quadtree_io::{Map, Palette};
use quadtree_ops::{
    block_distances, from_medial_axis, medial_axis, medial_axis_map, pixel_distances,
};

use super::input::Input;
use super::plan::{Plan, collect};
use super::tool::Tool;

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
        "Measures how far it is to the nearest empty pixel, in king's moves. A block is given the \
         side of the largest square round it."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        input.warn_if_full(ui);
        ui.radio_value(self, Self::Pixels, "The distance of each pixel");
        ui.radio_value(self, Self::Blocks, "The square of each block");
        ui.radio_value(self, Self::MedialAxis, "The medial axis");
        ui.radio_value(self, Self::Rebuilt, "The region rebuilt from its axis");
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan> {
        let choice = *self;
        let what = match choice {
            Self::Pixels => "distance",
            Self::Blocks => "block distance",
            Self::MedialAxis => "medial axis",
            Self::Rebuilt => "rebuilt",
        };
        let command = |name, output| Some(input.raster.command(name)?.output(output));
        let mut plan = Plan::layer(input, what, None, move |map, progress| {
            choice.run(&map, progress)
        });
        plan.command = match choice {
            Self::Pixels => command("distance", "out.tif"),
            Self::Blocks => command("distance", "blocks.csv"),
            Self::MedialAxis => command("medial-axis", "out.tif"),
            Self::Rebuilt => None,
        };
        Ok(plan)
    }
}

impl DistanceTool {
    fn run(self, Map { tree, metadata }: &Map, progress: &Progress) -> Result<Map> {
        let extent = tree.extent();
        let tree = match self {
            Self::Pixels => {
                let distances = pixel_distances(tree).map_values(Class::nonzero);
                collect(distances, metadata.place_only(), progress)?.tree
            }
            Self::Blocks => {
                medial_axis_map(extent, &block_distances(tree, progress)?).map(Class::nonzero)
            }
            Self::MedialAxis => {
                medial_axis_map(extent, &medial_axis(tree, progress)?).map(Class::nonzero)
            }
            Self::Rebuilt => {
                let region = from_medial_axis(extent, &medial_axis(tree, progress)?);
                region.map(|is_inside| Class::nonzero(is_inside.into()))
            }
        };
        let mut metadata = metadata.place_only();
        if self != Self::Rebuilt {
            let highest = tree.leaves().map(|leaf| leaf.value).max();
            metadata.palette = Palette::Ramp(highest.and_then(Class::number).unwrap_or(1) as u32);
        }
        Ok(Map { tree, metadata })
    }
}
