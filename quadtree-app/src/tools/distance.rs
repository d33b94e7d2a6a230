//! How far it is to what is empty, and the medial axis.

use egui::Ui;
use quadtree_analysis::Distance;

use super::input::Input;
use super::plan::Plan;
use super::tool::Tool;

const KINDS: [(Distance, &str); 4] = [
    (Distance::Pixels, "The distance of each pixel"),
    (Distance::Blocks, "The square of each block"),
    (Distance::MedialAxis, "The medial axis"),
    (Distance::Rebuilt, "The region rebuilt from its axis"),
];

#[derive(Default)]
pub(super) struct DistanceTool {
    kind: Distance,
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
        for (kind, label) in KINDS {
            ui.radio_value(&mut self.kind, kind, label);
        }
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let what = match self.kind {
            Distance::Blocks => "block distance",
            Distance::MedialAxis => "medial axis",
            Distance::Rebuilt => "rebuilt",
            Distance::Pixels | Distance::Euclidean => "distance",
        };
        Ok(Plan::layer(
            input,
            what,
            input.raster.pipeline().then(self.kind),
        ))
    }
}
