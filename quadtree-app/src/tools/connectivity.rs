//! Which patches hold a habitat together.

use egui::Ui;
use quadtree_analysis::{ConnectivityOptions, Radius};
use quadtree_io::text;

use super::habitat::Habitat;
use super::input::Input;
use super::plan::Plan;
use super::tool::Tool;
use crate::model::report::Inquiry;
use crate::widgets::{self, Asked};

/// In pixels.
const FIRST_DISTANCE: f64 = 20.0;

#[derive(Default)]
pub(super) struct ConnectivityTool {
    habitat: Habitat,
    options: ConnectivityOptions,
}

impl ConnectivityTool {
    fn distance(&self, input: Input<'_>) -> Option<Radius> {
        let usual = Radius::Metres(text::round_down(
            FIRST_DISTANCE * input.raster.middle_pixel()?.width,
        ));
        self.options.distance.or(Some(usual))
    }
}

impl Tool for ConnectivityTool {
    fn name(&self) -> &'static str {
        "Connectivity"
    }

    fn about(&self) -> &'static str {
        "Colours each patch of a class by how much connectivity would be lost without it (dPC), and \
         draws the links between their centres."
    }

    fn form(&mut self, ui: &mut Ui, input: Input<'_>) {
        self.habitat.form(ui, input);
        let asked = Asked {
            name: "Dispersal distance",
            hint: "in m",
            unit: Some("m"),
        };
        let distance = widgets::parsed_field(ui, asked, self.distance(input));
        self.options.distance = distance.unwrap_or(self.options.distance);
        widgets::note(
            ui,
            "How far the species goes. Half of the steps of this length succeed.",
        );
        let asked = Asked {
            name: "Least area",
            hint: "none",
            unit: None,
        };
        self.options.min_area = widgets::parsed_field(ui, asked, self.options.min_area)
            .unwrap_or(self.options.min_area);
        widgets::note(
            ui,
            "10,000 patches take about half a minute. A least area, such as 2ha, leaves the small ones out.",
        );
    }

    fn plan(&self, input: Input<'_>) -> Result<Plan, String> {
        let distance = self
            .distance(input)
            .ok_or("Type the size of a pixel first, under Map.")?;
        let (options, habitat) = (
            self.options.clone().distance(Some(distance)),
            self.habitat.alone(input)?,
        );
        let name = format!(
            "Importance of {} patches",
            self.habitat.name(input)?.to_lowercase()
        );
        Ok(Plan::report(
            input,
            Inquiry::Network(options),
            vec![habitat.clone()],
            Some((name, habitat)),
        ))
    }
}
